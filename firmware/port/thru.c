// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/midi/running_status.h"
#include "firmware/link/session.h"
#include "firmware/port/player.h"
#include "firmware/port/thru.h"
#include "firmware/timer.h"

#define STALL_BEATS	MS_TO_BEATS(MIDI_SYSEX_STALL_MS)

static struct {
	bool on;
	bool in_sysex;		/* its F0 was passed on */
	u8 still_beats;		/* since its last byte */
	u8 status_in_force;
} thru;

void thru_init(void)
{
	memset(&thru, 0, sizeof(thru));
}

/* Only a command changes the setting, so nothing is passing at the time. */
void thru_set(bool on)
{
	thru.on = on;
}

void thru_message(const struct midi_message *message)
{
	u8 first = message->bytes[0], skip;

	if (!thru.on || session_attached() || player_finishing()) {
		thru_restart();
		return;
	}
	timer_stay_awake();
	if (midi_is_realtime(first) && first != MIDI_RESET) {
		player_queue_realtime(&first, 1);
		return;
	}
	if (first != MIDI_SYSEX && midi_is_sysex_part(first) && !thru.in_sysex)
		return;
	/*
	 * A sender with a faster clock than ours fills the queue in the end. The
	 * message that does not fit may be a note off, so end all that is held.
	 */
	if (player_data_room() < message->length) {
		player_finish();
		thru_restart();
		return;
	}
	if (first == MIDI_SYSEX || first == MIDI_SYSEX_END)
		thru.in_sysex = first == MIDI_SYSEX;
	thru.still_beats = 0;
	/* While there is time for it, each status goes out, for a receiver just plugged in. */
	if (player_data_room() == PLAYER_DATA_CREDITS)
		thru.status_in_force = 0;
	skip = midi_status_runs(&thru.status_in_force, first);
	player_queue_data(message->bytes + skip, message->length - skip);
}

void thru_beat(void)
{
	u8 end = MIDI_SYSEX_END;

	if (!thru.in_sysex)
		return;
	if (thru.still_beats < STALL_BEATS) {
		thru.still_beats++;
	} else if (player_merging()) {
		player_queue_data(&end, 1);
		thru_restart();
		timer_stay_awake();
	}
}

void thru_restart(void)
{
	thru.in_sysex = false;
	thru.status_in_force = 0;
}
