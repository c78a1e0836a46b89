/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tells the answer to a request from what other devices on the cable say. */
#ifndef DINMIDI_SYSEX_TRANSFER_ANSWER_H
#define DINMIDI_SYSEX_TRANSFER_ANSWER_H

#include "sysex/instrument/pauses.h"

struct answer_patterns {
	size_t count;
	struct pattern any_of[3];
};

/* What the answers to @request, a whole SysEx, start with. */
struct answer_patterns answer_patterns(const uint8_t *request, size_t length);

/* A message by which all instruments of one maker refuse a dump or a request. */
struct makers_refusal {
	struct pattern pattern;
	const char *text;
};

/* Fills in the one at @index, for the unit that @sysex is sent to. False past the last. */
bool makers_refusal(struct makers_refusal *refusal, const uint8_t *sysex, size_t length,
		    size_t index);

#endif
