// SPDX-License-Identifier: GPL-2.0-or-later
/* The driver's core against the real firmware, on a line with faults. */
#include "driver/uapi/dinmidi.h"
#include "tests/firmware/lib/checks.h"

#define LONG_DUMP	100000

FIXTURE(link) {
	struct rig rig;
};

FIXTURE_VARIANT(link) {
	struct sim_config config;
};

FIXTURE_VARIANT_ADD(link, atmega16) { ATMEGA16 };
FIXTURE_VARIANT_ADD(link, uno) { UNO };
FIXTURE_VARIANT_ADD(link, nano) { NANO };
FIXTURE_VARIANT_ADD(link, leonardo) { LEONARDO };
FIXTURE_VARIANT_ADD(link, mega) { MEGA };

FIXTURE_SETUP(link)
{
	self->rig.config = variant->config;
}

FIXTURE_TEARDOWN(link)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

static void expect_notes_both_ways(struct __test_metadata *_metadata, struct rig *rig)
{
	rig_run(rig, 50 * SIM_MS);
	rig->out.length = 0;
	rig->in.length = 0;
	rig_write_hex(rig, "91 30 40");
	rig_send_in_hex(rig, "92 31 41");
	rig_run(rig, 20 * SIM_MS);
	EXPECT_HEX("91 30 40", &rig->out);
	EXPECT_HEX("92 31 41", &rig->in);
}

static void expect_dumps_through_noise(struct __test_metadata *_metadata, struct rig *rig,
				       size_t length, u32 one_in)
{
	static u8 to_out[LONG_DUMP], to_in[LONG_DUMP];

	random_sysex(to_out, length, 1);
	random_sysex(to_in, length, 2);
	ASSERT_TRUE(rig_connect(rig));
	sim_link_noise(rig->sim, one_in, 1);
	rig_write(rig, 0, to_out, length);
	rig_send_in(rig, to_in, length);
	ASSERT_TRUE(rig_drain(rig, 10 * SIM_S));
	rig_run(rig, 300 * SIM_MS);
	EXPECT_TRUE(trace_equals(&rig->out, to_out, length));
	EXPECT_TRUE(trace_equals(&rig->in, to_in, length));
	EXPECT_GT(rig->computer.port.counters.link_errors, 20);
	EXPECT_GT(rig->computer.port.counters.resends, 20);
	EXPECT_EQ(0, rig->computer.port.counters.link_overruns);
	EXPECT_EQ(0, rig->computer.port.counters.link_losses);
}

TEST_F_TIMEOUT(link, 100_kb_arrive_exact_with_one_byte_in_10000_damaged, 200)
{
	expect_dumps_through_noise(_metadata, &self->rig, LONG_DUMP, 10000);
}

TEST_F(link, a_dump_arrives_exact_with_one_byte_in_500_damaged)
{
	expect_dumps_through_noise(_metadata, &self->rig, 5000, 500);
}

TEST_F(link, the_board_picks_its_best_speed)
{
	ASSERT_TRUE(rig_connect(&self->rig));
	EXPECT_EQ(sim_has_panel(self->rig.sim) ? 500000 : 1000000, rig_baud(&self->rig));
	EXPECT_STREQ(variant->config.board, (char *)rig_link(&self->rig)->board.board);
}

TEST_F(link, it_works_at_250000_baud)
{
	self->rig.speeds = 1 << LINK_SPEED_250000;
	ASSERT_TRUE(rig_connect(&self->rig));
	EXPECT_EQ(250000, rig_baud(&self->rig));
	expect_notes_both_ways(_metadata, &self->rig);
}

TEST_F(link, it_works_at_38400_baud)
{
	self->rig.speeds = 1 << LINK_SPEED_38400;
	ASSERT_TRUE(rig_connect(&self->rig));
	EXPECT_EQ(38400, rig_baud(&self->rig));
	expect_notes_both_ways(_metadata, &self->rig);
}

TEST_F(link, a_board_that_is_deaf_for_2_s_is_picked_up)
{
	struct rig *rig = &self->rig;

	rig_start(rig);
	sim_reset(rig->sim, 2 * SIM_S);
	rig_write_hex(rig, "C0 07");
	rig_run(rig, 2 * SIM_S);
	EXPECT_FALSE(rig->computer.port.connected);
	ASSERT_TRUE(rig_drain(rig, 500 * SIM_MS));
	EXPECT_HEX("C0 07", &rig->out);
	expect_notes_both_ways(_metadata, rig);
}

TEST_F(link, a_board_that_resets_is_picked_up)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	rig_send_in_hex(rig, "90 3C 7F");
	rig_run(rig, 100 * SIM_MS);
	sim_reset(rig->sim, 0);
	ASSERT_TRUE(rig_wait(rig, !rig->computer.port.connected, SIM_S));
	ASSERT_TRUE(rig_wait(rig, rig->computer.port.connected, SIM_S));
	EXPECT_HEX("90 3C 7F 80 3C 40", &rig->in);
	EXPECT_EQ(1, rig->computer.port.counters.link_losses);
	expect_notes_both_ways(_metadata, rig);
}

static int cause_of_next_session(struct rig *rig)
{
	if (!rig_wait(rig, !rig->computer.port.connected, 2 * SIM_S) ||
	    !rig_wait(rig, rig->computer.port.connected, 2 * SIM_S))
		return -1;
	return rig_link(rig)->board.reset_cause;
}

TEST_F(link, the_computer_learns_why_the_board_was_reset)
{
	struct rig *rig = &self->rig;

	rig_start(rig);
	EXPECT_EQ(DINMIDI_RESET_POWER, cause_of_next_session(rig));
	sim_reset(rig->sim, 0);
	EXPECT_EQ(DINMIDI_RESET_PIN, cause_of_next_session(rig));
	sim_brown_out(rig->sim);
	EXPECT_EQ(DINMIDI_RESET_BROWN_OUT, cause_of_next_session(rig));
	ASSERT_TRUE(sim_hang(rig->sim));
	EXPECT_EQ(DINMIDI_RESET_WATCHDOG, cause_of_next_session(rig));
	sim_stats(rig->sim)->watchdog_resets = 0;

	rig->unplugged = true;
	rig_run(rig, 1100 * SIM_MS);
	rig->unplugged = false;
	EXPECT_EQ(DINMIDI_RESET_NONE, cause_of_next_session(rig));
}

TEST_F(link, the_cause_of_a_reset_outlives_a_session_that_only_the_board_saw_open)
{
	struct rig *rig = &self->rig;

	rig_start(rig);
	ASSERT_TRUE(rig_wait(rig, rig_link(rig)->state == LINK_CONFIRMING, SIM_S));
	rig->deaf = true;
	ASSERT_TRUE(rig_wait(rig, rig_link(rig)->state == LINK_GREETING, SIM_S));
	rig->deaf = false;
	EXPECT_EQ(DINMIDI_RESET_POWER, cause_of_next_session(rig));
}

TEST_F(link, only_a_note_off_or_a_pedal_up_makes_the_board_forget)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	rig_write_hex(rig, "90 3C 7F 3E 7F 3E 00 B0 40 7F 42 7F 42 00");
	rig_write_hex(rig, "78 00 79 00 7A 00 7B 00 7C 00 7D 00 7E 00 7F 00 FF");
	ASSERT_TRUE(rig_drain(rig, SIM_S));
	rig->unplugged = true;
	rig->out.length = 0;
	rig_run(rig, 1100 * SIM_MS);
	EXPECT_HEX("80 3C 40 B0 40 00", &rig->out);
}

TEST_F(link, after_1_s_of_silence_the_board_ends_exactly_what_is_held)
{
	struct rig *rig = &self->rig;
	u64 unplugged_ns;

	ASSERT_TRUE(rig_connect(rig));
	rig_write_hex(rig, "90 3C 7F 40 7F 43 7F 40 00 B2 40 7F 9F 7F 01 F0 7D 01");
	ASSERT_TRUE(rig_wait(rig, rig->out.length == 18, 20 * SIM_MS));
	rig->unplugged = true;
	unplugged_ns = rig_now(rig);
	rig->out.length = 0;
	rig_run(rig, 2 * SIM_S);
	ASSERT_STREQ("F7 80 3C 40 80 43 40 B2 40 00 8F 7F 40", trace_hex(&rig->out));
	EXPECT_GT(rig->out.ns[0] - unplugged_ns, 990 * SIM_MS);
	EXPECT_LT(rig->out.ns[0] - unplugged_ns, 1020 * SIM_MS);

	rig->unplugged = false;
	rig_run(rig, 1500 * SIM_MS);
	expect_notes_both_ways(_metadata, rig);
}

TEST_F(link, a_held_note_lasts_while_the_computer_is_there)
{
	ASSERT_TRUE(rig_connect(&self->rig));
	rig_write_hex(&self->rig, "90 3C 7F");
	rig_run(&self->rig, 5 * SIM_S);
	EXPECT_HEX("90 3C 7F", &self->rig.out);
}

TEST_F(link, stray_bytes_never_reach_midi_out)
{
	static const u8 chatter[] = "AT\r+++ATZ\r\x30\x20\x14\x10\x90\x3c\x7f\xf9";
	struct rig *rig = &self->rig;
	unsigned int seed = 1;
	u8 noise[2000];

	for (size_t i = 0; i < sizeof(noise); i++)
		noise[i] = rand_r(&seed) >> 8;
	rig_start(rig);
	for (int in_session = 0; in_session < 2; in_session++) {
		sim_link_write(rig->sim, chatter, sizeof(chatter), 0);
		sim_link_write(rig->sim, noise, sizeof(noise), 0);
		rig_run(rig, SIM_S);
		ASSERT_TRUE(rig->computer.port.connected);
	}
	EXPECT_HEX("", &rig->out);
	EXPECT_GT(rig->computer.port.counters.link_errors, 0);
	expect_notes_both_ways(_metadata, rig);
}

TEST_F(link, a_running_status_from_before_the_session_is_known)
{
	struct rig *rig = &self->rig;

	rig_start(rig);
	rig->unplugged = true;
	rig_run(rig, 200 * SIM_MS);
	rig_send_in_hex(rig, "93 3C 7F 3C 00");
	rig_run(rig, 100 * SIM_MS);
	rig->unplugged = false;
	ASSERT_TRUE(rig_wait(rig, rig->computer.port.connected, 2 * SIM_S));
	rig_send_in_hex(rig, "40 7F");
	rig_run(rig, 10 * SIM_MS);
	EXPECT_HEX("93 40 7F", &rig->in);
}

TEST_F(link, the_watchdog_restarts_a_firmware_that_has_hung_for_250_ms)
{
	struct rig *rig = &self->rig;

	ASSERT_TRUE(rig_connect(rig));
	ASSERT_TRUE(sim_hang(rig->sim));
	rig_run(rig, 240 * SIM_MS);
	EXPECT_EQ(0, sim_stats(rig->sim)->watchdog_resets);
	rig_run(rig, 30 * SIM_MS);
	EXPECT_GT(sim_stats(rig->sim)->watchdog_resets, 0);
	ASSERT_EQ(DINMIDI_RESET_WATCHDOG, cause_of_next_session(rig));
	sim_stats(rig->sim)->watchdog_resets = 0;
	expect_notes_both_ways(_metadata, rig);
}

TEST_HARNESS_MAIN
