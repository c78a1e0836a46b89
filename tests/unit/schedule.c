// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The times of scheduled events, against a model of a sequencer queue. The model knows the
 * true time of each stamp, and delivers it at an interrupt that is late by a random amount.
 */
#include <stdlib.h>

#include "core/port/schedule.h"
#include "core/timeouts.h"
#include "tests/lib/harness.h"

#define PERIOD_NS	MIDI_MS(1)
#define LATE_MIN_NS	MIDI_US(5)
#define LATE_SPREAD_NS	MIDI_US(300)
/* What the earliest of a few dozen interrupts is likely to be late by. */
#define ERROR_MAX_NS	MIDI_US(35)
#define SETTLING_EVENTS	40

FIXTURE(queue) {
	struct midi_schedule schedule;
	unsigned int seed;
	u64 due_ns;		/* our time at which the last interrupt should have come */
	u64 interrupt_ns, now_ns;
	s64 time_ns;
	u32 tick, into_tick_ns, tick_ns, skew;
	u64 period_ns;		/* by our clock */
	bool running;
};

static struct midi_schedule_reading read_queue(const FIXTURE_DATA(queue) * queue, bool from_timer)
{
	return (struct midi_schedule_reading){
		.now_ns = queue->now_ns,
		.time_ns = queue->time_ns + (queue->running ? queue->now_ns - queue->interrupt_ns : 0),
		.tick = queue->tick, .tick_ns = queue->tick_ns, .skew = queue->skew,
		.running = queue->running, .from_timer = from_timer,
	};
}

static void announce(FIXTURE_DATA(queue) * queue, enum midi_schedule_change change)
{
	struct midi_schedule_reading reading = read_queue(queue, false);

	midi_schedule_follow(&queue->schedule, change, &reading);
}

static void count_ticks(FIXTURE_DATA(queue) * queue, u64 ns)
{
	queue->tick += (queue->into_tick_ns + ns) / queue->tick_ns;
	queue->into_tick_ns = (queue->into_tick_ns + ns) % queue->tick_ns;
}

static void interrupt(FIXTURE_DATA(queue) * queue)
{
	u64 step_ns = PERIOD_NS * queue->skew / MIDI_SKEW_ONE;

	queue->due_ns += queue->period_ns;
	queue->interrupt_ns = queue->due_ns + LATE_MIN_NS + rand_r(&queue->seed) % LATE_SPREAD_NS;
	queue->now_ns = queue->interrupt_ns + MIDI_US(2);
	queue->time_ns += step_ns;
	count_ticks(queue, step_ns);
}

static void run(FIXTURE_DATA(queue) * queue, bool running, u64 after_ns)
{
	queue->now_ns += after_ns;
	queue->due_ns = queue->now_ns;
	queue->interrupt_ns = queue->now_ns;
	queue->running = running;
	announce(queue, MIDI_SCHEDULE_PAUSED);
}

static void set_tempo(FIXTURE_DATA(queue) * queue, u32 tick_ns)
{
	queue->tick_ns = tick_ns;
	count_ticks(queue, 0);
}

static u64 time_of(FIXTURE_DATA(queue) * queue, s64 stamp, bool is_tick)
{
	struct midi_schedule_reading reading = read_queue(queue, true);

	return midi_schedule_time_of(&queue->schedule, &reading, stamp, is_tick);
}

/* Waits for a stamp, and returns by how much the time that it is given is late. */
static s64 deliver(FIXTURE_DATA(queue) * queue, s64 stamp, bool is_tick)
{
	s64 past_ns;

	while (is_tick ? (s32)(queue->tick - stamp) < 0 : queue->time_ns < stamp)
		interrupt(queue);
	past_ns = is_tick ? (s64)(u32)(queue->tick - stamp) * queue->tick_ns + queue->into_tick_ns :
			    queue->time_ns - stamp;
	return time_of(queue, stamp, is_tick) - (queue->due_ns - past_ns * MIDI_SKEW_ONE / queue->skew);
}

/* Plays events that are @step apart. Returns the worst error, but for the first @settling. */
static s64 play(FIXTURE_DATA(queue) * queue, int count, int settling, s64 step, bool is_tick)
{
	s64 stamp = is_tick ? queue->tick : queue->time_ns, worst_ns = 0;

	for (int i = 0; i < settling + count; i++) {
		s64 error_ns;

		stamp = is_tick ? (u32)(stamp + step) : stamp + step;
		error_ns = llabs(deliver(queue, stamp, is_tick));
		if (i >= settling && error_ns > worst_ns)
			worst_ns = error_ns;
	}
	return worst_ns;
}

#define EXPECT_EXACT(settling, step, is_tick) \
	EXPECT_GE(ERROR_MAX_NS, play(self, 500, settling, step, is_tick))

/* 96 ticks a beat, at 120 beats a minute. */
FIXTURE_SETUP(queue)
{
	*self = (FIXTURE_DATA(queue)) {
		.seed = 1, .now_ns = MIDI_MS(5000), .due_ns = MIDI_MS(5000),
		.interrupt_ns = MIDI_MS(5000), .tick_ns = 5208333, .skew = MIDI_SKEW_ONE,
		.period_ns = PERIOD_NS, .running = true,
	};
	announce(self, MIDI_SCHEDULE_STARTED);
}

FIXTURE_TEARDOWN(queue)
{
}

TEST_F(queue, times_are_exact_however_late_the_interrupts_are)
{
	EXPECT_EXACT(SETTLING_EVENTS, 20833333, false);
}

TEST_F(queue, ticks_are_exact_too)
{
	EXPECT_EXACT(SETTLING_EVENTS, 4, true);
}

TEST_F(queue, the_first_event_is_off_by_no_more_than_its_own_interrupt)
{
	s64 error_ns = deliver(self, 4, true);

	EXPECT_EQ(self->interrupt_ns - self->due_ns, error_ns);
}

TEST_F(queue, ticks_stay_exact_through_changes_of_tempo)
{
	play(self, 0, SETTLING_EVENTS, 4, true);
	for (int i = 0; i < 200; i++) {
		for (int wait = rand_r(&self->seed) % 7; wait; wait--)
			interrupt(self);
		set_tempo(self, 200000 + rand_r(&self->seed) % 9000000);
		announce(self, MIDI_SCHEDULE_TEMPO);
		ASSERT_GE(ERROR_MAX_NS, play(self, 3, 0, 7, true));
	}
}

TEST_F(queue, a_tempo_that_was_not_announced_is_followed_within_a_few_notes)
{
	play(self, 0, SETTLING_EVENTS, 4, true);
	set_tempo(self, 3759398);
	/* The beginning of a tick is then known only as well as one has met an interrupt. */
	EXPECT_GE(2 * ERROR_MAX_NS, play(self, 500, SETTLING_EVENTS, 4, true));
}

TEST_F(queue, a_queue_that_ran_before_the_card_came_is_followed)
{
	play(self, 0, 11, 4, true);
	memset(&self->schedule, 0, sizeof(self->schedule));
	EXPECT_EXACT(SETTLING_EVENTS, 5, true);
}

TEST_F(queue, a_skewed_queue_is_followed)
{
	play(self, 0, SETTLING_EVENTS, 4, true);
	self->skew = MIDI_SKEW_ONE * 5 / 4;
	EXPECT_EXACT(SETTLING_EVENTS, 4, true);
	self->skew = MIDI_SKEW_ONE - 64;
	EXPECT_EXACT(SETTLING_EVENTS, 20833333, false);
}

TEST_F(queue, a_short_stop_is_not_taken_for_a_late_interrupt)
{
	play(self, 0, SETTLING_EVENTS, 4, true);
	run(self, false, MIDI_US(100));
	run(self, true, MIDI_US(3400));
	EXPECT_GE(LATE_MIN_NS + LATE_SPREAD_NS, play(self, SETTLING_EVENTS, 0, 4, true));
	EXPECT_EXACT(0, 4, true);
}

TEST_F(queue, a_relocation_is_followed_and_ticks_may_wrap)
{
	play(self, 0, SETTLING_EVENTS, 4, true);
	run(self, false, MIDI_US(100));
	self->tick = -1000;
	self->into_tick_ns = 0;
	announce(self, MIDI_SCHEDULE_TICK_SET);
	self->time_ns = MIDI_MS(123456);
	announce(self, MIDI_SCHEDULE_TIME_SET);
	run(self, true, MIDI_MS(700));
	EXPECT_EXACT(SETTLING_EVENTS, 4, true);
}

TEST_F(queue, a_timer_that_is_slower_than_our_clock_is_followed)
{
	self->period_ns = PERIOD_NS + 50;
	EXPECT_GE(MIDI_US(250), play(self, 5000, SETTLING_EVENTS, 20833333, false));
}

TEST_F(queue, a_stamp_that_makes_no_sense_has_no_time)
{
	play(self, 0, SETTLING_EVENTS, 4, true);
	EXPECT_NE(0, time_of(self, self->tick, true));
	EXPECT_EQ(0, time_of(self, self->tick + 1, true));
	EXPECT_EQ(0, time_of(self, 0, true));
	EXPECT_EQ(0, time_of(self, 0x80000000, true));
	EXPECT_EQ(0, time_of(self, 0, false));
	EXPECT_EQ(0, time_of(self, MIDI_MS(1000) * UINT32_MAX, false));
	run(self, false, 0);
	EXPECT_EQ(0, time_of(self, self->tick, true));
}

/* Any user can set a queue to anything. UBSan watches this one. */
TEST_F(queue, no_queue_gives_a_time_in_the_future)
{
	static const u32 extremes[] = { 1, 2, 1000, 0x10000, 0x7fffffff, 0x80000000, 0xffffffff };

#define EXTREME extremes[rand_r(&self->seed) % ARRAY_SIZE(extremes)]
	for (int i = 0; i < 200000; i++) {
		struct midi_schedule_reading reading = {
			.now_ns = self->now_ns += EXTREME, .time_ns = (s64)EXTREME * (EXTREME % 1000000001),
			.tick = EXTREME, .tick_ns = EXTREME, .skew = EXTREME, .running = i % 9,
			.from_timer = i % 4,
		};

		if (i % 3)
			ASSERT_GE(reading.now_ns,
				  midi_schedule_time_of(&self->schedule, &reading,
							i % 2 ? reading.tick : reading.time_ns, i % 2));
		else
			midi_schedule_follow(&self->schedule, rand_r(&self->seed) % 5, &reading);
	}
}

TEST_HARNESS_MAIN
