/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Relates the board's clock to ours.
 *
 * A frame that we send reaches the board late by a random amount, but never early,
 * and the board's answer tells its time. Plot that time less ours at the sending,
 * against the board's: the true relation is the line under all the points, which
 * their lower convex hull follows.
 *
 * The way up would give such points too, but worse ones. We know exactly when we
 * sent a frame, but see one only when its USB chip and our scheduler allow.
 */
#ifndef DINMIDI_CORE_LINE_BOARD_CLOCK_H
#define DINMIDI_CORE_LINE_BOARD_CLOCK_H

#include "core/types.h"

#define BOARD_CLOCK_CORNERS 32

struct board_clock_point {
	s64 board_ns;
	s64 offset_ns;		/* the board's time less ours */
};

struct board_clock_hull {
	struct board_clock_point corners[BOARD_CLOCK_CORNERS];
	u32 count;
};

/* All zero is a clock that knows nothing. */
struct board_clock {
	/* A hull cannot forget, so two are started in turn and the older is used. */
	struct board_clock_hull hulls[2];
	u8 older;
	u16 ticks;			/* the last report */
	struct board_clock_point now;	/* the line, at the last report */
	s64 slope;			/* in units of 2^-30 */
	s64 near_ns;			/* the board's time of the last point near the line */
	bool fitted;			/* there is a line, though perhaps a rough one */
	bool locked;			/* it is good enough to time music by */
};

/* The board said @ticks. They wrap in 262 ms, so it has to say them more often. */
void board_clock_report(struct board_clock *clock, u16 ticks);
/* It made that report no sooner than @host_ns. */
void board_clock_sample(struct board_clock *clock, u64 host_ns);

/* The rest need a fitted clock. This is when the board made its last report. */
static inline u64 board_clock_time_of_report(const struct board_clock *clock)
{
	return clock->now.board_ns - clock->now.offset_ns;
}

u16 board_clock_ticks_at(const struct board_clock *clock, u64 host_ns);
/* Of the moments that a stamp can mean, the one nearest to @near_ns. */
u64 board_clock_time_of_stamp(const struct board_clock *clock, u16 stamp, u64 near_ns);

#endif
