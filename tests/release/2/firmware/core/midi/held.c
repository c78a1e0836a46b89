// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/midi/held.h"

void midi_held_track(struct midi_held *held, const struct midi_message *message)
{
	struct midi_key key;

	if (midi_key_of(message, &key))
		midi_held_set(held, key, key.down);
}

void midi_held_obey(struct midi_held *held, const struct midi_message *message)
{
	u8 status = message->bytes[0], channel = status & 0x0f, number = message->bytes[1];

	midi_held_track(held, message);
	if (status == MIDI_RESET)
		memset(held, 0, sizeof(*held));
	if ((status & 0xf0) != MIDI_CONTROLLER)
		return;
	if (number == MIDI_CC_RESET_ALL)
		held->pedals[channel] = 0;
	else if (number == MIDI_CC_ALL_SOUND_OFF || number >= MIDI_CC_ALL_NOTES_OFF)
		memset(held->notes[channel], 0, sizeof(held->notes[channel]));
}

/* Clears the lowest bit that is set, and returns its number. */
static u8 take_bit(u8 *bits)
{
	u8 number = 0, rest;

	for (rest = *bits; !(rest & 1); rest >>= 1)
		number++;
	*bits &= *bits - 1;
	return number;
}

static bool release(struct midi_message *message, u8 status, u8 number, u8 value)
{
	message->length = 3;
	message->bytes[0] = status;
	message->bytes[1] = number;
	message->bytes[2] = value;
	return true;
}

bool midi_held_release(struct midi_held *held, struct midi_message *message)
{
	u8 channel, i;

	for (channel = 0; channel < MIDI_CHANNELS; channel++) {
		u8 *notes = held->notes[channel];

		for (i = 0; i < MIDI_NOTES / 8; i++)
			if (notes[i])
				return release(message, MIDI_NOTE_OFF | channel,
					       i * 8 + take_bit(&notes[i]), MIDI_RELEASE_VELOCITY);
		if (held->pedals[channel])
			return release(message, MIDI_CONTROLLER | channel,
				       MIDI_CC_SUSTAIN + take_bit(&held->pedals[channel]), 0);
	}
	return false;
}
