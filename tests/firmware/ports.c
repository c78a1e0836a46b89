// SPDX-License-Identifier: GPL-2.0-or-later
/* The driver's core and a Mega: what is each port's own, and what is the link's. */
#include "core/line/line.h"
#include "tests/firmware/lib/checks.h"

#define PORTS		3
#define DUMP_LENGTH	1500

#define for_each_port(port) for (u8 port = 0; port < PORTS; port++)
#define COUNTERS(port)	(&rig_port(rig, port)->counters)

FIXTURE(ports) {
	struct rig rig;
	u8 dumps[2 * PORTS][DUMP_LENGTH];
};

FIXTURE_SETUP(ports)
{
	self->rig.config = (struct sim_config)MEGA;
	for (int i = 0; i < 2 * PORTS; i++)
		random_sysex(self->dumps[i], DUMP_LENGTH, i);
}

FIXTURE_TEARDOWN(ports)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

static void start_six_dumps(struct rig *rig, u8 dumps[][DUMP_LENGTH])
{
	for_each_port(port) {
		rig_port_write(rig, port, 0, dumps[port], DUMP_LENGTH);
		sim_port_write(rig->sim, port, dumps[PORTS + port], DUMP_LENGTH);
	}
}

static void expect_six_dumps(struct __test_metadata *_metadata, struct rig *rig,
			     u8 dumps[][DUMP_LENGTH])
{
	ASSERT_TRUE(rig_drain(rig, 5 * SIM_S));
	rig_run(rig, 200 * SIM_MS);
	for_each_port(port) {
		EXPECT_TRUE(trace_equals(&rig->outs[port], dumps[port], DUMP_LENGTH));
		EXPECT_TRUE(trace_equals(&rig->ins[port], dumps[PORTS + port], DUMP_LENGTH));
	}
}

/* At 1,000,000 baud with no pause, as behind a CH340 or an FT232. */
TEST_F(ports, each_carries_its_own_dump_each_way)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	start_six_dumps(rig, self->dumps);
	expect_six_dumps(_metadata, rig, self->dumps);
	EXPECT_EQ(0, COUNTERS(0)->resends);
}

TEST_F(ports, noise_damages_no_dump_and_counts_on_every_port)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	sim_link_noise(rig->sim, 400, 1);
	start_six_dumps(rig, self->dumps);
	expect_six_dumps(_metadata, rig, self->dumps);
	EXPECT_LT(0, COUNTERS(0)->link_errors);
	for_each_port(port) {
		EXPECT_EQ(COUNTERS(0)->link_errors, COUNTERS(port)->link_errors);
		EXPECT_EQ(0, COUNTERS(port)->overruns + COUNTERS(port)->link_losses);
	}
}

/* Its ring runs over, and the board sends again what was lost. */
TEST_F(ports, a_computer_that_reads_nothing_from_the_16u2_for_20_ms_loses_nothing)
{
	struct rig *rig = &self->rig;

	rig->config.usb_chip = "16u2";
	ASSERT_TRUE(rig_connect(rig));
	start_six_dumps(rig, self->dumps);
	rig_run(rig, 100 * SIM_MS);
	sim_usb_hold(rig->sim, 20 * SIM_MS);
	expect_six_dumps(_metadata, rig, self->dumps);
	EXPECT_LT(0, COUNTERS(1)->resends);
}

/* The longest that a note on port 1 takes to begin. */
static u64 worst_note_ns(struct rig *rig)
{
	u64 worst_ns = 0;

	for (int i = 0; i < 100; i++) {
		u64 written_ns = rig_now(rig);

		rig->outs[1].length = 0;
		rig_port_write_hex(rig, 1, i % 2 ? "90 3C 40" : "80 3C 40");
		rig_run(rig, 3137 * SIM_US);
		worst_ns = MAX(worst_ns, rig->outs[1].length == 3 ? rig->outs[1].ns[0] - written_ns : SIM_S);
	}
	return worst_ns;
}

TEST_F(ports, a_note_does_not_wait_for_the_dumps_of_other_ports)
{
	struct rig *rig = &self->rig;
	u64 alone_ns, beside_ns;

	ASSERT_TRUE(rig_connect(rig));
	rig_run(rig, 10 * SIM_MS);
	alone_ns = worst_note_ns(rig);
	rig_port_write(rig, 0, 0, self->dumps[0], DUMP_LENGTH);
	rig_port_write(rig, 2, 0, self->dumps[2], DUMP_LENGTH);
	beside_ns = worst_note_ns(rig);
	TH_LOG("a note takes up to %lu ns alone, and %lu beside two dumps", alone_ns, beside_ns);
	EXPECT_GE(500 * SIM_US, alone_ns);
	EXPECT_GE(alone_ns + 500 * SIM_US, beside_ns);
}

TEST_F(ports, a_fault_at_one_in_counts_only_there)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	rig_run(rig, 10 * SIM_MS);
	for_each_port(port)
		rig_port_send_in_hex(rig, port, "F0 7D 01");
	sim_port_pulse(rig->sim, 1, 2 * BYTE_NS, BYTE_NS);
	for_each_port(port)
		rig_port_send_in_hex(rig, port, "02 F7");
	rig_run(rig, 200 * SIM_MS);
	for_each_port(port) {
		EXPECT_EQ(port == 1, COUNTERS(port)->framing_errors);
		EXPECT_HEX(port == 1 ? "F0 7D 01 F7" : "F0 7D 01 02 F7", &rig->ins[port]);
	}
}

TEST_F(ports, an_in_that_the_board_no_longer_has_is_an_overrun_of_that_port_alone)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	rig_run(rig, 10 * SIM_MS);
	rig->deaf = true;
	sim_port_write(rig->sim, 2, self->dumps[0], DUMP_LENGTH);
	rig_port_send_in_hex(rig, 1, "91 3C 40");
	rig_run(rig, 100 * SIM_MS);
	rig->deaf = false;
	rig_run(rig, 500 * SIM_MS);
	EXPECT_HEX("91 3C 40", &rig->ins[1]);
	for_each_port(port)
		EXPECT_EQ(port == 2, !!COUNTERS(port)->overruns);
}

/* A busy link has no POLL, and by then the board has gone back to the short STATUS. */
TEST_F(ports, a_lost_note_off_is_missed_while_another_port_keeps_the_link_busy)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	for (int i = 0; i < 3; i++)
		rig_port_write(rig, 0, 0, self->dumps[i], DUMP_LENGTH);
	rig_run(rig, 10 * SIM_MS);
	rig->deaf = true;
	rig_port_send_in_hex(rig, 1, "81 3C 40");
	rig_run(rig, 10 * SIM_MS);
	rig->deaf = false;
	ASSERT_TRUE(rig_wait(rig, rig->ins[1].length, 20 * SIM_MS));
	EXPECT_HEX("81 3C 40", &rig->ins[1]);
}

TEST_F(ports, a_card_with_fewer_ports_works_and_can_gain_the_rest)
{
	struct rig *rig = &self->rig;

	rig->ports = 1;
	ASSERT_TRUE(rig_connect(rig));
	EXPECT_EQ(PORTS, rig_link(rig)->board.ports);
	for_each_port(port)
		rig_port_send_in_hex(rig, port, "92 3C 40");
	rig_write_hex(rig, "C0 01");
	rig_run(rig, 20 * SIM_MS);
	EXPECT_HEX("C0 01", &rig->out);
	EXPECT_HEX("92 3C 40", &rig->in);

	computer_add_ports(&rig->computer, PORTS, rig_now(rig));
	rig_poke(rig);
	ASSERT_TRUE(rig_wait(rig, rig_port(rig, 2)->connected, 10 * SIM_MS));
	rig_port_write_hex(rig, 2, "C2 03");
	/* The keyboard's running status is from before the port was there. */
	rig_port_send_in_hex(rig, 2, "3E 41");
	rig_run(rig, 20 * SIM_MS);
	EXPECT_HEX("C2 03", &rig->outs[2]);
	EXPECT_HEX("92 3E 41", &rig->ins[2]);
	EXPECT_HEX("", &rig->ins[1]);
}

/* A frame for a port that it lacks would make the released board's link stand still. */
TEST_F(ports, a_card_with_more_ports_than_a_released_board_leaves_them_unconnected)
{
	struct rig *rig = &self->rig;

	rig->config.board = "uno";
	rig->config.hex_path = "tests/release/1/firmware/uno.hex";
	rig->ports = PORTS;
	ASSERT_TRUE(rig_connect(rig));
	for_each_port(port) {
		rig_port(rig, port)->settings.steady = port;
		rig_port_write_hex(rig, port, "F8 C0 01");
	}
	rig_run(rig, 1500 * SIM_MS);
	EXPECT_HEX("F8 C0 01", &rig->out);
	for_each_port(port) {
		EXPECT_EQ(!port, rig_port(rig, port)->connected);
		EXPECT_EQ(0, COUNTERS(port)->resends + COUNTERS(port)->link_losses);
	}
}

TEST_F(ports, steady_mode_is_each_port_s_own_on_one_clock)
{
	struct rig *rig = &self->rig;
	struct link *link = rig_link(rig);
	u64 written_ns;

	ASSERT_TRUE(rig_connect(rig));
	rig_port(rig, 1)->settings.steady = true;
	rig_port(rig, 1)->settings.steady_delay_us = 4000;
	rig_poke(rig);
	ASSERT_TRUE(rig_wait(rig, link_port_is_steady(link, &link->port[1]), 4 * SIM_S));

	/* A second port finds the clock already fitted. */
	rig_port(rig, 2)->settings.steady = true;
	rig_port(rig, 2)->settings.steady_delay_us = 6000;
	rig_poke(rig);
	rig_run(rig, SIM_MS);
	written_ns = rig_now(rig);
	for_each_port(port)
		rig_port_write_hex(rig, port, "90 3C 40");
	rig_run(rig, 20 * SIM_MS);
	for_each_port(port)
		ASSERT_STREQ("90 3C 40", trace_hex(&rig->outs[port]));
	EXPECT_GE(500 * SIM_US, rig->outs[0].ns[0] - written_ns);
	EXPECT_GE(150, llabs((s64)(rig->outs[1].ns[0] - written_ns) / 1000 - 4000));
	EXPECT_GE(150, llabs((s64)(rig->outs[2].ns[0] - written_ns) / 1000 - 6000));
}

TEST_F(ports, the_end_of_a_session_ends_the_notes_of_every_out_and_every_in)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	for_each_port(port) {
		rig_port_write_hex(rig, port, "90 3C 7F");
		rig_port_send_in_hex(rig, port, "91 3E 7F");
	}
	rig_run(rig, 10 * SIM_MS);
	midi_line_finish(&rig->computer.line, rig_now(rig));
	rig_poke(rig);
	rig_run(rig, 10 * SIM_MS);
	for_each_port(port) {
		EXPECT_HEX("90 3C 7F 80 3C 40", &rig->outs[port]);
		EXPECT_HEX("91 3E 7F 81 3E 40", &rig->ins[port]);
	}
}

TEST_F(ports, after_a_reset_each_comes_back_and_ends_its_notes)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	for_each_port(port)
		rig_port_write_hex(rig, port, "90 3C 7F");
	ASSERT_TRUE(rig_drain(rig, SIM_S));
	sim_reset(rig->sim, 0);
	ASSERT_TRUE(rig_wait(rig, !rig_port(rig, 2)->connected, 2 * SIM_S));
	ASSERT_TRUE(rig_wait(rig, rig_port(rig, 2)->connected, SIM_S));
	rig_run(rig, 20 * SIM_MS);
	for_each_port(port) {
		EXPECT_EQ(1, COUNTERS(port)->link_losses);
		EXPECT_HEX("90 3C 7F 80 3C 40", &rig->outs[port]);
	}
}

TEST_HARNESS_MAIN
