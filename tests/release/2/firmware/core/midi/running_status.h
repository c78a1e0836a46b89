/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Running status, for the side that sends. */
#ifndef DINMIDI_CORE_MIDI_RUNNING_STATUS_H
#define DINMIDI_CORE_MIDI_RUNNING_STATUS_H

#include "core/midi/midi.h"

/*
 * Call this with the first byte of each struct midi_message that is sent.
 * @in_force is the status that the receiver holds, or 0 for none. Returns true
 * if the byte can be left out.
 */
static inline bool midi_status_runs(u8 *in_force, u8 first_byte)
{
	if (midi_is_channel_status(first_byte)) {
		if (*in_force == first_byte)
			return true;
		*in_force = first_byte;
	} else if (!midi_is_realtime(first_byte) || first_byte == MIDI_RESET) {
		*in_force = 0;
	}
	return false;
}

#endif
