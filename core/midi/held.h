/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The notes that sound and the pedals that are down, so that they can be ended. */
#ifndef DINMIDI_CORE_MIDI_HELD_H
#define DINMIDI_CORE_MIDI_HELD_H

#include "core/midi/midi.h"

#define MIDI_PEDAL_DOWN		64
#define MIDI_RELEASE_VELOCITY	64
#define MIDI_HELD_WORDS		(MIDI_CHANNELS * (MIDI_NOTES / 8 + 1) / 8)

/* All zero is silence. A pedal's bit is its controller less that of sustain. */
struct midi_held {
	union {
		struct {
			u8 notes[MIDI_CHANNELS][MIDI_NOTES / 8];
			u8 pedals[MIDI_CHANNELS];
		};
		u8 bits[8 * MIDI_HELD_WORDS];
		u64 words[MIDI_HELD_WORDS];
	};
};

/* A key is one note or pedal of one channel: a bit of struct midi_held. */
struct midi_key {
	u16 at;
	u8 mask;
	bool down;		/* the message presses it, and does not release it */
};

/* Returns false if the message is not about a note or a pedal. */
static inline bool midi_key_of(const struct midi_message *message, struct midi_key *key)
{
	u8 kind = message->bytes[0] & 0xf0, channel = message->bytes[0] & 0x0f;
	u8 number = message->bytes[1], value = message->bytes[2];

	if (kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF) {
		key->at = channel * (MIDI_NOTES / 8) + number / 8;
		key->down = kind == MIDI_NOTE_ON && value;
	} else if (kind == MIDI_CONTROLLER && (number == MIDI_CC_SUSTAIN ||
		   number == MIDI_CC_SOSTENUTO || number == MIDI_CC_HOLD_2)) {
		key->at = offsetof(struct midi_held, pedals) + channel;
		key->down = value >= MIDI_PEDAL_DOWN;
	} else {
		return false;
	}
	key->mask = 1 << (number % 8);
	return true;
}

static inline bool midi_held_has(const struct midi_held *held, struct midi_key key)
{
	return held->bits[key.at] & key.mask;
}

static inline bool midi_held_any(const struct midi_held *held)
{
	u8 i;

	for (i = 0; i < MIDI_HELD_WORDS; i++)
		if (held->words[i])
			return true;
	return false;
}

static inline void midi_held_set(struct midi_held *held, struct midi_key key, bool down)
{
	if (down)
		held->bits[key.at] |= key.mask;
	else
		held->bits[key.at] &= ~key.mask;
}

/*
 * Follows a message on its way to an instrument. Only a note off ends a note and only
 * a pedal up lifts a pedal, since some instruments ignore All Notes Off and a reset.
 */
void midi_held_track(struct midi_held *held, const struct midi_message *message);
/* As that, for a receiver that also obeys the channel mode messages and a reset. */
void midi_held_obey(struct midi_held *held, const struct midi_message *message);

/*
 * Forgets one held note or pedal, and gives the message that ends it. Channels
 * come in order, each with its notes before its pedals. Returns false once
 * nothing is held.
 */
bool midi_held_release(struct midi_held *held, struct midi_message *message);

#endif
