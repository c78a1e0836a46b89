// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/schedule.h"
#include "core/timeouts.h"

/* With fewer, a window may hold no reading that was on time. */
#define WINDOW_READINGS_MIN	32
/* Keeps the products below within 64 bits. A queue that is idle for longer is fitted afresh. */
#define SPAN_MAX_NS		((s64)MIDI_MS(3600000))
#define STALE_NS		((s64)SCHEDULE_STALE_NS)

static bool is_within(s64 value, s64 limit)
{
	return value >= -limit && value <= limit;
}

/* Ticks wrap. The product of 31 bits and 32 leaves no room for the sum, so that wraps too. */
static s64 time_of_tick(const struct midi_schedule_tempo *tempo, u32 tick)
{
	return (u64)tempo->time_ns + (u64)((s64)(s32)(tick - tempo->tick) * tempo->tick_ns);
}

static s64 difference(s64 a, s64 b)
{
	return (u64)a - (u64)b;
}

/* Takes the present tick to have begun just now. It cannot have begun later. */
static void restart_ticks(struct midi_schedule *schedule, const struct midi_schedule_reading *reading)
{
	schedule->tempo = (struct midi_schedule_tempo){
		.tick = reading->tick, .tick_ns = reading->tick_ns, .time_ns = reading->time_ns
	};
	schedule->tempo_before = schedule->tempo;
}

/* Mends what we count by, after a change that was not announced. Later readings refine it. */
static void check_ticks(struct midi_schedule *schedule, const struct midi_schedule_reading *reading)
{
	s64 into_tick_ns = difference(reading->time_ns, time_of_tick(&schedule->tempo, reading->tick));
	/* The time of a queue that runs goes on between interrupts, and its tick does not. */
	s64 most_ns = reading->tick_ns + (reading->running ? STALE_NS : 0);

	if (schedule->tempo.tick_ns != reading->tick_ns || into_tick_ns < 0 || into_tick_ns > most_ns)
		restart_ticks(schedule, reading);
}

/* The tick in which the tempo changes keeps its beginning, and gets the new length. */
static void change_tempo(struct midi_schedule *schedule, const struct midi_schedule_reading *reading)
{
	struct midi_schedule_tempo *tempo = &schedule->tempo;
	u32 tick = reading->tick;
	s64 early_ns = difference(time_of_tick(tempo, tick), reading->time_ns);

	if (!tempo->tick_ns || !is_within(early_ns, SPAN_MAX_NS))
		return;
	/* At a faster tempo, the queue has at once counted the ticks that fit in its old one. */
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
	/* The other two leave the queue's time alone. */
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
	/* A queue that a sound card drives can be slower than our clock, so old pairs are dropped. */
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
