// SPDX-License-Identifier: GPL-2.0-or-later
/* Today's firmware, flashed over the release's, with the preset memory that the release wrote. */
#include "tests/firmware/lib/checks.h"
#include "tests/firmware/lib/presets.h"

/* Release 2 stores presets in the same way. */
#define RELEASE_FIRMWARE "tests/release/1/firmware/"

FIXTURE(release) {
	struct rig rig;
	u8 eeprom[SIM_EEPROM_SIZE];
};

FIXTURE_SETUP(release)
{
	FILE *file = fopen(RELEASE_FIRMWARE "presets.bin", "r");

	ASSERT_NE(NULL, file);
	ASSERT_EQ(1, fread(self->eeprom, sizeof(self->eeprom), 1, file));
	fclose(file);
	self->rig = (struct rig){ .config = { .board = "atmega16", .eeprom = self->eeprom } };
}

FIXTURE_TEARDOWN(release)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

TEST_F(release, all_64_slots_are_read_and_the_write_that_was_cut_is_completed)
{
	FILE *written = fopen(RELEASE_FIRMWARE "presets.txt", "r");
	char line[128];

	ASSERT_NE(NULL, written);
	ASSERT_TRUE(rig_connect(&self->rig));
	for (int slot = 0; slot < 64; slot++) {
		ASSERT_NE(NULL, fgets(line, sizeof(line), written));
		line[strcspn(line, "\n")] = 0;
		EXPECT_STREQ(line, preset_read(&self->rig, slot));
	}
	fclose(written);
}

TEST_F(release, with_no_computer_the_last_slot_is_shown_and_thru_is_on)
{
	struct rig *rig = &self->rig;

	rig->unplugged = true;
	rig_start(rig);
	rig_run(rig, 200 * SIM_MS);
	EXPECT_STREQ("Slot 10/A label of 16 ch", panel_display(rig));
	rig_send_in_hex(rig, "C3 04");
	panel_press(rig, SIM_BUTTON_SEND);
	EXPECT_HEX("C3 04 F0 41 10 42 12 40 00 7F 00 41 01 02 03 04 05 F7", &rig->out);
}

TEST_HARNESS_MAIN
