/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The words and numbers of MIDI 1.0. */
#ifndef DINMIDI_CORE_MIDI_MIDI_H
#define DINMIDI_CORE_MIDI_MIDI_H

#include "core/types.h"

#define MIDI_BAUD		31250
#define MIDI_BYTE_US		320
#define MIDI_CHANNELS		16
#define MIDI_NOTES		128

/* How long an open SysEx may stand still while something else waits for its wire. */
#define MIDI_SYSEX_STALL_MS	1000

#define MIDI_NOTE_OFF		0x80
#define MIDI_NOTE_ON		0x90
#define MIDI_KEY_PRESSURE	0xa0
#define MIDI_CONTROLLER		0xb0
#define MIDI_PROGRAM		0xc0
#define MIDI_CHANNEL_PRESSURE	0xd0
#define MIDI_PITCH_BEND		0xe0
#define MIDI_SYSEX		0xf0
#define MIDI_QUARTER_FRAME	0xf1
#define MIDI_SONG_POSITION	0xf2
#define MIDI_SONG_SELECT	0xf3
#define MIDI_TUNE_REQUEST	0xf6
#define MIDI_SYSEX_END		0xf7
#define MIDI_CLOCK		0xf8
#define MIDI_START		0xfa
#define MIDI_CONTINUE		0xfb
#define MIDI_STOP		0xfc
#define MIDI_ACTIVE_SENSING	0xfe
#define MIDI_RESET		0xff

/*
 * An undefined status, fed to a parser where its stream is broken. It abandons
 * a message, ends a SysEx and running status, and is no message itself.
 */
#define MIDI_STREAM_BREAK	0xf4
/* An undefined real-time byte, which a parser passes over. */
#define MIDI_FILLER		0xfd

#define MIDI_CC_SUSTAIN		64
#define MIDI_CC_SOSTENUTO	66
#define MIDI_CC_HOLD_2		69
#define MIDI_CC_ALL_SOUND_OFF	120
#define MIDI_CC_RESET_ALL	121
#define MIDI_CC_LOCAL_CONTROL	122
#define MIDI_CC_ALL_NOTES_OFF	123

/* A whole message with its status, or one byte of a SysEx. */
struct midi_message {
	u8 length;
	u8 bytes[3];
};

static inline bool midi_is_status(u8 byte)
{
	return byte & 0x80;
}

static inline bool midi_is_channel_status(u8 byte)
{
	return byte >= MIDI_NOTE_OFF && byte < MIDI_SYSEX;
}

static inline bool midi_is_realtime(u8 byte)
{
	return byte >= MIDI_CLOCK;
}

static inline bool midi_is_undefined(u8 byte)
{
	return byte == 0xf4 || byte == 0xf5 || byte == 0xf9 || byte == 0xfd;
}

/* Whether a struct midi_message that begins with this byte is part of a SysEx. */
static inline bool midi_is_sysex_part(u8 byte)
{
	return !midi_is_status(byte) || byte == MIDI_SYSEX || byte == MIDI_SYSEX_END;
}

/* A message's length with its status byte; 1 for the two ends of a SysEx. */
static inline u8 midi_message_length(u8 status)
{
	if (status < MIDI_SYSEX)
		return (status & 0xe0) == MIDI_PROGRAM ? 2 : 3;
	if (status == MIDI_SONG_POSITION)
		return 3;
	return status == MIDI_QUARTER_FRAME || status == MIDI_SONG_SELECT ? 2 : 1;
}

/* Bytes as a struct midi_message, if they are a channel message of three. Else its length is 0. */
static inline struct midi_message midi_message_of(const u8 *bytes, size_t length)
{
	if (length != 3 || !midi_is_channel_status(bytes[0]) || midi_is_status(bytes[1] | bytes[2]))
		return (struct midi_message){ };
	return (struct midi_message){ 3, { bytes[0], bytes[1], bytes[2] } };
}

#endif
