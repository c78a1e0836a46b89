// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/schedule.h"
#include "core/timeouts.h"

/* fit() needs one reading in each window that was hardly late. Among fewer there may be none. */
#define WINDOW_READINGS_MIN	32
/* Keeps the products below within 64 bits. A queue that is idle for longer is fitted afresh. */
#define SPAN_MAX_NS		((s64)MIDI_MS(3600000))
#define STALE_NS		((s64)SCHEDULE_STALE_NS)

static bool is_within(s64 value, s64 limit)
{
	return value >= -limit && value <= limit;
}

/*
 * Ticks wrap around, so their difference is taken as signed. A program can choose any tick and
 * tempo, so the sum can overflow. It is done unsigned, which makes that harmless.
 */
static s64 time_of_tick(const struct midi_schedule_tempo *tempo, u32 tick)
{
	return (u64)tempo->time_ns + (u64)((s64)(s32)(tick - tempo->tick) * tempo->tick_ns);
}

static s64 difference(s64 a, s64 b)
{
	return (u64)a - (u64)b;
}

/*
 * A reading does not say when its tick began, only that it has. So we count from the latest
 * possible moment, which is the reading's own time. check_ticks() improves on that.
 */
static void restart_ticks(struct midi_schedule *schedule, const struct midi_schedule_reading *reading)
{
	schedule->tempo = (struct midi_schedule_tempo){
		.tick = reading->tick, .tick_ns = reading->tick_ns, .time_ns = reading->time_ns
	};
	schedule->tempo_before = schedule->tempo;
}

/*
 * Starts the count of ticks afresh if a reading disagrees with it. That catches a change that
 * the sequencer did not announce. It also refines the count: a reading that shows a tick to
 * have begun sooner than we thought is a better place to count from.
 */
static void check_ticks(struct midi_schedule *schedule, const struct midi_schedule_reading *reading)
{
	s64 into_tick_ns = difference(reading->time_ns, time_of_tick(&schedule->tempo, reading->tick));
	/*
	 * While a queue runs, ALSA interpolates its time between the timer's interrupts, but not
	 * its tick. So the time can be well beyond the end of the tick.
	 */
	s64 most_ns = reading->tick_ns + (reading->running ? STALE_NS : 0);

	if (schedule->tempo.tick_ns != reading->tick_ns || into_tick_ns < 0 || into_tick_ns > most_ns)
		restart_ticks(schedule, reading);
}

/*
 * ALSA applies a new tempo to the whole of the tick that is under way: that tick keeps its
 * start, and gets the new length. We keep the old tempo too, for events with earlier ticks
 * that have yet to reach us.
 */
static void change_tempo(struct midi_schedule *schedule, const struct midi_schedule_reading *reading)
{
	struct midi_schedule_tempo *tempo = &schedule->tempo;
	u32 tick = reading->tick;
	s64 early_ns = difference(time_of_tick(tempo, tick), reading->time_ns);

	if (!tempo->tick_ns || !is_within(early_ns, SPAN_MAX_NS))
		return;
	/*
	 * If the new ticks are shorter, the part of the old tick that had passed can make up
	 * several of them, and the queue has counted those at once. Go back to the tick in which
	 * the tempo really changed.
	 */
	if (early_ns > 0)
		tick -= div64_s64(early_ns + tempo->tick_ns - 1, tempo->tick_ns);
	if (tick != tempo->tick)
		schedule->tempo_before = *tempo;
	tempo->time_ns = time_of_tick(tempo, tick);
	tempo->tick = tick;
	tempo->tick_ns = reading->tick_ns;
}

void midi_schedule_follow(struct midi_schedule *schedule, enum midi_schedule_change change,
			  const struct midi_schedule_reading *reading)
{
	switch (change) {
	case MIDI_SCHEDULE_STARTED:
		restart_ticks(schedule, &(struct midi_schedule_reading){ .tick_ns = reading->tick_ns });
		break;
	case MIDI_SCHEDULE_TEMPO:
		change_tempo(schedule, reading);
		break;
	case MIDI_SCHEDULE_TICK_SET:
	case MIDI_SCHEDULE_TIME_SET:
		restart_ticks(schedule, reading);
		break;
	case MIDI_SCHEDULE_PAUSED:
		break;
	}
	check_ticks(schedule, reading);
	/*
	 * A start, a pause or a jump in time shifts the queue's time against ours, and a skew of 0
	 * makes fit() start afresh. A change of tempo or of tick leaves the time alone.
	 */
	if (change != MIDI_SCHEDULE_TEMPO && change != MIDI_SCHEDULE_TICK_SET)
		schedule->skew = 0;
}

static void set_base(struct midi_schedule *schedule, const struct midi_schedule_reading *reading,
		     u64 now_ns)
{
	schedule->skew = reading->skew;
	schedule->base_time_ns = reading->time_ns;
	schedule->base_now_ns = now_ns;
	schedule->window_ends_ns = reading->now_ns + SCHEDULE_WINDOW_NS;
	schedule->window_readings = 0;
	schedule->window_least_ns = SPAN_MAX_NS;
}

static u64 our_time(const struct midi_schedule *schedule, s64 time_ns)
{
	return schedule->base_now_ns +
	       div64_s64((time_ns - schedule->base_time_ns) * MIDI_SKEW_ONE, schedule->skew);
}

static bool is_fitted(const struct midi_schedule *schedule,
		      const struct midi_schedule_reading *reading)
{
	return schedule->skew == reading->skew &&
	       is_within(reading->time_ns - schedule->base_time_ns, SPAN_MAX_NS) &&
	       is_within(reading->now_ns - our_time(schedule, reading->time_ns), STALE_NS);
}

/*
 * Relates the queue's time to ours. A reading can be late but never early, so one that is
 * earlier than the base predicts moves the base at once.
 */
static void fit(struct midi_schedule *schedule, const struct midi_schedule_reading *reading)
{
	s64 late_ns;

	if (!is_fitted(schedule, reading))
		set_base(schedule, reading, reading->now_ns);
	late_ns = reading->now_ns - our_time(schedule, reading->time_ns);
	if (late_ns < 0) {
		schedule->base_now_ns += late_ns;
		late_ns = 0;
	}
	if (late_ns < schedule->window_least_ns)
		schedule->window_least_ns = late_ns;
	/*
	 * That only ever moves the base earlier, but a queue that a sound card drives can run
	 * slower than our clock. So after each window, start again from its best reading.
	 */
	if (++schedule->window_readings >= WINDOW_READINGS_MIN &&
	    reading->now_ns >= schedule->window_ends_ns)
		set_base(schedule, reading,
			 our_time(schedule, reading->time_ns) + schedule->window_least_ns);
}

u64 midi_schedule_time_of(struct midi_schedule *schedule,
			  const struct midi_schedule_reading *reading, s64 stamp, bool is_tick)
{
	s64 age_ns;

	if (!reading->running || !reading->skew)
		return 0;
	check_ticks(schedule, reading);
	if (reading->from_timer)
		fit(schedule, reading);

	if (is_tick)
		stamp = time_of_tick((s32)(stamp - schedule->tempo.tick) < 0 ?
				     &schedule->tempo_before : &schedule->tempo, stamp);
	age_ns = difference(reading->time_ns, stamp);
	if (age_ns < 0 || age_ns > STALE_NS)
		return 0;
	if (is_fitted(schedule, reading))
		return midi_earlier(our_time(schedule, stamp), reading->now_ns);
	return reading->now_ns - age_ns;
}
