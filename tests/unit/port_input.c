// SPDX-License-Identifier: GPL-2.0-or-later
/* MIDI IN as readers get it, in simulated time. */
#include "tests/lib/harness.h"
#include "tests/unit/lib/line.h"

FIXTURE(input) {
	struct line *line;
};

FIXTURE_SETUP(input)
{
	self->line = line_new(MIDI_LINE_DIN, 31250);
}

FIXTURE_TEARDOWN(input)
{
	line_free(self->line);
}

#define EXPECT_READ(received, read) do {			\
	line_receive(self->line, received);			\
	EXPECT_STREQ(read, line_take(&self->line->in));		\
} while (0)

#define EXPECT_RELEASED(received, read) do {			\
	line_receive(self->line, "FE " received);		\
	line_take(&self->line->in);				\
	line_settle(self->line);				\
	EXPECT_STREQ(read, line_take(&self->line->in));		\
} while (0)

TEST_F(input, messages_get_their_status_back)
{
	EXPECT_READ("90 3C 7F 3E 7F C1 05 06", "90 3C 7F 90 3E 7F C1 05 C1 06");
}

TEST_F(input, real_time_bytes_come_out_of_any_message)
{
	EXPECT_READ("90 F8 3C FA 7F 3D FC 00", "F8 FA 90 3C 7F FC 90 3D 00");
	EXPECT_READ("F0 01 F8 02 F7", "F0 01 F8 02 F7");
}

TEST_F(input, system_common_and_reset_end_running_status)
{
	EXPECT_READ("90 3C 7F F3 01 3D 7F", "90 3C 7F F3 01");
	EXPECT_READ("90 3C 7F FF 3D 7F", "90 3C 7F FF");
	EXPECT_READ("90 3C 7F F5 3D 7F", "90 3C 7F");
	EXPECT_READ("90 3C 7F F9 FD 3D 7F", "90 3C 7F 90 3D 7F");
}

TEST_F(input, a_sysex_that_another_status_ends_gets_its_f7)
{
	EXPECT_READ("F0 01 90 3C 7F", "F0 01 F7 90 3C 7F");
	EXPECT_READ("F0 01 F0 02 F6 F7", "F0 01 F7 F0 02 F7 F6");
}

TEST_F(input, a_line_error_is_counted_and_abandons_its_message)
{
	EXPECT_READ("90 3C", "");
	midi_line_receive_error(&self->line->computer.line, MIDI_ERROR_FRAMING, self->line->now_ns);
	EXPECT_READ("3E 7F 80 3C 00 F0 01", "80 3C 00 F0 01");
	midi_line_receive_error(&self->line->computer.line, MIDI_ERROR_BREAK, self->line->now_ns);
	EXPECT_READ("02 F7", "F7");
	EXPECT_EQ(1, self->line->computer.port.counters.framing_errors);
	EXPECT_EQ(1, self->line->computer.port.counters.breaks);
}

TEST_F(input, silence_is_normal_without_active_sensing)
{
	EXPECT_READ("90 3C 7F", "90 3C 7F");
	EXPECT_EQ(MIDI_NEVER, self->line->deadline_ns);
}

TEST_F(input, notes_end_330_ms_after_the_last_byte_of_any_kind)
{
	EXPECT_READ("FE 90 3C 7F", "90 3C 7F");
	line_run(self->line, MIDI_MS(329));
	EXPECT_READ("F9", "");
	line_run(self->line, MIDI_MS(330) - 1);
	EXPECT_EQ(0, self->line->in.length);
	line_run(self->line, 1);
	EXPECT_STREQ("80 3C 40", line_take(&self->line->in));
	EXPECT_TRUE(self->line->computer.port.input.sensing_lost);
	EXPECT_EQ(1, self->line->computer.port.counters.sensing_losses);
	EXPECT_READ("90 3D 7F", "90 3D 7F");
	EXPECT_EQ(MIDI_NEVER, self->line->deadline_ns);
}

TEST_F(input, a_sensing_loss_ends_exactly_what_is_held)
{
	EXPECT_RELEASED("90 00 01 3C 7F 3C 00 3D 7F 80 3D 00 9F 7F 7F", "80 00 40 8F 7F 40");
	EXPECT_RELEASED("B1 40 40 42 3F 45 7F 07 7F B2 42 7F", "B1 40 00 B1 45 00 B2 42 00");
	EXPECT_RELEASED("90 3C 7F 91 3C 7F B0 40 7F 7B 00", "B0 40 00 81 3C 40");
	EXPECT_RELEASED("90 3C 7F B0 40 7F 79 00 7A 00", "80 3C 40");
	EXPECT_RELEASED("90 3C 7F B0 40 7F FF", "");
	EXPECT_RELEASED("90 3C 7F F0 01", "F7 80 3C 40");
}

TEST_F(input, a_sensing_sender_may_pause_inside_a_dump)
{
	EXPECT_READ("FE F0 01", "F0 01");
	line_run(self->line, MIDI_MS(3000));
	EXPECT_READ("02 F7 90 3C 7F F0 03", "02 F7 90 3C 7F F0 03");
	line_run(self->line, MIDI_MS(700));
	EXPECT_READ("04 F7", "04 F7");
	EXPECT_EQ(0, self->line->computer.port.counters.sensing_losses);
}

TEST_F(input, notes_end_a_second_after_their_sender_went_inside_a_dump)
{
	EXPECT_READ("FE 90 3C 7F F0 01", "90 3C 7F F0 01");
	line_run(self->line, MIDI_MS(1000));
	EXPECT_STREQ("F7 80 3C 40", line_take(&self->line->in));
}

TEST_F(input, sensing_can_be_passed_on_and_left_unwatched)
{
	self->line->computer.port.settings.pass_sensing = true;
	self->line->computer.port.settings.watch_sensing = false;
	EXPECT_READ("FE", "FE");
	EXPECT_RELEASED("90 3C 7F", "");
	EXPECT_FALSE(self->line->computer.port.input.sensing_lost);
}

TEST_F(input, a_resume_ends_what_was_under_way_before_the_sleep)
{
	EXPECT_READ("93 3C 7F F0 01", "93 3C 7F F0 01");
	midi_line_finish(&self->line->computer.line, self->line->now_ns);
	midi_line_resume(&self->line->computer.line, self->line->now_ns);
	EXPECT_READ("08 09 F7", "F7 83 3C 40");
}

TEST_F(input, an_unplug_ends_the_notes_held)
{
	EXPECT_READ("93 3C 7F", "93 3C 7F");
	computer_unplug(&self->line->computer, self->line->now_ns);
	EXPECT_READ("93 3D 7F", "83 3C 40");
}

static void hold_every_key(struct line *line)
{
	for (int i = 0; i < MIDI_CHANNELS * MIDI_NOTES; i++)
		computer_receive(&line->computer, (u8[]){ 0x90 | i / 128, i % 128, 1 }, 3,
				 line->now_ns);
	line->in.length = 0;
}

TEST_F(input, every_key_is_ended_a_few_in_each_run)
{
	hold_every_key(self->line);
	computer_unplug(&self->line->computer, self->line->now_ns);
	line_run(self->line, 0);
	EXPECT_EQ(3 * MIDI_INPUT_DELIVERIES, self->line->in.length);
	line_run(self->line, MIDI_MS(30));
	ASSERT_EQ(3 * MIDI_CHANNELS * MIDI_NOTES, self->line->in.length);
	for (int i = 0; i < MIDI_CHANNELS * MIDI_NOTES; i++)
		ASSERT_EQ(0, memcmp(self->line->in.bytes + 3 * i, (u8[]){ 0x80 | i / 128, i % 128 }, 2));
}

TEST_F(input, a_key_that_comes_while_the_others_are_being_ended_sounds_on)
{
	struct line_log *in = &self->line->in;

	hold_every_key(self->line);
	line_receive(self->line, "FE");
	line_run(self->line, MIDI_MS(331));
	ASSERT_LT(in->length, 3 * MIDI_CHANNELS * MIDI_NOTES);
	line_receive(self->line, "9F 7F 55");
	ASSERT_EQ(3 * MIDI_CHANNELS * MIDI_NOTES + 3, in->length);
	EXPECT_EQ(0, memcmp(in->bytes + in->length - 6, "\x8f\x7f\x40\x9f\x7f\x55", 6));
}

TEST_F(input, a_line_that_is_paused_loses_no_sender)
{
	EXPECT_READ("FE", "");
	midi_line_finish(&self->line->computer.line, self->line->now_ns);
	midi_line_pause(&self->line->computer.line);
	line_run(self->line, MIDI_MS(1000));
	EXPECT_EQ(0, self->line->computer.port.counters.sensing_losses);
}

TEST_F(input, bytes_that_only_waited_to_be_read_are_no_silence)
{
	EXPECT_READ("FE 90 3C 7F F0 01", "90 3C 7F F0 01");
	self->line->starved = true;
	line_run(self->line, MIDI_MS(1500));
	self->line->starved = false;
	line_run(self->line, MIDI_MS(9));
	EXPECT_READ("02 F7", "02 F7");
	line_run(self->line, MIDI_MS(330) - 1);
	EXPECT_EQ(0, self->line->computer.port.counters.sensing_losses);
	line_run(self->line, 1);
	EXPECT_STREQ("80 3C 40", line_take(&self->line->in));
}

TEST_HARNESS_MAIN
