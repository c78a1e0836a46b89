/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The commands of a board with LINK_FEATURE_PRESETS. Documentation/internals/link.md is their text.
 */
#ifndef DINMIDI_CORE_PROTOCOL_PRESET_H
#define DINMIDI_CORE_PROTOCOL_PRESET_H

#include "core/midi/parser.h"
#include "core/protocol/layouts.h"

#define PRESET_SLOTS		64
#define PRESET_LABEL_MAX	16
#define PRESET_MESSAGE_MAX	16

/* On the link, slots count from 0. */
enum link_preset_command {
	LINK_PRESET_READ	= 0x01,	/* a slot; the reply is a struct link_preset */
	LINK_PRESET_WRITE	= 0x02,	/* a struct link_preset */
	LINK_PRESET_SEND	= 0x03,	/* a slot */
	LINK_PRESET_THRU	= 0x04,	/* 0 or 1, or nothing to ask; the reply is the setting */
};

struct link_preset {
	u8 slot;
	u8 length;			/* of the message; 0 for an empty slot */
	u8 label[PRESET_LABEL_MAX];	/* padded with spaces */
	u8 message[PRESET_MESSAGE_MAX];
};

/* An HD44780 has a yen sign in the backslash's place, and arrows from the tilde on. */
static inline bool preset_label_can_show(u8 character)
{
	return character >= ' ' && character < '~' && character != '\\';
}

/* Whether these are one or more whole messages, with no byte that a receiver would drop. */
static inline bool preset_message_is_valid(const u8 *bytes, u8 length)
{
	struct midi_message messages[MIDI_PARSE_MAX];
	struct midi_parser parser = { .in_sysex = false };

	if (!length || length > PRESET_MESSAGE_MAX)
		return false;
	for (; length; length--, bytes++) {
		bool between = midi_parser_between_messages(&parser);

		if (midi_is_undefined(*bytes))
			return false;
		if (!midi_is_status(*bytes)) {
			if (between && !parser.running_status)
				return false;
		} else if (*bytes == MIDI_SYSEX_END) {
			if (!parser.in_sysex)
				return false;
		} else if (!between && !midi_is_realtime(*bytes)) {
			return false;
		}
		midi_parse(&parser, *bytes, messages);
	}
	return midi_parser_between_messages(&parser);
}

#endif
