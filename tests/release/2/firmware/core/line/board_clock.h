/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Relates the board's clock to ours.
 *
 * A time that the board reports reaches us late by a random amount, but never
 * early. Plot our time less the board's against the board's: the true relation
 * is the line under all the points, which their lower convex hull follows.
 */
#ifndef DINMIDI_CORE_LINE_BOARD_CLOCK_H
#define DINMIDI_CORE_LINE_BOARD_CLOCK_H

#include "core/types.h"

#define BOARD_CLOCK_CORNERS 32

struct board_clock_point {
	s64 board_ns;
	s64 offset_ns;		/* our time less the board's */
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
	bool locked;
};

/* The board said @ticks, and it was no later than @host_ns. */
void board_clock_sample(struct board_clock *clock, u16 ticks, u64 host_ns);

/* These two need a locked clock. */
u16 board_clock_ticks_at(const struct board_clock *clock, u64 host_ns);
/* Of the moments that a stamp can mean, the one nearest to @near_ns. */
u64 board_clock_time_of_stamp(const struct board_clock *clock, u16 stamp, u64 near_ns);

#endif
