// SPDX-License-Identifier: GPL-2.0-or-later
/* The arithmetic of dinmidi clock. MIDI has 24 pulses to a beat, and so 6 to a sixteenth note. */
#include "tests/lib/harness.h"
#include "cli/clock/metronome.h"
#include "cli/clock/order.h"

#define MS	1000000ULL
#define MINUTE	(60000 * MS)

/* Takes the events before that time, as "STATUS@MILLISECONDS ...". Those for latecomers have a '!'. */
static const char *until_ms(struct metronome *metronome, unsigned int ms)
{
	static char text[4096];
	struct metronome_event event;
	FILE *out = fmemopen(text, sizeof(text), "w");

	fputc(' ', out);
	while (metronome_take(metronome, ms * MS, &event)) {
		fprintf(out, " %s%02X", event.for_latecomers ? "!" : "", event.status);
		if (event.status == 0xf2)
			fprintf(out, "=%u", event.sixteenths);
		fprintf(out, "@%g", (double)event.due_ns / MS);
	}
	fclose(out);
	return text + strspn(text, " ");
}

/* At 125 BPM the pulses are 20 ms apart. The song's first is at 100 ms. */
static struct metronome started(void)
{
	struct metronome metronome;

	metronome_init(&metronome, 125000, 98 * MS);
	metronome_start(&metronome, 98 * MS);
	return metronome;
}

TEST(start_comes_just_ahead_of_the_first_pulse)
{
	struct metronome metronome = started();

	EXPECT_STREQ("FA@98 F8@100 F8@120 F8@140", until_ms(&metronome, 150));
}

/* Each time is checked by multiplying it back, with more bits than the product needs. */
TEST(no_pulse_is_a_nanosecond_off_in_three_hours)
{
	static const uint32_t tempos[] = { 10000, 120500, 133000, 97333, 998999 };

	for (size_t i = 0; i < ARRAY_SIZE(tempos); i++) {
		const unsigned __int128 per_minute = 24ULL * tempos[i];
		struct metronome_event event;
		struct metronome metronome;
		uint64_t count = 0, wrong = 0, first_ns;

		metronome_init(&metronome, tempos[i], 0);
		first_ns = metronome_due_ns(&metronome);
		for (; metronome_take(&metronome, first_ns + 180 * MINUTE, &event); count++)
			wrong += (unsigned __int128)count * MINUTE * 1000 -
				 (event.due_ns - first_ns) * per_minute >= per_minute;
		EXPECT_EQ(0, wrong);
		EXPECT_EQ((180 * 24ULL * tempos[i] + 999) / 1000, count);
	}
}

TEST(a_new_tempo_begins_at_the_next_pulse)
{
	struct metronome metronome = started();

	until_ms(&metronome, 125);
	metronome_set_tempo(&metronome, 250000);
	EXPECT_STREQ("F8@140 F8@150 F8@160", until_ms(&metronome, 165));
	metronome_set_tempo(&metronome, 50000);
	EXPECT_STREQ("F8@170 F8@220", until_ms(&metronome, 230));
}

TEST(stop_is_at_once_and_the_pulses_go_on_in_step)
{
	struct metronome metronome = started();

	until_ms(&metronome, 125);
	metronome_stop(&metronome, 125 * MS);
	EXPECT_TRUE(metronome_is_busy(&metronome));
	EXPECT_STREQ("FC@125 F8@140 F8@160", until_ms(&metronome, 170));
	EXPECT_FALSE(metronome_is_busy(&metronome));
}

TEST(start_waits_for_a_pulse_that_it_can_lead)
{
	struct metronome metronome;

	metronome_init(&metronome, 125000, 98 * MS);
	EXPECT_STREQ("F8@100", until_ms(&metronome, 119));
	metronome_start(&metronome, 119 * MS);
	EXPECT_STREQ("F8@120 FA@138 F8@140", until_ms(&metronome, 150));
}

TEST(start_leads_its_pulse_at_the_fastest_tempo_too)
{
	struct metronome_event events[3];
	struct metronome metronome;

	metronome_init(&metronome, TEMPO_MAX, 0);
	metronome_start(&metronome, 1);
	for (int i = 0; i < 3; i++)
		ASSERT_TRUE(metronome_take(&metronome, MINUTE, &events[i]));
	EXPECT_EQ(0xf8, events[0].status);
	EXPECT_EQ(0xfa, events[1].status);
	EXPECT_EQ(2 * MS, events[2].due_ns - events[1].due_ns);
}

TEST(start_while_playing_stops_first_and_goes_back_to_the_top)
{
	struct metronome metronome = started();

	until_ms(&metronome, 1005);
	metronome_start(&metronome, 1005 * MS);
	EXPECT_STREQ("FC@1005 FA@1018 F8@1020", until_ms(&metronome, 1025));
	metronome_stop(&metronome, 1025 * MS);
	until_ms(&metronome, 1030);
	metronome_continue(&metronome, 1030 * MS);
	EXPECT_STREQ("F2=1@1030", until_ms(&metronome, 1031));
}

TEST(continue_names_the_first_sixteenth_that_was_not_played)
{
	struct metronome metronome = started();

	/* Twelve pulses are two whole sixteenths, and the thirteenth pulse plays the third. */
	until_ms(&metronome, 330);
	metronome_stop(&metronome, 330 * MS);
	until_ms(&metronome, 1005);
	metronome_continue(&metronome, 1005 * MS);
	EXPECT_STREQ("F2=2@1005 F8@1020 F8@1040 FB@1058 F8@1060", until_ms(&metronome, 1065));
	metronome_stop(&metronome, 1065 * MS);
	until_ms(&metronome, 1070);
	metronome_continue(&metronome, 1070 * MS);
	EXPECT_STREQ("F2=3@1070 F8@1080 F8@1100 F8@1120 FB@1138", until_ms(&metronome, 1139));

	/* Six more from there are one sixteenth. */
	until_ms(&metronome, 1250);
	metronome_stop(&metronome, 1250 * MS);
	until_ms(&metronome, 1251);
	metronome_continue(&metronome, 1251 * MS);
	EXPECT_STREQ("F2=4@1251", until_ms(&metronome, 1252));
}

TEST(continue_while_playing_does_nothing)
{
	struct metronome metronome = started();

	until_ms(&metronome, 125);
	metronome_continue(&metronome, 125 * MS);
	EXPECT_STREQ("F8@140 F8@160 F8@180 F8@200", until_ms(&metronome, 210));
}

TEST(the_song_position_starts_again_after_1024_bars)
{
	const uint64_t stop_ns = (90 + 120 * (16384 + 5)) * MS;
	struct metronome metronome = started();
	struct metronome_event event;

	while (metronome_take(&metronome, stop_ns, &event))
		;
	metronome_stop(&metronome, stop_ns);
	ASSERT_TRUE(metronome_take(&metronome, stop_ns + 1, &event));
	metronome_continue(&metronome, stop_ns + 1);
	ASSERT_TRUE(metronome_take(&metronome, stop_ns + 2, &event));
	EXPECT_EQ(5, event.sixteenths);
}

TEST(a_latecomer_joins_at_a_sixteenth_and_the_song_plays_on)
{
	struct metronome metronome = started();

	/* Sixteenth number 3 is at 460 ms. */
	until_ms(&metronome, 325);
	metronome_bring_in(&metronome, 325 * MS);
	EXPECT_STREQ("!FC@325 !F2=3@327 F8@340 F8@360 F8@380 F8@400 F8@420 F8@440 !FB@458 F8@460",
		     until_ms(&metronome, 465));
	metronome_stop(&metronome, 465 * MS);
	until_ms(&metronome, 470);
	metronome_bring_in(&metronome, 470 * MS);
	EXPECT_STREQ("!FC@470 F8@480", until_ms(&metronome, 490));
	metronome_continue(&metronome, 490 * MS);
	EXPECT_STREQ("F2=4@490", until_ms(&metronome, 491));
}

TEST(the_end_drops_a_start_that_waits_and_nothing_follows_its_stop)
{
	struct metronome metronome = started();

	metronome_end(&metronome, 90 * MS);
	EXPECT_STREQ("FC@90", until_ms(&metronome, 5000));
}

TEST(what_is_put_off_keeps_its_spacing)
{
	struct metronome metronome = started();

	metronome_put_off(&metronome, 1000 * MS);
	EXPECT_STREQ("FA@1000 F8@1002 F8@1022", until_ms(&metronome, 1030));
}

/* The tempo that the line gives at 120 BPM, or its kind as a negative number, or 0 if it is refused. */
static long understood(const char *text)
{
	struct order order;
	struct error err;
	char line[64];

	snprintf(line, sizeof(line), "%s", text);
	if (order_parse(line, 120000, &order, &err))
		return 0;
	return order.kind == ORDER_TEMPO ? (long)order.tempo : -(long)order.kind;
}

TEST(orders_and_tempos_are_read_exactly)
{
	EXPECT_EQ(120100, understood("120.1"));
	EXPECT_EQ(97333, understood(" Tempo 97.33300\r"));
	EXPECT_EQ(10000, understood("010"));
	EXPECT_EQ(999000, understood("999."));
	EXPECT_EQ(122000, understood("+2"));
	EXPECT_EQ(119950, understood("tempo -0.05"));
	EXPECT_EQ(-ORDER_START, understood("START"));
	EXPECT_EQ(-ORDER_CONTINUE, understood("\tcontinue "));
}

TEST(other_lines_are_refused)
{
	static const char *const lines[] = {
		"9.999", "999.001", "120.0001", "120,5", "1e2", "0x78", "+", "--2", "-111", "+880",
		"tempo", "120 130", "stop now", "sto", "18446744073709551736",
	};

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++)
		EXPECT_STREQ("refused", understood(lines[i]) ? lines[i] : "refused");
}

TEST_HARNESS_MAIN
