/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much time an instrument needs after a SysEx, and inside it. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_PAUSES_H
#define DINMIDI_SYSEX_INSTRUMENT_PAUSES_H

#include "sysex/instrument/instrument.h"

#define PAUSE_DEFAULT_MS	250
#define PAUSE_RULES_MAX		128

/* The configuration's rules, which go before all others. All zero has none. */
struct pause_table {
	size_t count;
	struct pause_rule rules[PAUSE_RULES_MAX];
};

/* Takes a line of the configuration. Returns NULL, or what is wrong with it. */
const char *pause_table_add(struct pause_table *table, const char *key, const char *value);

/*
 * @sysex starts with a whole message. After @table come the [pauses] of the instruments'
 * files, and the rules for all of a maker's instruments.
 */
struct pause pause_for(const struct pause_table *table, const uint8_t *sysex, size_t length);

/*
 * The same for commands that go by an instrument's own rules: its [restore pauses] come
 * straight after @table. Those figures are newer than `send`, whose pace stays as it was
 * released. @sysex is exactly one message. With no @instrument, the message decides.
 */
struct pause pause_by_instrument(const struct pause_table *table,
				 const struct instrument *instrument, const uint8_t *sysex,
				 size_t length);

/*
 * How many bytes of a whole @message go before the next pause, once @sent have gone. In a
 * message that is made of packets, a chunk ends where a packet does.
 */
size_t pause_chunk_length(const struct pause *pause, const uint8_t *message, size_t length,
			  size_t sent);

#endif
