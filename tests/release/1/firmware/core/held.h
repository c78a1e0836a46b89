/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The notes that sound and the pedals that are down, so that they can be ended. */
#ifndef DINMIDI_CORE_HELD_H
#define DINMIDI_CORE_HELD_H

#include "core/midi.h"

/* All zero is silence. */
struct midi_held {
	u8 notes[MIDI_CHANNELS][MIDI_NOTES / 8];
	u8 pedals[MIDI_CHANNELS];
};

/* Whether a message can only add to what is held. */
bool midi_may_hold(const struct midi_message *message);

/* Follows a message: notes, pedals, the channel mode messages and reset. */
void midi_held_track(struct midi_held *held, const struct midi_message *message);

/*
 * Forgets one held note or pedal, and gives the message that ends it. Channels
 * come in order, each with its notes before its pedals. Returns false once
 * nothing is held.
 */
bool midi_held_release(struct midi_held *held, struct midi_message *message);

#endif
