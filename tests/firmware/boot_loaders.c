// SPDX-License-Identifier: GPL-2.0-or-later
/* The firmware above Arduino's own boot loaders, and above the model of Caterina. */
#include "driver/uapi/dinmidi.h"
#include "tests/firmware/lib/checks.h"

FIXTURE(loader) {
	struct rig rig;
	char path[PATH_MAX];
};

FIXTURE_VARIANT(loader) {
	const char *board, *loader, *usb_chip;
	unsigned int waits_ms;		/* after the reset pin, if nothing is said to it */
	int pin_cause;
};

/*
 * Optiboot blinks for 0.375 s, and then waits for its watchdog's 1.024. ATmegaBOOT blinks
 * for 0.2 s, and then goes a million times round a loop of some 18 cycles.
 */
FIXTURE_VARIANT_ADD(loader, uno) { "uno", "optiboot", "16u2", 1400, DINMIDI_RESET_UNKNOWN };
FIXTURE_VARIANT_ADD(loader, nano) { "nano", "optiboot", NULL, 1400, DINMIDI_RESET_UNKNOWN };
FIXTURE_VARIANT_ADD(loader, old_nano) { "nano", "atmegaboot", NULL, 1325, DINMIDI_RESET_PIN };
FIXTURE_VARIANT_ADD(loader, mega) { "mega", "stk500v2", "16u2", 840, DINMIDI_RESET_UNKNOWN };
FIXTURE_VARIANT_ADD(loader, mega_copy) { "mega", "stk500v2", NULL, 840, DINMIDI_RESET_UNKNOWN };
FIXTURE_VARIANT_ADD(loader, leonardo) { "leonardo", "caterina", NULL, 8000, DINMIDI_RESET_UNKNOWN };

static bool find_loader(char path[PATH_MAX], const char *name)
{
	bool is_model = !strcmp(name, "caterina");

	snprintf(path, PATH_MAX, is_model ? "%.0s%s" : "%s/loaders/%s.hex", getenv("BUILD") ?: "build",
		 name);
	return is_model || !access(path, R_OK);
}

FIXTURE_SETUP(loader)
{
	if (!find_loader(self->path, variant->loader))
		SKIP(return, "arduino-core-avr is not installed");
	self->rig.config = (struct sim_config){
		.board = variant->board, .boot_loader = self->path, .usb_chip = variant->usb_chip,
	};
	ASSERT_TRUE(rig_connect(&self->rig));
}

FIXTURE_TEARDOWN(loader)
{
	if (!self->rig.sim)
		return;
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

static void expect_next_session(struct __test_metadata *_metadata, struct rig *rig, int cause)
{
	ASSERT_TRUE(rig_wait(rig, !rig->computer.port.connected, SIM_S));
	ASSERT_TRUE(rig_wait(rig, rig->computer.port.connected, 9 * SIM_S));
	EXPECT_EQ(cause, rig_link(rig)->board.reset_cause);
	rig_write_hex(rig, "C0 07");
	ASSERT_TRUE(rig_drain(rig, SIM_S));
	EXPECT_HEX("C0 07", &rig->out);
}

TEST_F(loader, the_link_comes_back_through_it_after_the_reset_pin)
{
	sim_reset(self->rig.sim, 0);
	expect_next_session(_metadata, &self->rig, variant->pin_cause);
}

TEST_F(loader, in_silence_it_starts_the_firmware_after_its_wait)
{
	struct rig *rig = &self->rig;
	u64 reset_ns;

	rig->unplugged = true;
	/* The computer's last frames may still be on the line. */
	rig_run(rig, 10 * SIM_MS);
	reset_ns = rig_now(rig);
	sim_reset(rig->sim, 0);
	ASSERT_TRUE(rig_wait(rig, !sim_in_boot_loader(rig->sim) && rig_now(rig) > reset_ns, 9 * SIM_S));
	TH_LOG("after %llu ms", (rig_now(rig) - reset_ns) / SIM_MS);
	EXPECT_LE(llabs((s64)((rig_now(rig) - reset_ns) / SIM_MS) - variant->waits_ms), 70);
}

TEST_F(loader, a_firmware_that_hangs_comes_back_and_says_why)
{
	ASSERT_TRUE(sim_hang(self->rig.sim));
	expect_next_session(_metadata, &self->rig, DINMIDI_RESET_WATCHDOG);
	sim_stats(self->rig.sim)->watchdog_resets = 0;
}

/* Those are the times with HELLOs alone: the next one after the loader has given way. */
TEST(ending_the_mega_s_loader_makes_no_other_board_later)
{
	static const struct {
		const char *board, *loader;
		unsigned int up_ms;
	} boards[] = { { "uno", "optiboot", 550 }, { "nano", "atmegaboot", 550 }, { "mega", "stk500v2", 800 } };
	char path[PATH_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		struct rig rig = { .config = { .board = boards[i].board, .boot_loader = path } };

		if (!find_loader(path, boards[i].loader))
			SKIP(return, "arduino-core-avr is not installed");
		ASSERT_TRUE(rig_connect(&rig));
		TH_LOG("the %s is up after %llu ms", boards[i].board, rig_now(&rig) / SIM_MS);
		EXPECT_LE(rig_now(&rig), boards[i].up_ms * SIM_MS);
		rig_free(&rig);
	}
}

/* This is why the Nano has an image of its own. */
TEST(with_the_uno_s_image_the_old_boot_loader_never_gets_over_the_watchdog)
{
	char path[PATH_MAX];
	struct rig rig = { .config = { .board = "uno", .boot_loader = path } };

	if (!find_loader(path, "atmegaboot"))
		SKIP(return, "arduino-core-avr is not installed");
	ASSERT_TRUE(rig_connect(&rig));
	ASSERT_TRUE(sim_hang(rig.sim));
	rig_run(&rig, 300 * SIM_MS);
	EXPECT_FALSE(rig_wait(&rig, !sim_in_boot_loader(rig.sim), 3 * SIM_S));
	rig_free(&rig);
}

TEST_HARNESS_MAIN
