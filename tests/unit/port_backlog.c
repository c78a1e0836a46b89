// SPDX-License-Identifier: GPL-2.0-or-later
/* Long queues and many writers: one run does only a bounded share of the work, and none is lost. */
#include "tests/unit/lib/output_fixture.h"

TEST_F(output, bytes_that_make_no_message_are_read_through_in_stretches)
{
	static const u8 junk[100000];
	size_t length;

	line_write_bytes(self->line, 0, junk, sizeof(junk));
	EXPECT_GT(WRITER(0)->queued, sizeof(junk) - 4096);
	line_settle(self->line);
	for (length = 1; length < 2000; length++) {
		u8 bytes[2001] = { [0] = 0xf4 };

		bytes[length] = 0xf6;
		line_write_bytes(self->line, 0, bytes, length + 1);
		line_settle(self->line);
		ASSERT_STREQ("F6", line_take(self->out));
	}
}

static bool may_gather(struct line *line, const char *hex)
{
	u8 bytes[8];
	struct midi_block *block = computer_blocks(&line->computer, bytes, line_from_hex(hex, bytes),
						   sizeof(bytes), line->now_ns);
	bool may = midi_writer_may_gather(line->computer.writers[0], block);

	midi_writer_append(line->computer.writers[0], block);
	return may;
}

TEST_F(output, only_bytes_that_cannot_be_on_time_may_lose_their_time)
{
	WRITE(0, "90 01 01 02 02 03 03 04 04 05 05");
	EXPECT_FALSE(may_gather(self->line, "06 06"));
	line_write_sysex(self->line, 0, 1000, false);
	EXPECT_TRUE(may_gather(self->line, "01 02 03"));
	EXPECT_FALSE(may_gather(self->line, "F8"));
	for (int i = 0; i < 100; i++)
		may_gather(self->line, "F8");
	EXPECT_TRUE(may_gather(self->line, "F8"));
	RUN_MS(150);
	EXPECT_FALSE(may_gather(self->line, "F8"));
	midi_writer_break(WRITER(0));
	EXPECT_FALSE(may_gather(self->line, "01"));
}

TEST_F(output, a_sysex_cannot_be_continued_while_its_rest_is_still_being_thrown_away)
{
	line_write_sysex(self->line, 0, 100000, false);
	EXPECT_TRUE(midi_writer_may_continue_sysex(WRITER(0), 100000));
	midi_output_lost(&self->port->output);
	RUN_MS(1);
	ASSERT_NE(0, WRITER(0)->queued);
	EXPECT_FALSE(midi_writer_may_continue_sysex(WRITER(0), 100000));
	WRITE(0, "F0 01");
	EXPECT_TRUE(midi_writer_may_continue_sysex(WRITER(0), 2));
}

TEST_F(output, a_clock_behind_the_largest_event_is_found_at_once)
{
	static u8 dump[512 * 1024] = { 0xf0 };

	dump[sizeof(dump) - 1] = 0xf8;
	line_write_bytes(self->line, 0, dump, sizeof(dump));
	EXPECT_EQ(0, line_find(self->out, 0xf8));
}

TEST_F(output, the_search_for_a_clock_goes_on_over_several_runs)
{
	static u8 dump[100000];

	memset(dump, MIDI_FILLER, sizeof(dump));
	memcpy(dump, "\xf0\x01\x02\x03\x04\x05\x06\x07\x08\x09", 10);
	dump[sizeof(dump) - 1] = 0xf8;
	self->line->byte_ns = MIDI_MS(20);
	line_write_bytes(self->line, 0, dump, sizeof(dump));
	EXPECT_NE(NULL, WRITER(0)->scan.block);
	EXPECT_EQ(self->out->length, line_find(self->out, 0xf8));
	RUN_MS(2000);
	EXPECT_EQ(11, self->out->length);
	EXPECT_LT(line_find(self->out, 0xf8), 11);
}

TEST_F(output, writers_of_bytes_that_make_no_message_starve_nobody)
{
	static const u8 junk[16000];
	unsigned int i;

	for (i = 1; i < MIDI_WRITERS_MAX; i++)
		computer_write(&self->line->computer, i, junk, sizeof(junk), self->line->now_ns);
	WRITE(0, "90 3C 7F F8");
	RUN_MS(2);
	EXPECT_STREQ("F8 90 3C 7F", line_take(self->out));
	EXPECT_NE(0, midi_output_queued(&self->port->output));
}

/* Each writer has 1,000 notes in running status, which would be 3,000 bytes with their status. */
static void fill_every_writer(struct line *line)
{
	static u8 notes[2001] = { 0x90 };
	unsigned int i;

	for (i = 0; i < MIDI_WRITERS_MAX; i++)
		computer_write(&line->computer, i, notes, sizeof(notes), line->now_ns);
}

TEST_F(output, an_unplug_with_the_most_writers_counts_every_loss_over_several_runs)
{
	fill_every_writer(self->line);
	computer_unplug(&self->line->computer, self->line->now_ns);
	RUN_MS(0);
	EXPECT_LT(self->port->counters.out_lost, 5000);
	line_settle(self->line);
	EXPECT_EQ(MIDI_WRITERS_MAX * 3000, self->port->counters.out_lost);
	EXPECT_EQ(0, self->line->computer.live_blocks);
}

TEST_F(output, a_discard_that_is_still_under_way_plays_nothing_and_keeps_running_status)
{
	fill_every_writer(self->line);
	midi_line_finish(&self->line->computer.line, self->line->now_ns);
	RUN_MS(0);
	midi_line_resume(&self->line->computer.line, self->line->now_ns);
	WRITE(MIDI_WRITERS_MAX - 1, "3C 7F");
	line_settle(self->line);
	EXPECT_STREQ("90 3C 7F", line_take(self->out));
}

TEST_F(output, the_most_writers_that_all_wait_need_no_timer)
{
	unsigned int i;

	WRITE(0, "F0");
	for (i = 1; i < MIDI_WRITERS_MAX; i++)
		WRITE(i, "C0 01 FA");
	RUN_MS(10);
	self->line->runs = 0;
	RUN_MS(900);
	EXPECT_EQ(1, self->line->runs);
}

TEST_HARNESS_MAIN
