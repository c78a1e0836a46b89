/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Steps through a transfer's messages, a chunk at a time, and knows the pause after each. */
#ifndef DINMIDI_SYSEX_TRANSFER_PACER_H
#define DINMIDI_SYSEX_TRANSFER_PACER_H

#include "sysex/transfer/transfer_state.h"

/**
 * struct pacer - a place in the messages
 * @pauses: the user's table
 * @start: of the message that is going out, or that went last
 * @end: of that message
 * @next: the first byte that has not been given out
 * @pause: of that message
 * @cue: what the script says of it
 */
struct pacer {
	const struct pause_table *pauses;
	size_t start;
	size_t end;
	size_t next;
	struct pause pause;
	struct cue cue;
};

/* Sets the transfer's @out to the next chunk. False when none is left. */
bool pacer_next(struct pacer *pacer, struct transfer *transfer);

/* Makes the first chunk of a message, which pacer_next() has just given, @length bytes long. */
void pacer_stop_after(struct pacer *pacer, struct transfer *transfer, size_t length);
/* Has pacer_next() give the message that went last once more. */
void pacer_repeat(struct pacer *pacer);

static inline bool pacer_between_messages(const struct pacer *pacer)
{
	return pacer->next == pacer->end;
}

/* The pause that is due once that chunk has been played. */
uint32_t pacer_pause_ms(const struct pacer *pacer, const struct transfer *transfer);

#endif
