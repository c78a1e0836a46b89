// SPDX-License-Identifier: GPL-2.0-or-later
/* An Uno behind its own USB chip, which passes on what the board has sent only every 4.096 ms. */
#include "tests/firmware/lib/checks.h"

#define LENGTH		6000
#define FLUSH_US	4096

FIXTURE(bridge) {
	struct rig rig;
	u8 to_out[LENGTH], to_in[LENGTH];
};

FIXTURE_VARIANT(bridge) {
	u32 poll_ns;
	u8 speeds;
	unsigned int wire_use_min;
};

FIXTURE_VARIANT_ADD(bridge, quick_host) { 50 * SIM_US, 0, 9950 };
FIXTURE_VARIANT_ADD(bridge, at_500000_baud) { 50 * SIM_US, 1 << LINK_SPEED_500000, 9950 };
FIXTURE_VARIANT_ADD(bridge, one_packet_a_frame) { SIM_MS, 0, 8800 };

FIXTURE_SETUP(bridge)
{
	self->rig = (struct rig){ .config = UNO, .speeds = variant->speeds };
	self->rig.config.usb_chip = "16u2";
	self->rig.config.usb_poll_ns = variant->poll_ns;
	ASSERT_TRUE(rig_connect(&self->rig));
	random_sysex(self->to_out, LENGTH, 1);
	random_sysex(self->to_in, LENGTH, 2);
}

FIXTURE_TEARDOWN(bridge)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

static void expect_both_ways(struct __test_metadata *_metadata, FIXTURE_DATA(bridge) * self,
			     unsigned int wire_use_min)
{
	struct rig *rig = &self->rig;

	rig_write(rig, 0, self->to_out, LENGTH);
	rig_send_in(rig, self->to_in, LENGTH);
	ASSERT_TRUE(rig_drain(rig, 4 * SIM_S));
	rig_run(rig, 50 * SIM_MS);
	EXPECT_TRUE(trace_equals(&rig->out, self->to_out, LENGTH));
	EXPECT_TRUE(trace_equals(&rig->in, self->to_in, LENGTH));
	TH_LOG("MIDI OUT is busy for %.2f %% of the time", wire_use(rig) / 100.0);
	EXPECT_GE(wire_use(rig), wire_use_min);
	EXPECT_EQ(0, rig->computer.port.counters.resends);
}

TEST_F(bridge, dumps_go_both_ways_whole_and_keep_the_wire_busy)
{
	expect_both_ways(_metadata, self, variant->wire_use_min);
}

TEST_F(bridge, notes_go_out_at_the_full_rate)
{
	for (int i = 0; i < LENGTH; i++)
		self->to_out[i] = i % 3 ? 0x55 : 0x95 - i % 2;
	expect_both_ways(_metadata, self, 9950);
}

TEST_F(bridge, what_its_ring_loses_while_the_computer_reads_nothing_is_sent_again)
{
	struct rig *rig = &self->rig;

	rig_send_in(rig, self->to_in, LENGTH);
	sim_usb_hold(rig->sim, 30 * SIM_MS);
	rig_run(rig, 1500 * SIM_MS);
	EXPECT_GT(rig->computer.port.counters.link_errors, 0);
	EXPECT_TRUE(trace_equals(&rig->in, self->to_in, LENGTH));
}

TEST_F(bridge, midi_in_waits_for_the_chip_s_timer)
{
	struct rig_delays delays = rig_clock_delays(&self->rig, 400);

	TH_LOG("jitter: %lu us out, %lu in", delays.out_jitter_us, delays.in_jitter_us);
	EXPECT_GT(delays.in_jitter_us, FLUSH_US - 100);
	EXPECT_LT(delays.in_jitter_us, FLUSH_US + 300 + variant->poll_ns / SIM_US);
}

TEST_F(bridge, steady_mode_takes_that_wait_out_with_the_delay_that_it_finds_and_not_with_2500)
{
	struct rig *rig = &self->rig;
	struct rig_delays delays;

	ASSERT_TRUE(rig_make_steady(rig, 0));
	delays = rig_clock_delays(rig, 200);
	TH_LOG("jitter: %lu us out, %lu in", delays.out_jitter_us, delays.in_jitter_us);
	EXPECT_EQ(0, rig->computer.port.counters.late);
	EXPECT_LT(delays.out_jitter_us, 100);
	EXPECT_LT(delays.in_jitter_us, 100);

	rig_make_steady(rig, 2500);
	delays = rig_clock_delays(rig, 200);
	TH_LOG("at 2500 us, %lu of 400 are late, and the jitter in is %lu us",
	       rig->computer.port.counters.late, delays.in_jitter_us);
	EXPECT_GT(rig->computer.port.counters.late, 40);
}

TEST_HARNESS_MAIN
