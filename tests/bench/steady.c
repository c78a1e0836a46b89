// SPDX-License-Identifier: GPL-2.0-or-later
/* Steady mode with nothing set by hand: the targets of `make bench` over fewer messages. */
#include "tests/lib/harness.h"
#include "tests/bench/lib/expect.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 200

FIXTURE(steady) {
	struct bench_setup setup;
};

FIXTURE_VARIANT(steady) {
	const char *interface;
	int delay_max_us;
};

FIXTURE_VARIANT_ADD(steady, atmega16) { "atmega16", 3000 };
FIXTURE_VARIANT_ADD(steady, uno) { "uno", 3000 };
FIXTURE_VARIANT_ADD(steady, leonardo) { "leonardo", 1500 };
/* Its USB chip holds MIDI IN for up to 4.1 ms. */
FIXTURE_VARIANT_ADD(steady, uno_16u2) { "uno_16u2", 3000 + 4100 };

FIXTURE_SETUP(steady)
{
	self->setup = (struct bench_setup){ .host = &host_quiet, .messages = 1000, .seed = 7 };
	bench_choose_interface(&self->setup, variant->interface);
}

FIXTURE_TEARDOWN(steady)
{
}

TEST_F(steady, it_trades_the_jitter_of_usb_for_a_short_fixed_delay)
{
	struct note_delays steady = measure_notes(&self->setup, NOTES_STEADY), plain;
	struct delay_summary out = summary_of(steady.out), in = summary_of(steady.in);

	EXPECT_AT_MOST(32, out.jitter_us);
	EXPECT_AT_MOST(50, in.jitter_us);
	EXPECT_AT_MOST(variant->delay_max_us, out.median_us);
	EXPECT_AT_MOST(variant->delay_max_us, in.median_us);
	EXPECT_EQ(0, steady.late);

	/* The measurement can see jitter: without the mode, there is a USB frame of it. */
	self->setup.messages = 200;
	plain = measure_notes(&self->setup, NOTES_PLAIN);
	EXPECT_LT(900, (int)summary_of(plain.out).jitter_us);
	EXPECT_LT(900, (int)summary_of(plain.in).jitter_us);
}

TEST_F(steady, a_dump_leaves_a_gap_for_a_clock)
{
	EXPECT_AT_MOST(32, summary_of(measure_steady_clock(&self->setup)).jitter_us);
}

TEST_F(steady, a_port_s_delay_holds_clocks_back_as_exactly)
{
	self->setup.port_delay_us = 300000;
	self->setup.messages = 500;
	EXPECT_AT_MOST(32, summary_of(measure_steady_clock(&self->setup)).jitter_us);
}

TEST_F(steady, scheduled_notes_keep_their_time_behind_a_port_s_delay_of_300_ms)
{
	struct note_delays notes;
	struct delay_summary out;

	self->setup.port_delay_us = 300000;
	self->setup.messages = 500;
	notes = measure_notes(&self->setup, NOTES_SCHEDULED);
	out = summary_of(notes.out);
	EXPECT_AT_MOST(50, out.jitter_us);
	EXPECT_LT(1000, (int)out.min_us);
	EXPECT_AT_MOST(1000 + variant->delay_max_us, out.median_us);
	EXPECT_EQ(0, notes.late);
}

/* Its delay leaves the least time to spare, and only a few clocks in 10,000 need all of that. */
TEST(a_leonardo_makes_way_for_a_clock_that_has_just_missed_a_usb_frame)
{
	struct bench_setup setup = { .host = &host_quiet, .messages = 10000, .seed = 1 };

	bench_choose_interface(&setup, "leonardo");
	EXPECT_AT_MOST(32, summary_of(measure_steady_clock(&setup)).jitter_us);
}

static struct bench *open_steady_leonardo(void)
{
	struct bench_setup setup = { .host = &host_quiet, .seed = 7 };
	struct bench *bench;

	bench_choose_interface(&setup, "leonardo");
	bench = bench_open(&setup);
	bench_steady(bench);
	return bench;
}

/* Returns how many of these clocks were late, of those that go out and those that come in. */
static u64 late_of_clocks(struct rig *rig, unsigned int count)
{
	u64 before = rig->computer.port.counters.late;

	rig_clock_delays(rig, count);
	rig_run(rig, 200 * SIM_MS);
	return rig->computer.port.counters.late - before;
}

TEST(on_a_computer_that_gets_busy_the_delay_waits_for_a_pause_and_then_rises_enough)
{
	struct bench *bench = open_steady_leonardo();
	struct rig *rig = &bench->rig;
	struct midi_steady_delays found = delays_in_force(rig);

	bench->usb.host.wake_max_ns = MIDI_US(900);
	EXPECT_LT(20, late_of_clocks(rig, 600));
	EXPECT_EQ(found.in_us, delays_in_force(rig).in_us);

	rig_run(rig, STEADY_PAUSE_NS);
	EXPECT_LT(found.in_us + 500, delays_in_force(rig).in_us);
	EXPECT_EQ(found.out_us, delays_in_force(rig).out_us);
	EXPECT_EQ(0, late_of_clocks(rig, 200));
	bench_close(bench);
}

TEST(a_computer_that_was_busy_only_at_the_start_does_not_keep_a_long_delay)
{
	static const struct usb_host stalling = { MIDI_MS(1), MIDI_US(5), MIDI_US(4000) };
	const struct bench_setup setup = { .board = "uno", .host = &stalling, .seed = 7 };
	struct bench *bench = bench_open(&setup);
	struct rig *rig = &bench->rig;

	bench_steady(bench);
	ASSERT_LT(4500, delays_in_force(rig).out_us);
	bench->usb.host = host_quiet;
	rig_run(rig, 4 * SIM_S);
	EXPECT_GE(3500, delays_in_force(rig).out_us);
	EXPECT_GE(3500, delays_in_force(rig).in_us);
	bench_close(bench);
}

TEST(a_delay_that_is_set_by_hand_holds_both_ways_and_leaves_the_found_one_alone)
{
	struct bench *bench = open_steady_leonardo();
	struct rig *rig = &bench->rig;
	struct midi_steady_delays found = delays_in_force(rig);
	u64 start_ns = rig_now(rig);

	rig->computer.port.settings.steady_delay_us = 9000;
	rig_clock_delays(rig, 1);
	ASSERT_EQ(1, rig->out.length);
	ASSERT_EQ(1, rig->in.length);
	EXPECT_AT_MOST(50, llabs((s64)(rig->out.ns[0] - start_ns) / 1000 - 9000));
	EXPECT_AT_MOST(50, llabs((s64)(rig->in.ns[0] - start_ns) / 1000 - MIDI_BYTE_US - 9000));

	rig->computer.port.settings.steady_delay_us = 1;
	EXPECT_EQ(40, late_of_clocks(rig, 20));
	rig->computer.port.settings.steady_delay_us = 0;
	rig_run(rig, STEADY_PAUSE_NS);
	EXPECT_EQ(found.out_us, delays_in_force(rig).out_us);
	EXPECT_EQ(found.in_us, delays_in_force(rig).in_us);
	bench_close(bench);
}

TEST_HARNESS_MAIN
