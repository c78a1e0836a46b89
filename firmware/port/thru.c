// SPDX-License-Identifier: GPL-2.0-or-later
/* The outlet of a board with one port. It has nothing to merge, and needs no queue of its own. */
#include "firmware/port/outlet.h"
#include "firmware/port/player.h"
#include "firmware/timer.h"

#if PORTS == 1

static bool in_sysex;		/* its F0 was passed on */
static bool behind_cue;

void outlets_init(void)
{
	in_sysex = false;
	behind_cue = false;
}

void outlet_put(struct port *to, u8 from, const struct midi_message *message)
{
	u8 first = message->bytes[0];

	if (player_finishing(to))
		return;
	if (player_data_room(to) == PLAYER_DATA_CREDITS)
		behind_cue = false;
	if (outlet_may_pass_data(first) && !behind_cue) {
		player_queue_realtime(to, message->bytes, 1);
		return;
	}
	if (first != MIDI_SYSEX && midi_is_sysex_part(first) && !in_sysex)
		return;
	/*
	 * A sender with a faster clock than ours fills the queue in the end. The
	 * message that does not fit may be a note off, so end all that is held.
	 */
	if (player_data_room(to) < message->length) {
		outlet_release(to, from);
		return;
	}
	if (first == MIDI_SYSEX || first == MIDI_SYSEX_END)
		in_sysex = first == MIDI_SYSEX;
	behind_cue |= outlet_is_cue(first);
	player_queue_message(to, message);
}

/* A preset may be sent at any time, so no message starts before it has come whole. */
void outlet_announce(struct port *to, u8 from, u8 status)
{
}

void outlets_step(void)
{
}

void outlet_release(struct port *to, u8 from)
{
	player_finish(to);
	in_sysex = false;
}

void outlet_stalled(struct port *to, u8 from)
{
	u8 end = MIDI_SYSEX_END;

	if (!in_sysex || !player_merging(to))
		return;
	player_queue_data(to, &end, 1);
	in_sysex = false;
	timer_stay_awake();
}

#endif
