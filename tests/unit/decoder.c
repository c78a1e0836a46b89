// SPDX-License-Identifier: GPL-2.0-or-later
/* The monitor's lines, in simulated time. */
#include "tests/lib/harness.h"
#include "sysex/decode/decoder.h"

static struct bytes lines;
static uint64_t now_us = 1, last_line_us;

static void take_line(struct decoder *decoder, const struct decoded *line)
{
	bytes_printf(&lines, "%s%s", lines.length ? "; " : "", bytes_text(&line->description->text));
	last_line_us = line->time_us;
}

static struct decoder decoder = { .line = take_line };

static void feed(const char *hex)
{
	for (char *end; *hex; hex = end, now_us += MIDI_BYTE_US)
		decoder_feed(&decoder, (uint8_t []){ strtoul(hex, &end, 16) }, 1, now_us);
}

/* The lines since the last call, once @wait_us has passed. */
static const char *seen(uint64_t wait_us)
{
	const char *text;

	now_us += wait_us;
	decoder_run(&decoder, now_us);
	text = bytes_text(&lines);
	lines.length = 0;
	return text;
}

static const char *lines_of(const char *hex)
{
	feed(hex);
	return seen(DECODER_GROUP_US);
}

static void clock_at(double bpm, int beats, int jitter_us)
{
	uint64_t start_us = now_us;
	int i;

	for (i = 0; i < beats * 24; i++)
		decoder_feed(&decoder, (uint8_t []){ MIDI_CLOCK }, 1,
			     start_us + i * 2.5e6 / bpm + rand() % (jitter_us + 1));
	now_us = start_us + i * 2.5e6 / bpm;
}

TEST(running_status_and_velocity_zero_make_a_note_off)
{
	EXPECT_STREQ("ch 1  note on A4 (69) velocity 64; ch 1  note off A4 (69) velocity 64",
		     lines_of("90 45 40 45 00"));
}

TEST(a_registered_parameter_is_one_line)
{
	EXPECT_STREQ("ch 2  registered parameter 0 (pitch bend range) 12 semitones 50 cents",
		     lines_of("B1 65 00 64 00 06 0C 26 32"));
	EXPECT_STREQ("ch 2  registered parameter 0 (pitch bend range) 2 semitones",
		     lines_of("06 02"));
	EXPECT_STREQ("ch 2  registered parameter 1 (fine tuning) -50 cents",
		     lines_of("64 01 06 20 26 00"));
	EXPECT_STREQ("ch 2  registered parameter 2 (coarse tuning) -12 semitones",
		     lines_of("64 02 65 00 06 34"));
	EXPECT_STREQ("ch 2  registered parameter 2 (coarse tuning) up a step", lines_of("60 00"));
}

TEST(data_entry_with_no_parameter_is_a_plain_controller)
{
	EXPECT_STREQ("ch 1  registered parameter none; ch 1  controller 6 (data entry) value 1",
		     lines_of("B0 65 7F 64 7F 06 01"));
	EXPECT_STREQ("ch 1  non registered parameter 136 (MSB 1, LSB 8) value 8193 (MSB 64, LSB 1)",
		     lines_of("63 01 62 08 06 40 26 01"));
	EXPECT_STREQ("ch 2  controller 6 (data entry) value 1", lines_of("B1 06 01"));
	EXPECT_STREQ("ch 1  reset all controllers; ch 1  controller 6 (data entry) value 1",
		     lines_of("B0 79 00 06 01"));
}

TEST(two_halves_make_one_14_bit_value)
{
	EXPECT_STREQ("ch 1  controller pair 7 (volume) value 12801 (MSB 100, LSB 1)",
		     lines_of("B0 07 64 27 01"));
	EXPECT_STREQ("ch 1  controller pair 7 (volume) value 12802 (MSB 100, LSB 2)",
		     lines_of("27 02"));
	EXPECT_STREQ("ch 1  controller 33 (modulation LSB) value 2", lines_of("21 02"));
}

TEST(a_controller_that_waits_keeps_its_place_and_its_time)
{
	uint64_t sent_us;

	feed("B0 07 64");
	sent_us = now_us - MIDI_BYTE_US;
	EXPECT_EQ(sent_us + DECODER_GROUP_US, decoder_run(&decoder, now_us));
	EXPECT_STREQ("ch 1  controller 7 (volume) value 100", seen(DECODER_GROUP_US));
	EXPECT_EQ(sent_us, last_line_us);
	EXPECT_STREQ("ch 1  controller 10 (pan) value 0; start", lines_of("0A 00 FA"));
}

TEST(clock_is_a_tempo_with_a_line_for_each_change)
{
	clock_at(120, 16, 0);
	clock_at(90.5, 16, 0);
	EXPECT_STREQ("clock; clock tempo 120.0 bpm; clock tempo 90.5 bpm", seen(0));
	EXPECT_STREQ("clock ended after 768 messages", seen(DECODER_SILENCE_US));
}

TEST(no_tempo_is_shown_past_1000_beats_a_minute)
{
	clock_at(1001, 16, 0);
	EXPECT_STREQ("clock", seen(0));
	seen(DECODER_SILENCE_US);
	clock_at(1000, 16, 0);
	EXPECT_STREQ("clock; clock tempo 1000.0 bpm", seen(0));
}

TEST(a_millisecond_of_jitter_makes_no_more_lines)
{
	srand(1);
	clock_at(120, 2, 1000);
	EXPECT_NE(NULL, strstr(seen(0), "clock tempo 1"));
	clock_at(120, 200, 1000);
	EXPECT_STREQ("", seen(0));
}

/* Two frames of 01:02:SS:FF at 25 a second. */
static void quarter_frames(int seconds, int frames, bool backwards)
{
	uint8_t nibbles[] = { frames & 15, frames >> 4, seconds & 15, seconds >> 4, 2, 0, 1, 2 };

	for (int i = 0; i < 8; i++, now_us += 10000) {
		int piece = backwards ? 7 - i : i;

		decoder_feed(&decoder, (uint8_t []){ 0xf1, piece << 4 | nibbles[piece] }, 2, now_us);
	}
}

TEST(quarter_frames_are_a_line_a_second)
{
	feed("F1 60 F1 72");
	for (int frame = 20; frame < 60; frame += 2)
		quarter_frames(30 + frame / 25, frame % 25, false);
	EXPECT_STREQ("time code 01:02:30:20 25fps; time code 01:02:31:01 25fps; time code 01:02:32:00 25fps",
		     seen(0));
	EXPECT_STREQ("time code ended 01:02:32:08 25fps after 162 messages",
		     seen(DECODER_SILENCE_US));
	quarter_frames(5, 4, true);
	EXPECT_STREQ("time code 01:02:05:04 25fps (backwards)", seen(0));
}

TEST(active_sensing_shows_its_start_and_its_end)
{
	feed("FE FE FE");
	EXPECT_STREQ("active sensing", seen(DECODER_SILENCE_US / 2));
	EXPECT_STREQ("active sensing ended after 3 messages", seen(DECODER_SILENCE_US));
}

TEST(each_gives_every_message_its_own_line)
{
	decoder.each = true;
	EXPECT_STREQ("clock; clock; ch 1  controller 101 (RPN MSB) value 0; quarter frame 23",
		     lines_of("F8 F8 B0 65 00 F1 23"));
}

TEST(a_sysex_is_whole_around_a_real_time_byte_and_marked_when_cut)
{
	EXPECT_STREQ("stop; gm on (General MIDI on)", lines_of("F0 7E 7F FC 09 01 F7"));
	EXPECT_STREQ("sysex Yamaha, 3 bytes (cut short): F0 43 00; tune request",
		     lines_of("F0 43 00 F6"));
	feed("F0 41");
	decoder_break(&decoder);
	EXPECT_STREQ("sysex Roland, 2 bytes (cut short): F0 41", seen(0));
}

TEST(a_sysex_past_the_limit_is_counted_but_not_kept)
{
	static const uint8_t zeros[DECODER_SYSEX_MAX];

	feed("F0 42");
	decoder_feed(&decoder, zeros, sizeof(zeros), now_us);
	EXPECT_NE(NULL, strstr(lines_of("F7"), "Korg, 1048579 bytes (too long to keep): F0 42 00"));
	EXPECT_EQ(DECODER_SYSEX_MAX, decoder.sysex.length);
}

TEST_HARNESS_MAIN
