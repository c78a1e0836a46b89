// SPDX-License-Identifier: GPL-2.0-or-later
/* A port's delay, and output that is due later, in simulated time. */
#include "tests/unit/lib/output_fixture.h"

#define BYTE_NS		MIDI_US(MIDI_BYTE_US)

static void write_due(struct line *line, unsigned int writer, const char *hex, u64 due_ns)
{
	u8 bytes[16];

	computer_write(&line->computer, writer, bytes, line_from_hex(hex, bytes), due_ns);
	line_run(line, 0);
}

TEST_F(output, notes_and_clocks_are_all_held_back_by_the_delay_to_within_20_us)
{
	u64 written_ns[400];

	self->port->settings.delay_us = 300000;
	self->port->settings.running_status = false;
	for (int i = 0; i < 400; i++) {
		written_ns[i] = self->line->now_ns;
		WRITE(i % 3 == 0, i % 2 ? "F8" : "90 3C 40");
		line_run(self->line, MIDI_US(1300 + i * 37 % 500));
	}
	line_settle(self->line);
	ASSERT_EQ(800, self->out->length);
	for (int i = 0; i < 400; i++) {
		size_t at = i / 2 * 4 + i % 2 * 3;

		ASSERT_EQ(i % 2 ? 0xf8 : 0x90, self->out->bytes[at]);
		ASSERT_GE(MIDI_US(20), written_ns[i] + MIDI_MS(300) + BYTE_NS - self->out->times_ns[at]);
	}
}

TEST_F(output, a_held_clock_passes_a_dump_at_its_own_time_and_no_sooner)
{
	u64 due_ns;

	self->port->settings.delay_us = 50000;
	line_write_sysex(self->line, 0, 1000, true);
	RUN_MS(100);
	due_ns = self->line->now_ns + MIDI_MS(50);
	WRITE(0, "F8");
	line_settle(self->line);
	EXPECT_LE(due_ns + BYTE_NS, self->out->times_ns[line_find(self->out, 0xf8)]);
	EXPECT_GE(due_ns + UART_AHEAD_NS + BYTE_NS, self->out->times_ns[line_find(self->out, 0xf8)]);
}

TEST_F(output, bytes_that_only_wait_out_the_delay_keep_times_of_their_own)
{
	struct midi_block *block;

	self->port->settings.delay_us = 300000;
	for (int i = 0; i < 290; i++) {
		WRITE(0, "90 3C 40");
		RUN_MS(1);
	}
	block = computer_blocks(&self->line->computer, (const u8 *)"\x90\x3c\x40", 3, 3,
				self->line->now_ns);
	EXPECT_FALSE(midi_writer_may_gather(WRITER(0), block));
	self->port->settings.delay_us = 0;
	line_run(self->line, 0);
	EXPECT_TRUE(midi_writer_may_gather(WRITER(0), block));
	midi_writer_append(WRITER(0), block);
}

TEST_F(output, a_librarians_sysex_goes_at_once_and_a_songs_keeps_its_place_in_the_music)
{
	self->port->settings.delay_us = 300000;
	WRITE(0, "F0 7E 00 7F 00 F7");
	WRITE(1, "90 3C 40");
	RUN_MS(100);
	EXPECT_STREQ("F0 7E 00 7F 00 F7", line_take(self->out));
	WRITE(1, "F0 7D F7");
	RUN_MS(290);
	EXPECT_STREQ("90 3C 40", line_take(self->out));
	RUN_MS(20);
	EXPECT_STREQ("F0 7D F7", line_take(self->out));
}

TEST_F(output, a_stalled_sysex_is_ended_though_its_writer_always_has_a_delayed_clock_waiting)
{
	self->port->settings.delay_us = 30000;
	WRITE(0, "F0 7D 01");
	WRITE(1, "C0 05");
	for (int i = 0; i < 55; i++) {
		WRITE(0, "F8");
		RUN_MS(20);
		if (i == 48)
			EXPECT_FALSE(memchr(self->out->bytes, 0xc0, self->out->length));
	}
	EXPECT_TRUE(memchr(self->out->bytes, 0xc0, self->out->length));
	EXPECT_EQ(1, self->port->counters.sysex_cut);
}

TEST_F(output, a_shorter_delay_keeps_the_order)
{
	self->port->settings.delay_us = 300000;
	WRITE(0, "90 3C 40");
	RUN_MS(10);
	self->port->settings.delay_us = 0;
	WRITE(0, "3C 00");
	RUN_MS(5);
	EXPECT_STREQ("90 3C 40 3C 00", line_take(self->out));
}

TEST_F(output, a_panic_does_not_wait_for_the_delay_and_drops_the_held_notes)
{
	self->port->settings.delay_us = 300000;
	WRITE(0, "90 3C 40");
	RUN_MS(310);
	WRITE(0, "90 3E 40");
	midi_output_panic(&self->port->output, 0, self->line->now_ns);
	RUN_MS(5);
	EXPECT_STREQ("90 3C 40 80 3C 40", line_take(self->out));
	line_settle(self->line);
	EXPECT_STREQ("", line_take(self->out));
}

TEST_F(output, a_message_that_is_due_later_holds_back_its_own_writer_and_no_other)
{
	u64 now_ns = self->line->now_ns;

	write_due(self->line, 0, "C0 01", now_ns + MIDI_MS(1));
	write_due(self->line, 0, "C1 02", now_ns);
	write_due(self->line, 1, "C2 03", now_ns);
	line_settle(self->line);
	EXPECT_EQ(now_ns + MIDI_MS(1) + BYTE_NS, self->out->times_ns[2]);
	EXPECT_STREQ("C2 03 C0 01 C1 02", line_take(self->out));
}

TEST_HARNESS_MAIN
