/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rules that the file of an instrument can name with "checksum". */
#ifndef DINMIDI_SYSEX_INSTRUMENT_CHECKSUM_RULE_H
#define DINMIDI_SYSEX_INSTRUMENT_CHECKSUM_RULE_H

#include "sysex/instrument/instrument.h"

/* Where a checksum stands in a message, and what it should be. */
struct checksum_place {
	size_t at;
	uint8_t right;
};

/* Moves @place, which starts as all zero, to the message's next checksum. False after the last. */
bool checksum_rule_next(const struct message_form *form, const uint8_t *sysex, size_t length,
			struct checksum_place *place);
bool checksum_rule_accepts(const struct message_form *form, uint8_t found, uint8_t right);

/* Puts every checksum of the message right. */
void checksum_rule_fill(const struct message_form *form, uint8_t *sysex, size_t length);

#endif
