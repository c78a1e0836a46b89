/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The delay that steady mode chooses by itself for one direction, and the meter that tells how
 * long frames wait on the line. link_steady.c feeds both.
 *
 * A musician enters the delay in a sequencer, so it should seldom change, and never while music
 * plays. It starts at what the line needs. Until the first music it may still fall, since a
 * computer is often busy just as a card appears. After that it only rises, and only in a pause
 * that follows too many late messages.
 */
#ifndef DINMIDI_CORE_LINE_STEADY_DELAY_H
#define DINMIDI_CORE_LINE_STEADY_DELAY_H

#include "core/types.h"

/*
 * The board takes a stamp that is more than 16.4 ms ahead for a time in the past, and a
 * scheduled event is stamped up to 1 ms further ahead than the delay.
 */
#define STEADY_DELAY_FOUND_MAX_US	15000
#define WAIT_METER_SPELLS		8

/*
 * Keeps the longest wait of each of the last few spells of STEADY_SPELL_NS, so that a wait that
 * keeps coming back can be told from a single stall. All zero is an empty meter.
 */
struct wait_meter {
	u32 longest_us[WAIT_METER_SPELLS];	/* in each of the last spells */
	u8 spell;
	u64 spell_ends_ns;
};

void wait_meter_add(struct wait_meter *meter, s64 wait_ns, u64 now_ns);
/* The longest wait that at least three spells have had. One stall must not set the delay. */
u32 wait_meter_longest_us(const struct wait_meter *meter);

/* All zero means that no delay has been found yet. */
struct steady_delay {
	u32 us;
	u32 messages, late;	/* since the last pause */
	u64 music_ns;		/* when the last message was timed, or 0 if none has been */
};

/*
 * Call this for each message that the delay times. Active sensing, which @last_byte gives away,
 * does not count as music: a keyboard sends it all day, so there would never be a pause.
 */
void steady_delay_use(struct steady_delay *delay, u8 last_byte, u64 now_ns);
/* @needed_us is what the line now needs. The delay follows it only as described at the top. */
void steady_delay_review(struct steady_delay *delay, u32 needed_us, u64 now_ns);

#endif
