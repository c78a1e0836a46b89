/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sends messages, and heeds what their instrument says of them. */
#ifndef DINMIDI_SYSEX_LIBRARIAN_SENDING_H
#define DINMIDI_SYSEX_LIBRARIAN_SENDING_H

#include "sysex/instrument/instrument.h"
#include "sysex/librarian/runner.h"

/**
 * struct sending - what is to be sent
 * @messages: whole ones
 * @count: how many those are, for whoever adds to @pauses
 * @pauses: a uint32_t for each of the first messages: the least ms of silence before it
 * @instrument: whose own rules are to be followed; NULL for the table's pauses
 * @insist: fail unless the instrument takes part in Roland's handshake
 */
struct sending {
	struct bytes messages;
	size_t count;
	struct bytes pauses;
	const struct instrument *instrument;
	bool insist;
};

int sending_run(struct runner *runner, const struct sending *sending, struct error *err);
void sending_free(struct sending *sending);

#endif
