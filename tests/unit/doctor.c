// SPDX-License-Identifier: GPL-2.0-or-later
/* What doctor makes of a card's status. tests/guest/doctor.sh has the other checks. */
#include "cli/doctor/doctor_card.c"

#include "tests/lib/harness.h"
#include "util/bytes.h"

#define UP(in_mode) .mode = DINMIDI_MODE_##in_mode, .state = DINMIDI_STATE_CONNECTED

static struct bytes found, noted;

void finding(const char *check, const char *remedy, const char *format, ...)
{
	va_list arguments;

	if (!remedy)
		return;
	bytes_printf(&found, "%s: ", check);
	va_start(arguments, format);
	bytes_vprintf(&found, format, arguments);
	va_end(arguments);
	bytes_printf(&found, ". %s", remedy);
}

void finding_note(const char *check, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	bytes_vprintf(&noted, format, arguments);
	va_end(arguments);
	bytes_add(&noted, '\n');
}

static const char *problems(const struct dinmidi_status *status)
{
	static const struct endpoint endpoint = { .name = "hw:A,0" };

	found.length = 0;
	examine_card(&endpoint, status);
	return bytes_text(&found);
}

TEST(only_firmware_older_than_this_release_is_a_problem)
{
	struct dinmidi_status status = { UP(LINK), .link_version = 1, .board = "uno" };

	status.firmware_version = FIRMWARE_VERSION - 1;
	EXPECT_NE(NULL, strstr(problems(&status), "firmware: hw:A,0: the uno board has firmware"));
	strcpy(status.tty, "ttyACM300");
	EXPECT_NE(NULL, strstr(problems(&status), "sudo dinmidi flash ttyACM300 --board uno"));
	status.firmware_version++;
	EXPECT_STREQ("", problems(&status));
	status.firmware_version++;
	EXPECT_STREQ("", problems(&status));
}

TEST(framing_errors_count_past_ten_and_past_one_in_a_thousand_bytes)
{
	struct dinmidi_status status = { UP(DIN), .counters.framing_errors = 10 };

	EXPECT_STREQ("", problems(&status));
	status.counters.breaks = 1;
	EXPECT_NE(NULL, strstr(problems(&status), "wiring: hw:A,0 has 11 framing errors"));
	status.counters.in_bytes = 11000;
	EXPECT_STREQ("", problems(&status));
}

TEST(framing_errors_suggest_the_wiring_for_din_and_the_speed_for_a_sketch)
{
	struct dinmidi_status status = { UP(DIN), .counters.framing_errors = 100 };

	EXPECT_NE(NULL, strstr(problems(&status), "pins 4 and 5"));
	status.mode = DINMIDI_MODE_SERIAL;
	EXPECT_NE(NULL, strstr(problems(&status), "Give --baud"));
}

TEST(damaged_frames_count_against_the_bytes_of_both_ways)
{
	struct dinmidi_status status = { UP(LINK), .counters.link_errors = 11 };

	status.counters.in_bytes = 6000;
	EXPECT_NE(NULL, strstr(problems(&status), "link: hw:A,0 has 11 damaged frames"));
	status.counters.out_bytes = 6000;
	EXPECT_STREQ("", problems(&status));
}

TEST(any_lost_input_is_a_problem)
{
	struct dinmidi_status status = { UP(DIN), .counters.overruns = 2 };

	status.counters.in_bytes = 1000000;
	EXPECT_NE(NULL, strstr(problems(&status), "overruns: hw:A,0 lost input 2 times"));
}

TEST(a_tty_that_takes_no_bytes_is_a_problem)
{
	struct dinmidi_status status = { .mode = DINMIDI_MODE_DIN, .tty = "ttyS2" };

	EXPECT_NE(NULL, strstr(problems(&status), "card: hw:A,0: ttyS2 takes no bytes"));
}

TEST(of_the_resets_only_a_brown_out_and_the_watchdog_are_problems)
{
	struct dinmidi_status status = { UP(LINK) };

	for (unsigned int cause = 0; cause < 8; cause++) {
		status.reset_cause = cause;
		if (cause == DINMIDI_RESET_BROWN_OUT)
			EXPECT_NE(NULL, strstr(problems(&status), "reset by a brown-out. Its supply"));
		else if (cause == DINMIDI_RESET_WATCHDOG)
			EXPECT_NE(NULL, strstr(problems(&status), "reset by its watchdog. Its firmware"));
		else
			EXPECT_STREQ("", problems(&status));
	}
}

TEST(losses_are_noted_and_are_no_problem)
{
	struct dinmidi_status status = { UP(LINK), .counters = { .in_bytes = 9, .panics = 1 } };

	problems(&status);
	EXPECT_STREQ("", bytes_text(&noted));
	status.counters.link_losses = 2;
	status.counters.out_lost = 40;
	status.counters.sysex_cut = 1;
	EXPECT_STREQ("", problems(&status));
	EXPECT_STREQ("hw:A,0: the board was reset or fell silent 2 times\n"
		     "hw:A,0 has lost 40 bytes for MIDI OUT, the end of 1 SysEx message\n",
		     bytes_text(&noted));
}

static const char *timing_problems(const struct dinmidi_status *status, unsigned int steady_us)
{
	found.length = 0;
	noted.length = 0;
	examine_timing(&(struct endpoint){ .name = "hw:A,1" }, status,
		       (struct dinmidi_port_info){ .steady_out_us = steady_us });
	return bytes_text(&found);
}

TEST(a_late_message_is_noted_and_many_are_a_problem_with_a_longer_delay_as_the_remedy)
{
	struct dinmidi_status status = { UP(LINK), .counters.out_bytes = 6000 };

	EXPECT_STREQ("", timing_problems(&status, 3000));
	EXPECT_STREQ("", bytes_text(&noted));
	status.counters.late = 1;
	EXPECT_STREQ("", timing_problems(&status, 3000));
	EXPECT_STREQ("hw:A,1 had 1 late message in steady mode\n", bytes_text(&noted));
	status.counters.late = 467;
	EXPECT_NE(NULL, strstr(timing_problems(&status, 3000), "late: hw:A,1 had 467 late messages"));
	EXPECT_NE(NULL, strstr(bytes_text(&found), "dinmidi set -p hw:A,1 steady-delay=5"));
	EXPECT_NE(NULL, strstr(timing_problems(&status, 15000), "steady-delay=16"));
	/* Steady mode has been turned off since. */
	EXPECT_STREQ("", timing_problems(&status, 0));
}

TEST(stamps_that_made_no_sense_are_noted)
{
	struct dinmidi_status status = { UP(LINK), .counters.bad_stamps = 3 };

	EXPECT_STREQ("", timing_problems(&status, 3000));
	EXPECT_NE(NULL, strstr(bytes_text(&noted), "3 scheduled events whose time made no sense"));
}

TEST_HARNESS_MAIN
