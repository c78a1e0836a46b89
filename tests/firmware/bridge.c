// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An Uno behind its own USB chip. The ATmega16U2 has no event character: its
 * program passes on what the board has sent when timer 0 overflows, every
 * 4.096 ms. Each way, the bus then takes up to a frame.
 */
#include "tests/firmware/lib/checks.h"

#define FLUSH_NS	(4096 * SIM_US)
#define FRAME_NS	SIM_MS
#define LENGTH		6000

/* Bytes with the times at which they get through. */
struct lane {
	struct trace trace;
	size_t passed;
};

FIXTURE(bridge) {
	struct rig rig;
	struct lane to_board, to_computer;
	u8 to_out[LENGTH], to_in[LENGTH];
};

static u64 next_multiple(u64 ns, u64 period_ns)
{
	return (ns / period_ns + 1) * period_ns;
}

static u32 bridge_write(struct rig *rig, const u8 *bytes, u32 length)
{
	FIXTURE_DATA(bridge) * self = rig->line_context;

	for (u32 i = 0; i < length; i++)
		trace_add(&self->to_board.trace, bytes[i], next_multiple(rig_now(rig), FRAME_NS));
	return length;
}

static u32 bridge_backlog(struct rig *rig)
{
	FIXTURE_DATA(bridge) * self = rig->line_context;

	return self->to_board.trace.length - self->to_board.passed;
}

static void bridge_from_board(struct rig *rig, u8 byte, u32 baud)
{
	FIXTURE_DATA(bridge) * self = rig->line_context;

	trace_add(&self->to_computer.trace, sim_link_heard(byte, baud, rig_baud(rig)),
		  next_multiple(next_multiple(rig_now(rig), FLUSH_NS), FRAME_NS));
}

/* Returns the bytes that are due, and their number in @length. */
static const u8 *pass(struct lane *lane, u64 now_ns, size_t *length)
{
	size_t from = lane->passed;

	while (lane->passed < lane->trace.length && lane->trace.ns[lane->passed] <= now_ns)
		lane->passed++;
	*length = lane->passed - from;
	return lane->trace.bytes + from;
}

static u64 bridge_run(struct rig *rig, u64 now_ns)
{
	FIXTURE_DATA(bridge) * self = rig->line_context;
	const u8 *bytes;
	size_t length;

	bytes = pass(&self->to_board, now_ns, &length);
	if (length)
		sim_link_write(rig->sim, bytes, length, rig_baud(rig));
	bytes = pass(&self->to_computer, now_ns, &length);
	if (length)
		rig_receive(rig, bytes, length);
	return next_multiple(now_ns, FRAME_NS);
}

static const struct rig_line bridge = {
	.write = bridge_write,
	.backlog = bridge_backlog,
	.from_board = bridge_from_board,
	.run = bridge_run,
};

FIXTURE_SETUP(bridge)
{
	self->rig = (struct rig){ .config = UNO, .line = &bridge, .line_context = self };
	ASSERT_TRUE(rig_connect(&self->rig));
	random_sysex(self->to_out, LENGTH, 1);
	random_sysex(self->to_in, LENGTH, 2);
}

FIXTURE_TEARDOWN(bridge)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
	trace_free(&self->to_board.trace);
	trace_free(&self->to_computer.trace);
}

static void expect_both_ways(struct __test_metadata *_metadata, FIXTURE_DATA(bridge) * self)
{
	struct rig *rig = &self->rig;

	rig_write(rig, 0, self->to_out, LENGTH);
	rig_send_in(rig, self->to_in, LENGTH);
	ASSERT_TRUE(rig_drain(rig, 4 * SIM_S));
	rig_run(rig, 50 * SIM_MS);
	EXPECT_TRUE(trace_equals(&rig->out, self->to_out, LENGTH));
	EXPECT_TRUE(trace_equals(&rig->in, self->to_in, LENGTH));
	TH_LOG("MIDI OUT is busy for %.2f %% of the time", wire_use(rig) / 100.0);
	EXPECT_GE(wire_use(rig), 9950);
	EXPECT_EQ(0, rig->computer.port.counters.resends);
}

TEST_F(bridge, dumps_go_both_ways_at_the_full_rate)
{
	expect_both_ways(_metadata, self);
}

TEST_F(bridge, notes_go_out_at_the_full_rate)
{
	for (int i = 0; i < LENGTH; i++)
		self->to_out[i] = i % 3 ? 0x55 : 0x95 - i % 2;
	expect_both_ways(_metadata, self);
}

TEST_F(bridge, steady_mode_takes_the_wait_out_of_midi_in_with_a_delay_of_5500_us)
{
	struct rig *rig = &self->rig;
	u64 least_ns = SIM_S, most_ns = 0;

	rig->computer.port.settings.steady = true;
	rig->computer.port.settings.steady_delay_us = 5500;
	rig_poke(rig);
	ASSERT_TRUE(rig_wait(rig, link_is_steady(rig_link(rig)), 4 * SIM_S));
	for (size_t i = 0; i < 200; i++) {
		u64 sent_ns = rig_now(rig);

		rig_send_in_hex(rig, "F8");
		rig_run(rig, 10007 * SIM_US);
		ASSERT_EQ(i + 1, rig->in.length);
		least_ns = MIN(least_ns, rig->in.ns[i] - sent_ns);
		most_ns = MAX(most_ns, rig->in.ns[i] - sent_ns);
	}
	TH_LOG("a clock takes %lu to %lu ns", least_ns, most_ns);
	EXPECT_EQ(0, rig->computer.port.counters.late);
	EXPECT_LT(most_ns - least_ns, 500 * SIM_US);
}

TEST_HARNESS_MAIN
