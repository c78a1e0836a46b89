/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The intervals that a port and its line keep. Those that concern ALSA or the tty
 * stand in the files of driver/ that use them.
 *
 * Times are nanoseconds on any clock that never goes back. The caller passes them in.
 */
#ifndef DINMIDI_CORE_TIMEOUTS_H
#define DINMIDI_CORE_TIMEOUTS_H

#include "core/midi/midi.h"

#define MIDI_NEVER		(~0ULL)
#define MIDI_US(n)		((n) * 1000ULL)
#define MIDI_MS(n)		((n) * 1000000ULL)

#define SENSING_LOST_NS		MIDI_MS(MIDI_SENSING_LOST_MS)
/*
 * Old instruments stop their FEs while they prepare the next part of a dump, and a note off
 * would cut that dump. So inside a SysEx we wait longer, and longest if no note sounds.
 */
#define SENSING_SYSEX_NOTES_NS	MIDI_MS(1000)
#define SENSING_SYSEX_NS	MIDI_MS(10000)
/* So long before a silence would count, we ask whether bytes only wait to be read. */
#define CATCH_UP_AHEAD_NS	MIDI_MS(20)
/* After the answer, bytes that were held up further down get this long to arrive. */
#define CATCH_UP_SETTLE_NS	MIDI_MS(10)
/* Silence that we fill with FE: well inside the 270 ms allowed, for a busy host. */
#define SENSING_SEND_NS		MIDI_MS(200)
/* A pause after which the status is repeated, for a receiver just plugged in. */
#define STATUS_REPEAT_NS	MIDI_MS(200)
/* A writer's real-time bytes go first up to this rate, 1950 beats a minute, and a burst. */
#define REALTIME_SPACING_NS	MIDI_US(1280)
#define REALTIME_BURST_NS	(64 * REALTIME_SPACING_NS)
/* Between two runs, when the first had more work than it may do with interrupts off. */
#define WORK_PAUSE_NS		MIDI_US(200)
/* Output that is due this soon goes now, since a timer would be later than that. */
#define DUE_SLACK_NS		MIDI_US(20)
/* The sequencer's usual timer, by which it delivers a scheduled event after its time. */
#define SCHEDULE_TICK_NS	MIDI_MS(1)
/* A scheduled event that is older than this was meant for now, or was skipped by a jump. */
#define SCHEDULE_STALE_NS	MIDI_MS(100)
/* A queue's clock is fitted over one to two windows. */
#define SCHEDULE_WINDOW_NS	MIDI_MS(2000)
/* How long output waits for a board or tty. Music older than this is not played. */
#define OUTAGE_NS		MIDI_MS(5000)

/* The most that a plain UART is given at once, and so the most that a clock waits. */
#define UART_AHEAD_NS		MIDI_MS(2)
/* A USB tty seems to send for up to this long after its cable was pulled, behind a slow hub. */
#define UART_UNPLUG_SEEN_NS	MIDI_MS(300)
/* An Arduino's boot loader listens for 1.4 s after its tty is opened. Then the sketch starts. */
#define UART_BOOT_LOADER_NS	MIDI_MS(2000)
/* A tty that takes nothing for this long is stuck, and is then tried less often. */
#define UART_STUCK_NS		MIDI_MS(1000)
#define UART_RETRY_NS		MIDI_MS(50)

/* The link's, as Documentation/internals/link.md has them. */
#define LINK_HELLO_NS		MIDI_MS(250)
/* Between two HELLOs: how long a WELCOME is awaited, and then each step of ending a boot loader. */
#define LINK_WELCOME_NS		MIDI_MS(80)
#define LINK_LOADER_STEP_NS	MIDI_MS(30)
#define LINK_CONFIRM_POLL_NS	MIDI_MS(20)
#define LINK_POLL_NS		MIDI_MS(200)
#define LINK_LOST_NS		MIDI_MS(800)
#define LINK_RESEND_OUT_NS	MIDI_MS(50)
#define LINK_RESEND_IN_NS	MIDI_MS(8)
#define LINK_COMMAND_NS		MIDI_MS(250)
/* DATA frames that are this far apart never share a USB frame. */
#define LINK_DATA_SPACING_NS	MIDI_US(1005)
/* How long frames wait for a busy tty at most, and how often it is checked meanwhile. */
#define LINK_OUTBOX_WAIT_NS	MIDI_MS(3)
#define LINK_OUTBOX_RETRY_NS	MIDI_US(125)

/*
 * The board's clock is roughly known after the first of these, and trusted after the
 * second. Then it is fitted over one to two windows.
 */
#define BOARD_CLOCK_FIT_NS	MIDI_MS(400)
#define BOARD_CLOCK_LOCK_NS	MIDI_MS(3000)
#define BOARD_CLOCK_WINDOW_NS	MIDI_MS(8000)
/* The fit starts afresh when no sample has come near it for this long. */
#define BOARD_CLOCK_ADRIFT_NS	MIDI_MS(2000)
/* From a probe's answer to the next probe: until the clock is trusted, and afterwards. */
#define PROBE_LEARNING_NS	MIDI_MS(4)
#define PROBE_TRACKING_NS	MIDI_MS(16)
/* The longest wait on the line is noted for each spell of this length. */
#define STEADY_SPELL_NS		MIDI_MS(300)
/* Steady mode's delay changes only when no music has gone its way for this long. */
#define STEADY_PAUSE_NS		MIDI_MS(5000)

static inline u64 midi_earlier(u64 a_ns, u64 b_ns)
{
	return a_ns < b_ns ? a_ns : b_ns;
}

static inline u64 midi_later(u64 a_ns, u64 b_ns)
{
	return a_ns > b_ns ? a_ns : b_ns;
}

#endif
