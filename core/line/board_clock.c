// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/board_clock.h"
#include "core/protocol/layouts.h"
#include "core/timeouts.h"

#define TICK_NS		((s64)MIDI_US(LINK_TICK_US))
#define SLOPE_ONE	(1LL << 30)
/* A board whose oscillator was 3 % off could not make MIDI, so a steeper line is a bad fit. */
#define SLOPE_MAX	(SLOPE_ONE / 32)
/*
 * A point further off than this restarts the fit. That keeps the products below within 64 bits,
 * whatever the board says.
 */
#define OFFSET_STEP_MAX	((s64)MIDI_MS(2000))
/*
 * The answer to a probe has the tick of the probe's arrival, which can be earlier than the
 * report before it. A step back of fewer ticks than this is therefore not taken for a wrap.
 */
#define BACK_TICKS	4096
/* Once the clock is locked, a point this far from the line is of a probe that was held up. */
#define NEAR_NS		((s64)MIDI_US(500))

/*
 * Whether @b lies on or above the line from @a to @c, and so is no corner of the lower hull.
 * The slopes are compared by multiplying across, and the shifts keep that within 64 bits.
 */
static bool hidden(const struct board_clock_point *a, const struct board_clock_point *b,
		   const struct board_clock_point *c)
{
	return (b->offset_ns - a->offset_ns) * ((c->board_ns - a->board_ns) >> 8) >=
	       (c->offset_ns - a->offset_ns) * ((b->board_ns - a->board_ns) >> 8);
}

/*
 * Points come in order of time, so a new one can only hide the last corners. A full hull gives
 * up its last corner too.
 */
static void hull_add(struct board_clock_hull *hull, const struct board_clock_point *point)
{
	struct board_clock_point *corners = hull->corners;

	while (hull->count == BOARD_CLOCK_CORNERS ||
	       (hull->count >= 2 &&
		hidden(&corners[hull->count - 2], &corners[hull->count - 1], point)))
		hull->count--;
	corners[hull->count++] = *point;
}

static s64 hull_span_ns(const struct board_clock_hull *hull)
{
	return hull->count ? hull->corners[hull->count - 1].board_ns - hull->corners[0].board_ns : 0;
}

static s64 drift_ns(const struct board_clock *clock, s64 over_ns)
{
	return (over_ns * clock->slope) >> 30;
}

static s64 slope_between(const struct board_clock_point *from, const struct board_clock_point *to)
{
	return div64_s64((to->offset_ns - from->offset_ns) * SLOPE_ONE, to->board_ns - from->board_ns);
}

static bool is_plausible(s64 slope)
{
	return slope <= SLOPE_MAX && slope >= -SLOPE_MAX;
}

/* Gives @point the hull's offset at its time. Returns false if the hull is too steep there. */
static bool put_on_hull(const struct board_clock_hull *hull, struct board_clock_point *point)
{
	const struct board_clock_point *from = hull->corners;
	s64 slope;

	while (from[1].board_ns < point->board_ns)
		from++;
	slope = slope_between(from, from + 1);
	if (!is_plausible(slope))
		return false;
	point->offset_ns = from->offset_ns + (((point->board_ns - from->board_ns) * slope) >> 30);
	return true;
}

/*
 * Takes the line through the hull's points at one quarter and three quarters of its span. A
 * single edge of the hull would be a worse choice, because a short one can be badly tilted. So
 * would the ends, where the hull rises to the first and last probes, however slow they were.
 */
static bool fit(struct board_clock *clock, const struct board_clock_hull *hull)
{
	s64 span_ns = hull_span_ns(hull), end_ns = span_ns >> 2;
	struct board_clock_point from = { hull->corners[0].board_ns + end_ns };
	struct board_clock_point to = { hull->corners[0].board_ns + span_ns - end_ns };

	if (span_ns < (s64)BOARD_CLOCK_FIT_NS || !put_on_hull(hull, &from) ||
	    !put_on_hull(hull, &to))
		return false;
	clock->slope = slope_between(&from, &to);
	clock->now.offset_ns = to.offset_ns + drift_ns(clock, clock->now.board_ns - to.board_ns);
	return true;
}

void board_clock_report(struct board_clock *clock, u16 ticks)
{
	s64 passed_ns = ((u16)(ticks - clock->ticks + BACK_TICKS) - BACK_TICKS) * TICK_NS;

	clock->ticks = ticks;
	clock->now.board_ns += passed_ns;
	clock->now.offset_ns += drift_ns(clock, passed_ns);
}

static void start_afresh(struct board_clock *clock)
{
	clock->hulls[0].count = 0;
	clock->hulls[1].count = 0;
	clock->locked = false;
}

static void add_point(struct board_clock *clock, const struct board_clock_point *point)
{
	struct board_clock_hull *older = &clock->hulls[clock->older];
	struct board_clock_hull *newer = &clock->hulls[!clock->older];

	hull_add(older, point);
	hull_add(newer, point);
	clock->fitted = fit(clock, older);
	clock->locked = clock->fitted && hull_span_ns(older) >= (s64)BOARD_CLOCK_LOCK_NS;
	if (hull_span_ns(newer) >= (s64)BOARD_CLOCK_WINDOW_NS) {
		older->count = 0;
		clock->older = !clock->older;
	}
}

static bool is_within(s64 ns, s64 limit_ns)
{
	return ns < limit_ns && ns > -limit_ns;
}

void board_clock_sample(struct board_clock *clock, u64 host_ns)
{
	const struct board_clock_hull *older = &clock->hulls[clock->older];
	struct board_clock_point point = { clock->now.board_ns, clock->now.board_ns - host_ns };

	if (older->count && point.board_ns <= older->corners[older->count - 1].board_ns)
		return;
	/*
	 * When either clock has stood still, as in a suspend, all later points lie far from the
	 * line. They would be ignored for ever, so the fit starts again.
	 */
	if (!is_within(point.offset_ns - older->corners[0].offset_ns, OFFSET_STEP_MAX) ||
	    point.board_ns - clock->near_ns > (s64)BOARD_CLOCK_ADRIFT_NS)
		start_afresh(clock);
	if (clock->locked && !is_within(point.offset_ns - clock->now.offset_ns, NEAR_NS))
		return;
	clock->near_ns = point.board_ns;
	add_point(clock, &point);
}

/* Ticks from the last report to @host_ns, to the nearest. */
static s64 ticks_since(const struct board_clock *clock, u64 host_ns)
{
	s64 since_ns = host_ns - board_clock_time_of_report(clock);

	since_ns += drift_ns(clock, since_ns);
	return div64_s64(since_ns + (since_ns < 0 ? -TICK_NS : TICK_NS) / 2, TICK_NS);
}

u16 board_clock_ticks_at(const struct board_clock *clock, u64 host_ns)
{
	return clock->ticks + ticks_since(clock, host_ns);
}

u64 board_clock_time_of_stamp(const struct board_clock *clock, u16 stamp, u64 near_ns)
{
	s64 ticks = ticks_since(clock, near_ns), half = (LINK_STAMP_MASK + 1) / 2, since_ns;

	/* Moves on or back by less than half a wrap, to the tick whose low bits are the stamp. */
	ticks += ((stamp - clock->ticks - ticks + half) & LINK_STAMP_MASK) - half;
	since_ns = ticks * TICK_NS;
	return board_clock_time_of_report(clock) + since_ns - drift_ns(clock, since_ns);
}
