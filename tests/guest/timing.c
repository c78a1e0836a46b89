// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The steady control, and `dinmidi latency`. tests/bench/targets.c has the exact figures.
 *
 * needs: atmega16 uno ft232 serdev uart monitor
 */
#include <cjson/cJSON.h>

#include "tests/guest/lib/fixture.h"

RIG_FIXTURE(steady);
RIG_VARIANT(steady, atmega16);
RIG_VARIANT(steady, uno);

static bool is_steady(int card)
{
	return card_status(card).state & DINMIDI_STATE_STEADY;
}

TEST_F(steady, the_control_turns_it_on_and_off_and_programs_see_the_same_bytes)
{
	int reader = card_reader(self->card), writer = card_writer(self->card);
	const char *messages = EVERY_CHANNEL_MESSAGE " f0 7d 01 02 03 04 05 06 f7 f3 04 fa";

	ASSERT_FALSE(control_get(self->card, DINMIDI_CTL_STEADY));
	ASSERT_FALSE(is_steady(self->card));
	control_set(self->card, DINMIDI_CTL_STEADY, true);
	ASSERT_TRUE(WAIT_FOR(is_steady(self->card), 40000));

	for (int i = 0; i < 2; i++) {
		put_hex(writer, messages);
		EXPECT_TRUE(expect_sent(&self->rig, messages));
		put_hex(self->wire, messages);
		EXPECT_TRUE(expect_hex(reader, messages));
		control_set(self->card, DINMIDI_CTL_STEADY, false);
		EXPECT_FALSE(is_steady(self->card));
	}
	EXPECT_EQ(0, card_counter(self->card, "out_lost"));
}

RIG_FIXTURE(latency);
RIG_VARIANT(latency, din);

/* A cable that holds each note for @hold_ms, adds a clock, and loses the note numbered @lose. */
static void plug_cable(int wire, int hold_ms, int lose)
{
	struct bytes note = {};

	if (child_fork())
		return;
	for (int number = 0; get_until(wire, &note, 3); number++, note.length = 0) {
		put_hex(wire, "f8");
		sleep_ms(hold_ms);
		if (number != lose)
			put_bytes(wire, note);
	}
	_exit(0);
}

static char *run_latency(const char *options)
{
	return shell_output("dinmidi latency %s; echo exit $?", options);
}

static long number_in(const cJSON *json, const char *key)
{
	return cJSON_GetNumberValue(cJSON_GetObjectItem(json, key));
}

TEST_F(latency, it_measures_the_delay_of_the_cable)
{
	const cJSON *json, *bin;
	long counted = 0;
	char *output;

	plug_cable(self->wire, 50, -1);
	output = run_latency("--count 21 --json");
	ASSERT_TRUE(expect_text(output, "exit 0"));
	json = cJSON_Parse(output);
	ASSERT_NE(NULL, json);
	EXPECT_EQ(21, number_in(json, "count"));
	EXPECT_LE(50000, number_in(json, "min_us"));
	EXPECT_LE(number_in(json, "min_us"), number_in(json, "median_us"));
	EXPECT_GT(1000 * patient_ms(250), number_in(json, "median_us"));
	EXPECT_LE(number_in(json, "median_us"), number_in(json, "max_us"));
	cJSON_ArrayForEach(bin, cJSON_GetObjectItem(json, "histogram"))
		counted += number_in(bin, "count");
	EXPECT_EQ(21, counted);
}

TEST_F(latency, a_lost_note_is_reported_beside_the_histogram)
{
	char *output;

	plug_cable(self->wire, 0, 3);
	output = run_latency("--count 10");
	EXPECT_TRUE(expect_text(output, "9 notes came back, 1 did not"));
	EXPECT_TRUE(expect_text(output, "#"));
	EXPECT_TRUE(expect_text(output, "99th percentile"));
	EXPECT_TRUE(expect_text(output, "exit 9"));
}

TEST_F(latency, with_no_cable_it_says_what_to_plug_in)
{
	char *output = run_latency("");

	EXPECT_TRUE(expect_text(output, "join MIDI OUT"));
	EXPECT_TRUE(expect_text(output, "exit 3"));
	EXPECT_TRUE(expect_only(self->wire, "80 00 40 81 00 40 82 00 40"));
}

TEST_F(latency, it_refuses_soft_thru_and_a_count_over_the_limit)
{
	EXPECT_TRUE(expect_text(run_latency("--count 1000001"), "exit 2"));
	control_set(self->card, DINMIDI_CTL_SOFT_THRU, true);
	EXPECT_TRUE(expect_text(run_latency(""), "soft thru"));
	EXPECT_TRUE(expect_only(self->wire, ""));
}

TEST_HARNESS_MAIN
