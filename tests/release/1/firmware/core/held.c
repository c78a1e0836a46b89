// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/held.h"

#define PEDAL_DOWN		64
#define RELEASE_VELOCITY	64

/* A pedal's bit is its controller less that of sustain. */
#define PEDAL_BIT(controller)	(1 << ((controller) - MIDI_CC_SUSTAIN))

bool midi_may_hold(const struct midi_message *message)
{
	const u8 *bytes = message->bytes;

	if ((bytes[0] & 0xf0) == MIDI_CONTROLLER)
		return bytes[1] < MIDI_CC_ALL_SOUND_OFF && bytes[2] >= PEDAL_DOWN;
	return (bytes[0] & 0xf0) == MIDI_NOTE_ON && bytes[2];
}

static void set_bits(u8 *bits, u8 mask, bool on)
{
	if (on)
		*bits |= mask;
	else
		*bits &= ~mask;
}

static void track_controller(struct midi_held *held, u8 channel, u8 controller, u8 value)
{
	if (controller == MIDI_CC_SUSTAIN || controller == MIDI_CC_SOSTENUTO ||
	    controller == MIDI_CC_HOLD_2)
		set_bits(&held->pedals[channel], PEDAL_BIT(controller), value >= PEDAL_DOWN);
	else if (controller == MIDI_CC_RESET_ALL)
		held->pedals[channel] = 0;
	else if (controller == MIDI_CC_ALL_SOUND_OFF || controller >= MIDI_CC_ALL_NOTES_OFF)
		memset(held->notes[channel], 0, sizeof(held->notes[channel]));
}

void midi_held_track(struct midi_held *held, const struct midi_message *message)
{
	const u8 *bytes = message->bytes;
	u8 kind = bytes[0] & 0xf0, channel = bytes[0] & 0x0f;

	if (kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF)
		set_bits(&held->notes[channel][bytes[1] / 8], 1 << (bytes[1] % 8),
			 kind == MIDI_NOTE_ON && bytes[2]);
	else if (kind == MIDI_CONTROLLER)
		track_controller(held, channel, bytes[1], bytes[2]);
	else if (bytes[0] == MIDI_RESET)
		memset(held, 0, sizeof(*held));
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
					       i * 8 + take_bit(&notes[i]), RELEASE_VELOCITY);
		if (held->pedals[channel])
			return release(message, MIDI_CONTROLLER | channel,
				       MIDI_CC_SUSTAIN + take_bit(&held->pedals[channel]), 0);
	}
	return false;
}
