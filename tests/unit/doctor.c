// SPDX-License-Identifier: GPL-2.0-or-later
/* What doctor makes of a card's status. tests/guest/doctor.sh has the other checks. */
#include "cli/doctor/doctor_card.c"

#include "tests/lib/harness.h"
#include "util/bytes.h"

#define UP(in_mode) .mode = DINMIDI_MODE_##in_mode, .state = DINMIDI_STATE_CONNECTED

static struct bytes found;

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

TEST_HARNESS_MAIN
