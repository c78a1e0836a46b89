/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The delay that steady mode chooses by itself for one direction, and the meter that
 * tells how long frames wait on the line. link_steady.c feeds both.
 *
 * A musician enters the delay in a sequencer, so it should change seldom, and never
 * under music. It starts at what the line needs. Until the first music it may still
 * fall, since a computer is often busy just as a card appears. After that it only
 * rises, in a pause, if too many messages have been late.
 */
#ifndef DINMIDI_CORE_LINE_STEADY_DELAY_H
#define DINMIDI_CORE_LINE_STEADY_DELAY_H

#include "core/types.h"

/* A stamp reaches 16.4 ms ahead, and a scheduled event may come 1 ms before its time. */
#define STEADY_DELAY_FOUND_MAX_US	15000
#define WAIT_METER_SPELLS		8

/* All zero has seen nothing. */
struct wait_meter {
	u32 longest_us[WAIT_METER_SPELLS];	/* in each of the last spells */
	u8 spell;
	u64 spell_ends_ns;
};

void wait_meter_add(struct wait_meter *meter, s64 wait_ns, u64 now_ns);
/* The longest wait that keeps coming back. A stall or two of the computer do not count. */
u32 wait_meter_longest_us(const struct wait_meter *meter);

/* All zero has no delay yet. */
struct steady_delay {
	u32 us;
	u32 messages, late;	/* since the last pause */
	u64 music_ns;		/* when the last message was timed, or 0 if none has been */
};

/* A message is timed by the delay. @last_byte tells active sensing from music. */
void steady_delay_use(struct steady_delay *delay, u8 last_byte, u64 now_ns);
/* Changes the delay if it has to, and if this is a time for that. */
void steady_delay_review(struct steady_delay *delay, u32 needed_us, u64 now_ns);

#endif
