// SPDX-License-Identifier: GPL-2.0-or-later
/* The routes of a board with one port, while no computer is attached. */
#include "core/protocol/preset.h"
#include "tests/firmware/lib/checks.h"
#include "tests/firmware/lib/routes.h"

#define EVERYTHING	"00 01 00 FF FF 00 00"
#define NO_SENSING	"00 01 00 FF FF 00 04"

FIXTURE(alone) {
	struct rig rig;
};

FIXTURE_VARIANT(alone) {
	struct sim_config config;
};

FIXTURE_VARIANT_ADD(alone, atmega16) { ATMEGA16 };
FIXTURE_VARIANT_ADD(alone, uno) { UNO };
FIXTURE_VARIANT_ADD(alone, nano) { NANO };
FIXTURE_VARIANT_ADD(alone, leonardo) { LEONARDO };

FIXTURE_SETUP(alone)
{
	self->rig.config = variant->config;
	ASSERT_TRUE(rig_connect(&self->rig));
}

FIXTURE_TEARDOWN(alone)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

#define START(table) do {					\
	ASSERT_EQ(0, routes_write(&self->rig, table));		\
	routes_leave_alone(&self->rig);				\
} while (0)

/* What leaves MIDI OUT while these bytes come in, and in the time after. */
static const char *pass(struct rig *rig, const char *hex, unsigned int ms)
{
	rig->out.length = 0;
	rig_send_in_hex(rig, hex);
	rig_run(rig, ms * SIM_MS);
	return trace_hex(&rig->out);
}

TEST_F(alone, a_route_keeps_and_moves_channels_and_leaves_out_what_it_is_told)
{
	struct rig *rig = &self->rig;

	/* Channels 1 and 16 go to 10, with no clock and no SysEx. */
	START("00 01 00 01 80 0A 03");
	EXPECT_STREQ("99 3C 7F", pass(rig, "90 3C 7F 91 3D 7F", 10));
	EXPECT_STREQ("C9 05", pass(rig, "F8 FA F2 00 00 FB FC F0 01 02 F7 CF 05", 10));
	EXPECT_STREQ("F1 10", pass(rig, "F1 10", 10));
	EXPECT_STREQ("FE", pass(rig, "FE", 10));
}

TEST_F(alone, two_routes_layer_a_channel_and_send_nothing_twice)
{
	struct rig *rig = &self->rig;

	START(EVERYTHING " 00 01 00 01 00 03 00 " NO_SENSING);
	EXPECT_STREQ("90 3C 7F 92 3C 7F", pass(rig, "90 3C 7F", 10));
	EXPECT_STREQ("F0 01 F7 F8", pass(rig, "F0 01 F7 F8", 10));
}

TEST_F(alone, continue_does_not_pass_the_song_position)
{
	START(EVERYTHING);
	EXPECT_STREQ("F2 10 02 FB F8", pass(&self->rig, "F2 10 02 FB F8", 10));
}

TEST_F(alone, a_sender_that_falls_silent_after_active_sensing_has_its_notes_ended)
{
	struct rig *rig = &self->rig;

	START(NO_SENSING);
	EXPECT_STREQ("90 3C 7F", pass(rig, "90 3C 7F", 400));
	EXPECT_STREQ("B0 40 7F F0 01", pass(rig, "FE B0 40 7F F0 01", 300));
	EXPECT_STREQ("F7 80 3C 40 B0 40 00", pass(rig, "", 60));
	EXPECT_STREQ("90 3E 7F", pass(rig, "02 F7 90 3E 7F", 400));
}

TEST_F(alone, no_note_hangs_as_a_computer_comes_and_goes)
{
	struct rig *rig = &self->rig;

	START(EVERYTHING);
	EXPECT_STREQ("90 3C 7F", pass(rig, "90 3C 7F", 10));
	rig->unplugged = false;
	if (sim_has_usb(rig->sim))
		sim_usb_plug(rig->sim, true);
	EXPECT_STREQ("80 3C 40", pass(rig, "", 1500));
	/* They are the driver's to run now. */
	EXPECT_STREQ("", pass(rig, "90 3E 7F", 10));
	EXPECT_HEX("90 3E 7F", &rig->in);

	rig_write_hex(rig, "91 30 7F");
	ASSERT_TRUE(rig_drain(rig, SIM_S));
	rig->unplugged = true;
	if (sim_has_usb(rig->sim))
		sim_usb_plug(rig->sim, false);
	EXPECT_STREQ("81 30 40", pass(rig, "", 1100));
	EXPECT_STREQ("90 40 7F", pass(rig, "40 7F", 10));
}

TEST_F(alone, with_no_routes_nothing_passes)
{
	ASSERT_EQ(0, routes_write(&self->rig, EVERYTHING));
	START("");
	EXPECT_STREQ("", pass(&self->rig, "90 3C 7F F8", 10));
}

TEST(the_thru_setting_adds_to_the_routes_and_alone_does_not_watch_active_sensing)
{
	struct rig rig = { .config = ATMEGA16 };

	ASSERT_TRUE(rig_connect(&rig));
	ASSERT_EQ(0, rig_command(&rig, LINK_PRESET_THRU, "\1", 1));
	routes_leave_alone(&rig);
	EXPECT_STREQ("FE 90 3C 7F", pass(&rig, "FE 90 3C 7F", 500));
	rig.unplugged = false;
	rig_run(&rig, 1500 * SIM_MS);
	ASSERT_EQ(0, routes_write(&rig, "00 01 00 01 00 02 00"));
	routes_leave_alone(&rig);
	EXPECT_STREQ("F8 90 3C 7F 91 3C 7F", pass(&rig, "F8 90 3C 7F", 10));
	rig_free(&rig);
}

TEST(a_leonardo_routes_on_a_charger_and_is_a_cable_on_a_computer_without_dinmidi)
{
	struct rig rig = { .config = LEONARDO };

	ASSERT_TRUE(rig_connect(&rig));
	ASSERT_EQ(0, routes_write(&rig, EVERYTHING));
	rig.unplugged = true;
	rig_run(&rig, 1100 * SIM_MS);
	EXPECT_STREQ("", pass(&rig, "90 3C 7F", 10));

	sim_usb_charger(rig.sim, true);
	sim_power_cut(rig.sim);
	rig_run(&rig, 500 * SIM_MS);
	ASSERT_EQ(NULL, sim_usb_layout(rig.sim));
	EXPECT_STREQ("90 3C 7F", pass(&rig, "90 3C 7F", 500));
	rig_free(&rig);
}

TEST_HARNESS_MAIN
