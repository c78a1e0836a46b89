// SPDX-License-Identifier: GPL-2.0-or-later
/* The Leonardo against chapter 9 of USB 2.0. Requests are written as their bytes on the bus. */
#include <errno.h>

#include "tests/firmware/lib/checks.h"
#include "tests/firmware/lib/usb.h"

#define EXPECT_REPLY(expected, request)	EXPECT_STREQ(expected, usb_request(&self->rig, request))
#define EXPECT_WRITE(expected, events) \
	EXPECT_STREQ(expected, usb_write(&self->rig, MIDI_OUT_ENDPOINT, events))

#define AT_1200_BAUD	"21 20 00 00 02 00 07 00 B0 04 00 00 00 00 08"
#define DTR_ON		"21 22 03 00 02 00 00 00"
#define DTR_OFF		"21 22 00 00 02 00 00 00"

FIXTURE(usb) {
	struct rig rig;
};

FIXTURE_SETUP(usb)
{
	self->rig.config.boot_loader = "caterina";
	self->rig.config.chip_id = "\x01\x23\x45\x67\x89\xab\xcd\xef\x00\xff";
	ASSERT_TRUE(usb_start(&self->rig));
}

FIXTURE_TEARDOWN(usb)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

TEST_F(usb, a_descriptor_is_cut_to_what_was_asked_for_and_else_ends_by_itself)
{
	EXPECT_REPLY("12 01 00 02 EF 02 01 10 09 12 01 00 00 03 01 02 03 01", "80 06 00 01 00 00 FF 00");
	EXPECT_REPLY("12 01 00 02 EF 02 01 10 09 12 01 00 00 03 01 02", "80 06 00 01 00 00 10 00");
	EXPECT_REPLY("", "80 06 00 01 00 00 00 00");
	/* This one fills a packet exactly, so an empty one has to follow. */
	EXPECT_REPLY("10 03 64 00 69 00 6E 00 6D 00 69 00 64 00 69 00", "80 06 01 03 09 04 00 01");
}

TEST_F(usb, the_serial_number_is_the_chip_s_own)
{
	char text[32] = "";
	u8 bytes[64];
	size_t length = hex_bytes(bytes, sizeof(bytes), usb_request(&self->rig, "80 06 03 03 09 04 FF 00"));

	ASSERT_EQ(length, bytes[0]);
	for (size_t at = 2; at < length; at += 2)
		text[at / 2 - 1] = bytes[at];
	EXPECT_STREQ("0123456789ABCDEF00FF", text);
}

TEST_F(usb, what_it_does_not_know_is_stalled_and_the_next_request_works)
{
	static const char *const unknown[] = {
		"80 06 00 06 00 00 0A 00",	/* the qualifier of a high-speed device */
		"80 06 01 02 00 00 09 00",	/* a second configuration */
		"80 06 EE 03 00 00 FF 00",	/* the string that Windows tries */
		"00 09 02 00 00 00 00 00", "00 05 80 00 00 00 00 00", "00 03 01 00 00 00 00 00",
		"01 0B 01 00 01 00 00 00", "81 0A 00 00 04 00 01 00", "82 00 00 00 81 00 02 00",
		"02 03 00 00 06 00 00 00", "C0 01 00 00 00 00 01 00", "21 22 00 00 00 00 00 00",
		"21 20 00 00 02 00 40 00", "00 07 00 01 00 00 12 00",
	};

	for (size_t i = 0; i < ARRAY_SIZE(unknown); i++) {
		EXPECT_REPLY("stall", unknown[i])
			TH_LOG("for %s", unknown[i]);
		EXPECT_REPLY("01", "80 08 00 00 00 00 01 00");
	}
}

TEST_F(usb, a_request_may_be_given_up_at_any_point)
{
	for (int us = 0; us < 1500; us += 50) {
		u8 bytes[255];
		struct sim_transfer transfer = {
			.setup = { USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, USB_DT_CONFIG << 8, 0, 255 },
			.data = bytes, .length = sizeof(bytes),
		};

		sim_usb_submit(self->rig.sim, &transfer);
		rig_run(&self->rig, us * SIM_US);
		sim_usb_cancel(self->rig.sim, &transfer);
		EXPECT_REPLY("04 03 09 04", "80 06 00 03 00 00 FF 00");
	}
}

/* The simulator names a wrong data toggle as a fault. One packet leaves it odd. */
TEST_F(usb, a_halt_holds_until_it_is_cleared_and_toggles_start_afresh)
{
	EXPECT_WRITE("", "0C C0 01 00");
	EXPECT_REPLY("", "02 03 00 00 01 00 00 00");
	EXPECT_REPLY("01 00", "82 00 00 00 01 00 02 00");
	EXPECT_WRITE("stall", "0C C0 7F 00");
	EXPECT_REPLY("", "02 01 00 00 01 00 00 00");
	EXPECT_REPLY("00 00", "82 00 00 00 01 00 02 00");
	EXPECT_WRITE("", "0C C1 02 00");
	EXPECT_REPLY("", "01 0B 00 00 01 00 00 00");
	EXPECT_WRITE("", "0C C2 03 00");
	EXPECT_REPLY("", "00 09 01 00 00 00 00 00");
	rig_run(&self->rig, 5 * SIM_MS);
	EXPECT_WRITE("", "0C C3 04 00");
	rig_run(&self->rig, 5 * SIM_MS);
	EXPECT_HEX("C0 01 C1 02 C2 03 C3 04", &self->rig.out);
}

TEST_F(usb, a_bus_reset_ends_the_notes_and_the_configuration)
{
	EXPECT_WRITE("", "09 90 3C 7F");
	rig_run(&self->rig, 5 * SIM_MS);
	sim_usb_reset(self->rig.sim);
	EXPECT_REPLY("00", "80 08 00 00 00 00 01 00");
	EXPECT_HEX("90 3C 7F 80 3C 40", &self->rig.out);
	EXPECT_WRITE("failed", "0C C0 01 00");
	EXPECT_REPLY("stall", "81 0A 00 00 00 00 01 00");
	EXPECT_REPLY("", "00 09 01 00 00 00 00 00");
	EXPECT_WRITE("", "0C C0 01 00");
}

TEST_F(usb, on_a_suspended_bus_it_ends_its_notes_and_powers_down_until_the_resume)
{
	struct rig *rig = &self->rig;

	EXPECT_WRITE("", "09 90 3C 7F 0B B0 40 7F");
	rig_send_in_hex(rig, "91 30");
	rig_run(rig, 5 * SIM_MS);
	sim_usb_suspend(rig->sim, true);
	/* USB 2.0 allows it 10 ms. */
	ASSERT_TRUE(rig_wait(rig, sim_powered_down(rig->sim), 10 * SIM_MS));
	EXPECT_HEX("90 3C 7F B0 40 7F 80 3C 40 B0 40 00", &rig->out);
	EXPECT_FALSE(sim_led(rig->sim));
	rig_send_in_hex(rig, "40 B1 07");
	EXPECT_FALSE(rig_wait(rig, !sim_powered_down(rig->sim), SIM_S));

	sim_usb_suspend(rig->sim, false);
	EXPECT_REPLY("01", "80 08 00 00 00 00 01 00");
	/* It has missed a change of status, and must not make a note of what follows. */
	rig_send_in_hex(rig, "64 07 65 C1 05");
	EXPECT_STREQ("0C C1 05 00", usb_read(rig, MIDI_IN_ENDPOINT));
	rig->unplugged = false;
	EXPECT_TRUE(rig_wait(rig, rig->computer.port.connected, SIM_S));
}

TEST_F(usb, on_a_supply_of_its_own_it_ends_a_link_s_notes_as_the_cable_is_pulled)
{
	struct rig *rig = &self->rig;

	rig->unplugged = false;
	rig_write_hex(rig, "90 3C 7F");
	ASSERT_TRUE(rig_drain(rig, SIM_S));
	sim_usb_plug(rig->sim, false);
	rig_run(rig, 2 * SIM_MS);
	EXPECT_HEX("90 3C 7F 80 3C 40", &rig->out);
	rig_run(rig, SIM_S);
	EXPECT_TRUE(sim_powered_down(rig->sim));
	sim_usb_plug(rig->sim, true);
	ASSERT_TRUE(rig_wait(rig, rig->computer.port.connected, SIM_S));
	EXPECT_EQ(LINK_RESET_NONE, rig_link(rig)->board.reset_cause);
}

TEST_F(usb, only_a_close_at_1200_baud_that_lasts_starts_the_boot_loader)
{
	struct rig *rig = &self->rig;

	EXPECT_REPLY("", DTR_OFF);
	EXPECT_FALSE(rig_wait(rig, sim_in_boot_loader(rig->sim), 300 * SIM_MS));
	EXPECT_REPLY("", AT_1200_BAUD);
	EXPECT_REPLY("B0 04 00 00 00 00 08", "A1 21 00 00 02 00 07 00");
	EXPECT_REPLY("", DTR_OFF);
	rig_run(rig, 50 * SIM_MS);
	EXPECT_REPLY("", DTR_ON);
	EXPECT_FALSE(rig_wait(rig, sim_in_boot_loader(rig->sim), 300 * SIM_MS));

	EXPECT_WRITE("", "09 90 3C 7F");
	EXPECT_REPLY("", DTR_OFF);
	ASSERT_TRUE(rig_wait(rig, sim_in_boot_loader(rig->sim), 150 * SIM_MS));
	EXPECT_HEX("90 3C 7F 80 3C 40", &rig->out);
	sim_stats(rig->sim)->watchdog_resets = 0;

	/* Left alone, the boot loader gives the board back. */
	rig->unplugged = false;
	ASSERT_TRUE(rig_wait(rig, rig->computer.port.connected, 9 * SIM_S));
	EXPECT_EQ(LINK_RESET_UNKNOWN, rig_link(rig)->board.reset_cause);
}

TEST_F(usb, a_link_loses_nothing_to_a_computer_that_reads_nothing_for_30_ms)
{
	struct rig *rig = &self->rig;
	u8 dump[1000];

	rig->unplugged = false;
	ASSERT_TRUE(rig_wait(rig, rig->computer.port.connected, SIM_S));
	random_sysex(dump, sizeof(dump), 1);
	rig_send_in(rig, dump, sizeof(dump));
	rig_run(rig, 50 * SIM_MS);
	sim_usb_hold(rig->sim, 30 * SIM_MS);
	rig_run(rig, 300 * SIM_MS);
	EXPECT_TRUE(trace_equals(&rig->in, dump, sizeof(dump)));
	EXPECT_EQ(0, rig->computer.port.counters.link_errors);
}

TEST_F(usb, a_flood_on_the_serial_port_starves_neither_the_watchdog_nor_the_cable)
{
	static u8 zeros[200000];
	struct sim_transfer flood = { .endpoint = 0x04, .data = zeros, .length = sizeof(zeros) };
	struct rig *rig = &self->rig;

	sim_usb_submit(rig->sim, &flood);
	rig_run(rig, 300 * SIM_MS);
	rig_send_in_hex(rig, "C0 01");
	EXPECT_STREQ("0C C0 01 00", usb_read(rig, MIDI_IN_ENDPOINT));
	EXPECT_EQ(-EINPROGRESS, flood.status);
	sim_usb_cancel(rig->sim, &flood);
}

static void expect_steady(struct __test_metadata *_metadata, u32 poll_ns)
{
	struct rig rig = { .config = LEONARDO };
	struct rig_delays plain, steady;

	rig.config.usb_poll_ns = poll_ns;
	ASSERT_TRUE(rig_connect(&rig));
	plain = rig_clock_delays(&rig, 200);
	ASSERT_TRUE(rig_make_steady(&rig, 0));
	steady = rig_clock_delays(&rig, 200);
	TH_LOG("jitter out and in: %lu and %lu us, and in steady mode %lu and %lu",
	       plain.out_jitter_us, plain.in_jitter_us, steady.out_jitter_us, steady.in_jitter_us);
	EXPECT_EQ(0, rig.computer.port.counters.late);
	EXPECT_LT(steady.out_jitter_us, 100);
	EXPECT_LT(steady.in_jitter_us, 100);
	expect_sound_board(_metadata, rig.sim);
	rig_free(&rig);
}

TEST(steady_mode_holds_with_the_delay_that_it_finds_on_a_quick_host)
{
	expect_steady(_metadata, 50 * SIM_US);
}

TEST(steady_mode_holds_with_the_delay_that_it_finds_at_one_packet_a_frame)
{
	expect_steady(_metadata, SIM_MS);
}

TEST_HARNESS_MAIN
