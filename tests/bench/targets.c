// SPDX-License-Identifier: GPL-2.0-or-later
/* Plain mode's targets in `make bench` over fewer messages, and what steady mode promises besides its own. */
#include "tests/lib/harness.h"
#include "tests/bench/lib/expect.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 200

FIXTURE(timing) {
	struct bench_setup setup;
};

FIXTURE_VARIANT(timing) {
	const char *board;
};

FIXTURE_VARIANT_ADD(timing, atmega16) { "atmega16" };
FIXTURE_VARIANT_ADD(timing, uno) { "uno" };

FIXTURE_SETUP(timing)
{
	self->setup = (struct bench_setup){
		.board = variant->board,
		.clock_error_ppm = bench_tolerance_ppm(variant->board),
		.host = &host_quiet,
		.messages = 1000,
		.seed = 7,
	};
}

FIXTURE_TEARDOWN(timing)
{
}

TEST_F(timing, a_dump_fills_the_wire_while_the_input_is_full_too)
{
	self->setup.messages = 8000;
	EXPECT_LE(9950, (int)(100 * measure_wire_use_percent(&self->setup)));
}

TEST_F(timing, a_round_trip_takes_little_longer_than_through_a_bare_ft232)
{
	double ours_us = summary_of(measure_round_trip(&self->setup)).median_us;

	/* The baseline needs long enough for its timer to pass through the frame. */
	self->setup.messages = 10000;
	EXPECT_AT_MOST(600, ours_us - summary_of(measure_baseline(&self->setup, false)).median_us);
}

TEST_F(timing, a_dump_hardly_holds_a_clock_up)
{
	EXPECT_AT_MOST(500, summary_of(measure_clock_behind_dump(&self->setup)).max_us);
}

TEST_F(timing, a_chord_and_a_clock_written_together_all_keep_their_time)
{
	struct bench *bench = bench_open(&self->setup);
	struct rig *rig = &bench->rig;

	bench_steady(bench);
	for (int i = 0; i < 20; i++) {
		u64 due_ns = rig_now(rig) + MIDI_US(delays_in_force(rig).out_us);

		rig->out.length = 0;
		rig_write_hex(rig, "90 3C 40");
		rig_write_hex(rig, "90 40 40");
		rig_write_hex(rig, "90 43 40");
		rig_write_hex(rig, "F8");
		rig_run(rig, 10 * SIM_MS + 53 * SIM_US);
		ASSERT_EQ(8, rig->out.length);
		for (size_t at = 0; at < rig->out.length; at++)
			if (rig->out.bytes[at] == MIDI_CLOCK)
				EXPECT_AT_MOST(150, llabs((s64)(rig->out.ns[at] - due_ns)) / 1e3);
		EXPECT_AT_MOST(7 * MIDI_BYTE_US + 150, (rig->out.ns[7] - due_ns) / 1e3);
	}
	EXPECT_EQ(0, rig->computer.port.counters.late);
	bench_close(bench);
}

TEST_F(timing, a_large_steady_chord_leaves_no_gap_on_the_wire)
{
	struct bench *bench = bench_open(&self->setup);
	struct rig *rig = &bench->rig;

	bench_steady(bench);
	for (int i = 0; i < 40; i++) {
		rig->out.length = 0;
		for (u8 key = 0; key < 16; key++)
			rig_write(rig, 0, (u8 []){ MIDI_NOTE_ON | key, key, 64 }, 3);
		rig_run(rig, 30 * SIM_MS + 53 * SIM_US);
		ASSERT_EQ(48, rig->out.length);
		ASSERT_GE(47 * MIDI_BYTE_US + 100, (rig->out.ns[47] - rig->out.ns[0]) / 1000);
	}
	bench_close(bench);
}

/* The measurement itself fails if a note is lost, or passes another. */
TEST_F(timing, notes_keep_their_order_when_many_are_late)
{
	static const struct usb_host stalling = { MIDI_MS(1), MIDI_US(5), MIDI_US(2500) };

	self->setup.host = &stalling;
	self->setup.steady_delay_us = 2500;
	self->setup.messages = 300;
	EXPECT_LT(0, measure_notes(&self->setup, NOTES_STEADY).late);
}

TEST_F(timing, a_late_message_goes_at_once_and_is_counted)
{
	struct bench *bench = bench_open(&self->setup);
	struct rig *rig = &bench->rig;
	u64 start_ns;

	bench_steady(bench);
	/* No frame can reach the board so soon, nor come from it. */
	rig->computer.port.settings.steady_delay_us = 1;
	start_ns = rig_now(rig);
	rig_write_hex(rig, "90 3C 40");
	ASSERT_TRUE(rig_wait(rig, rig->computer.port.counters.late, SIM_S));
	/* The board can report the note as late while it is still playing it. */
	rig_wait(rig, rig->out.length == 3, 10 * SIM_MS);
	EXPECT_STREQ("90 3C 40", trace_hex(&rig->out));
	EXPECT_AT_MOST(1800, (rig->out.ns[0] - start_ns) / 1e3);
	EXPECT_EQ(1, rig->computer.port.counters.late);

	start_ns = rig_now(rig);
	rig_send_in_hex(rig, "91 3E 41");
	rig_run(rig, 10 * SIM_MS);
	ASSERT_STREQ("91 3E 41", trace_hex(&rig->in));
	EXPECT_AT_MOST(3 * MIDI_BYTE_US + 1800, (rig->in.ns[0] - start_ns) / 1e3);
	EXPECT_EQ(2, rig->computer.port.counters.late);
	bench_close(bench);
}

/* Its stamp is then about 50 ms old, which the board would read as 15 ms ahead. */
TEST_F(timing, a_message_that_is_sent_again_after_a_timeout_plays_at_once)
{
	struct bench *bench = bench_open(&self->setup);
	struct rig *rig = &bench->rig;

	bench_steady(bench);
	for (int i = 0; i < 10; i++) {
		u64 start_ns = rig_now(rig);

		rig->out.length = 0;
		rig->unplugged = true;
		rig_write_hex(rig, i % 2 ? "F8" : "90 3C 40");
		rig->unplugged = false;
		rig_run(rig, 80 * SIM_MS + 53 * SIM_US);
		ASSERT_EQ(i % 2 ? 1 : 3, rig->out.length);
		/* The timeout, the next STATUS, and a USB frame each way */
		EXPECT_AT_MOST(50000 + 5000 + 2500, (rig->out.ns[0] - start_ns) / 1e3);
	}
	bench_close(bench);
}

TEST_F(timing, turning_steady_mode_off_lets_no_message_pass_another)
{
	struct bench *bench = bench_open(&self->setup);
	struct rig *rig = &bench->rig;

	bench_steady(bench);
	sim_din_loop(rig->sim, true);
	rig_write_hex(rig, "C0 01");
	rig_run(rig, 3 * SIM_MS);
	rig_write_hex(rig, "C1 02");
	rig_run(rig, 1200 * SIM_US);
	rig->computer.port.settings.steady = false;
	rig_write_hex(rig, "C2 03");
	rig_run(rig, 20 * SIM_MS);
	EXPECT_STREQ("C0 01 C1 02 C2 03", trace_hex(&rig->in));
	bench_close(bench);
}

TEST_F(timing, a_board_without_the_feature_works_as_before)
{
	struct bench *bench = bench_open(&self->setup);
	struct rig *rig = &bench->rig;
	u64 start_ns;

	/* As the WELCOME of such firmware leaves it. */
	rig_link(rig)->board.features &= ~LINK_FEATURE_STEADY;
	rig->computer.port.settings.steady = true;
	rig_poke(rig);
	EXPECT_FALSE(rig_wait(rig, link_is_steady(rig_link(rig)), 2 * BOARD_CLOCK_LOCK_NS));
	EXPECT_EQ(0, rig_link(rig)->out.next);

	sim_din_loop(rig->sim, true);
	start_ns = rig_now(rig);
	rig_write_hex(rig, "90 3C 40");
	rig_run(rig, 10 * SIM_MS);
	ASSERT_STREQ("90 3C 40", trace_hex(&rig->in));
	EXPECT_AT_MOST(3200, (rig->in.ns[0] - start_ns) / 1e3);
	EXPECT_EQ(0, rig->computer.port.counters.late);
	bench_close(bench);
}

TEST(a_leonardo_s_round_trip_is_hardly_longer_than_as_a_class_compliant_cable)
{
	struct bench_setup setup = { .host = &host_quiet, .messages = 2000, .seed = 7 };
	double ours_us;

	bench_choose_interface(&setup, "leonardo");
	ours_us = summary_of(measure_round_trip(&setup)).median_us;
	bench_choose_interface(&setup, "class");
	EXPECT_AT_MOST(100, ours_us - summary_of(measure_round_trip(&setup)).median_us);
}

TEST_HARNESS_MAIN
