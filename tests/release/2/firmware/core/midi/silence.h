/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The messages that silence an instrument when nothing is known of what it holds.
 * First every channel gets a few controllers, which take 56 ms and are enough for
 * most instruments. Then every note gets a note off, which takes 1.3 s.
 */
#ifndef DINMIDI_CORE_MIDI_SILENCE_H
#define DINMIDI_CORE_MIDI_SILENCE_H

#include "core/midi/held.h"

#define MIDI_SILENCE_A_CHANNEL		5
#define MIDI_SILENCE_CONTROLLERS	(MIDI_CHANNELS * MIDI_SILENCE_A_CHANNEL)
#define MIDI_SILENCE_MESSAGES		(MIDI_SILENCE_CONTROLLERS + MIDI_CHANNELS * MIDI_NOTES)

/* @index is below MIDI_SILENCE_MESSAGES. */
static inline struct midi_message midi_silence_message(unsigned int index)
{
	static const u8 controllers[MIDI_SILENCE_A_CHANNEL] = {
		MIDI_CC_SUSTAIN, MIDI_CC_SOSTENUTO, MIDI_CC_HOLD_2, MIDI_CC_ALL_SOUND_OFF,
		MIDI_CC_ALL_NOTES_OFF,
	};
	unsigned int note = index - MIDI_SILENCE_CONTROLLERS;

	if (index < MIDI_SILENCE_CONTROLLERS)
		return (struct midi_message){ 3, { MIDI_CONTROLLER | index / MIDI_SILENCE_A_CHANNEL,
						   controllers[index % MIDI_SILENCE_A_CHANNEL], 0 } };
	return (struct midi_message){ 3, { MIDI_NOTE_OFF | note / MIDI_NOTES, note % MIDI_NOTES,
					   MIDI_RELEASE_VELOCITY } };
}

#endif
