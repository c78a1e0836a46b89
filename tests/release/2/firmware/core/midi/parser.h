/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns a stream of bytes into whole messages. */
#ifndef DINMIDI_CORE_MIDI_PARSER_H
#define DINMIDI_CORE_MIDI_PARSER_H

#include "core/midi/midi.h"

/* All zero is a parser that has seen nothing. */
struct midi_parser {
	struct midi_message partial;
	u8 running_status;
	bool in_sysex;
};

/* A byte can end a SysEx and be a message too. */
#define MIDI_PARSE_MAX 2

/*
 * Takes one byte, and returns how many messages it put in @out. What comes out
 * is valid MIDI whatever goes in: each message has its status, each SysEx its
 * F7, and undefined bytes and data with no status are gone.
 */
u8 midi_parse(struct midi_parser *parser, u8 byte, struct midi_message out[MIDI_PARSE_MAX]);

static inline bool midi_parser_between_messages(const struct midi_parser *parser)
{
	return !parser->partial.length && !parser->in_sysex;
}

/* Whether this byte ends a SysEx in place of an F7. */
static inline bool midi_cuts_sysex(const struct midi_parser *parser, u8 byte)
{
	return parser->in_sysex && midi_is_status(byte) && byte < MIDI_SYSEX_END;
}

#endif
