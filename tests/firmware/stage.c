// SPDX-License-Identifier: GPL-2.0-or-later
/* No note hangs behind a board, and a panic is quick there. tests/lib/stage.h has the play. */
#include "tests/firmware/lib/checks.h"
#include "tests/lib/stage.h"

FIXTURE(stage) {
	struct rig rig;
};

FIXTURE_VARIANT(stage) {
	struct sim_config config;
	bool steady;
};

FIXTURE_VARIANT_ADD(stage, atmega16) { ATMEGA16, false };
FIXTURE_VARIANT_ADD(stage, uno_steady) { UNO, true };

FIXTURE_SETUP(stage)
{
	self->rig.config = variant->config;
	ASSERT_TRUE(rig_connect(&self->rig));
	self->rig.computer.port.settings.steady = variant->steady;
	ASSERT_TRUE(rig_wait(&self->rig, link_is_steady(rig_link(&self->rig)) == variant->steady,
			     5 * SIM_S));
}

FIXTURE_TEARDOWN(stage)
{
	rig_free(&self->rig);
}

static size_t heard_count;

static u64 now_ns(void *rig)
{
	return rig_now(rig);
}

static void run(void *rig, u64 ns)
{
	rig_poke(rig);
	rig_run(rig, ns);
}

static int heard(void *context)
{
	struct rig *rig = context;

	if (heard_count < rig->out.length)
		return rig->out.bytes[heard_count++];
	heard_count = rig->out.length = 0;
	return -1;
}

static void midi_in(void *rig, const u8 *bytes, size_t length)
{
	rig_send_in(rig, bytes, length);
	run(rig, 8 * SIM_MS);
}

static void fail(void *context, unsigned int choice)
{
	struct rig *rig = context;

	if (choice % 2)
		sim_reset(rig->sim, choice * SIM_MS);
	else
		sim_power_cut(rig->sim);
}

TEST_F_TIMEOUT(stage, nothing_sounds_once_all_have_ended_their_notes_or_a_panic_is_over, 3000)
{
	struct stage_line line = { &self->rig, &self->rig.computer, now_ns, run, heard, midi_in, fail };
	const char *fault = stage_play(&line, 1 + variant->steady, stage_seeds(25));

	ASSERT_NULL(fault)
		TH_LOG("%s", fault);
}

TEST_F(stage, the_first_note_off_of_a_panic_now_starts_within_25_ms)
{
	struct rig *rig = &self->rig;
	static u8 dump[20000];
	u64 longest_ns = 0;

	random_sysex(dump, sizeof(dump), 1);
	for (int round = 0; round < 20; round++) {
		u64 start_ns;

		rig_write_hex(rig, "90 3c 7f");
		rig_write(rig, 1, dump, sizeof(dump));
		rig_run(rig, 100 * SIM_MS + round * 130 * SIM_US);
		start_ns = rig_now(rig);
		midi_output_panic(&rig->computer.port.output, MIDI_PANIC_NOW, start_ns);
		rig_poke(rig);
		ASSERT_TRUE(rig_drain(rig, SIM_S));
		ASSERT_EQ(0, memcmp("\xf7\x80\x3c\x40", rig->out.bytes + rig->out.length - 4, 4));
		longest_ns = MAX(longest_ns, rig->out.ns[rig->out.length - 3] - start_ns);
	}
	TH_LOG("the longest wait was %.1f ms", longest_ns / 1e6);
	EXPECT_GE(25 * SIM_MS, longest_ns);
}

TEST_HARNESS_MAIN
