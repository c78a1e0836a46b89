/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Converts between the board's clock and ours, so that steady mode can tell the board when to
 * play a byte and can tell when a byte came in. The two clocks start at different times and run
 * at slightly different speeds, so their difference is a sloping straight line.
 *
 * Each probe (see link_steady.h) gives a point: the board's time when the probe reached it, and
 * that time less ours when we sent it. A probe can be held up by any amount but is never early.
 * So every point lies on or above the true line, and an average of them would be too high and
 * would move with the computer's load. We therefore follow the lowest points. Their lower
 * convex hull is the shape of a string that is pulled tight beneath them.
 *
 * Frames from the board would give such points too, but worse ones. We know exactly when we
 * sent a frame, whereas we see one arrive only when its USB chip and our scheduler allow.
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
	/*
	 * A hull keeps only its corners, so old points cannot be taken out of it, yet an
	 * oscillator's speed drifts. So two hulls are restarted in turn, and the older one is
	 * used.
	 */
	struct board_clock_hull hulls[2];
	u8 older;
	u16 ticks;			/* the last report */
	struct board_clock_point now;	/* the line, at the last report */
	s64 slope;			/* in units of 2^-30 */
	s64 near_ns;			/* the board's time of the last point near the line */
	bool fitted;			/* there is a line, though perhaps a rough one */
	bool locked;			/* it is good enough to time music by */
};

/*
 * The board has reported its time as @ticks. That count wraps every 262 ms, so reports must
 * come more often than that.
 */
void board_clock_report(struct board_clock *clock, u16 ticks);
/* Adds a point: the last report was of a moment that cannot have been before our @host_ns. */
void board_clock_sample(struct board_clock *clock, u64 host_ns);

/* The functions below need a fitted clock. This one gives our time of the last report. */
static inline u64 board_clock_time_of_report(const struct board_clock *clock)
{
	return clock->now.board_ns - clock->now.offset_ns;
}

u16 board_clock_ticks_at(const struct board_clock *clock, u64 host_ns);
/* A stamp wraps every 65 ms, so it can mean many moments. This gives the nearest to @near_ns. */
u64 board_clock_time_of_stamp(const struct board_clock *clock, u16 stamp, u64 near_ns);

#endif
