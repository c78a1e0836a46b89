// SPDX-License-Identifier: GPL-2.0-or-later
/* MIDI OUT of a plain UART: merging, order and pace, in simulated time. */
#include "tests/unit/lib/output_fixture.h"

#define BYTE_NS MIDI_US(320)

#define EXPECT_WIRE(hex) do {				\
	RUN_MS(50);					\
	EXPECT_STREQ(hex, line_take(self->out));	\
} while (0)

/* Leaves out the zeros that line_write_sysex() makes. */
static const char *take_without_zeros(struct line_log *log)
{
	size_t kept = 0, i;

	for (i = 0; i < log->length; i++)
		if (log->bytes[i])
			log->bytes[kept++] = log->bytes[i];
	log->length = kept;
	return line_take(log);
}

TEST_F(output, the_status_is_left_out_until_something_ends_it)
{
	WRITE(0, "90 3C 7F 90 3D 7F F8 90 3E 7F");
	EXPECT_WIRE("F8 90 3C 7F 3D 7F 3E 7F");
	WRITE(0, "3F 7F F0 F7 90 01 01 F6 90 02 02 FF 90 03 03");
	EXPECT_WIRE("3F 7F F0 F7 90 01 01 F6 90 02 02 FF 90 03 03");
	RUN_MS(200);
	WRITE(0, "04 04");
	EXPECT_WIRE("90 04 04");
}

TEST_F(output, each_writer_has_its_own_running_status)
{
	WRITE(0, "90 3C 7F 3D");
	WRITE(1, "B0 07 10");
	WRITE(0, "7F");
	RUN_MS(5);
	WRITE(1, "07 11");
	EXPECT_WIRE("90 3C 7F B0 07 10 90 3D 7F B0 07 11");
}

TEST_F(output, a_dump_fills_the_wire_with_at_most_2_ms_in_the_tty)
{
	u64 start_ns = self->line->now_ns;

	self->line->late_ns = MIDI_US(500);
	line_write_sysex(self->line, 0, 104016, true);
	line_settle(self->line);
	ASSERT_EQ(104016, self->out->length);
	EXPECT_EQ(104016 * BYTE_NS, self->out->times_ns[104015] - start_ns);
	EXPECT_LE(self->line->most_in_tty * BYTE_NS, MIDI_MS(2));
	EXPECT_EQ(104016, self->port->counters.out_bytes);
}

TEST_F(output, a_slow_uart_builds_up_no_backlog)
{
	self->line->byte_ns = BYTE_NS * 101 / 100;
	line_write_sysex(self->line, 0, 20000, true);
	line_settle(self->line);
	EXPECT_EQ(20000, self->out->length);
	EXPECT_LE(self->line->most_in_tty * BYTE_NS, MIDI_MS(2));
}

TEST_F(output, a_writer_is_done_when_its_last_stop_bit_ends)
{
	line_write_sysex(self->line, 0, 100, true);
	line_run(self->line, 100 * BYTE_NS - 1);
	EXPECT_NE(0, UNPLAYED(0));
	line_run(self->line, 1);
	EXPECT_EQ(0, UNPLAYED(0));
	EXPECT_EQ(MIDI_NEVER, self->line->deadline_ns);
}

TEST_F(output, a_clock_passes_any_writers_dump_within_2_ms)
{
	unsigned int i;

	line_write_sysex(self->line, 0, 4000, true);
	for (i = 0; i < 100; i++) {
		u64 written_ns = self->line->now_ns;
		size_t at;

		WRITE(i % 2, "F8");
		line_run(self->line, MIDI_US(7013));
		at = line_find(self->out, 0xf8);
		ASSERT_LT(at, self->out->length);
		EXPECT_LE(self->out->times_ns[at] - BYTE_NS - written_ns, MIDI_MS(2));
		self->out->bytes[at] = 0;
	}
	line_settle(self->line);
	EXPECT_EQ(4100, self->out->length);
}

TEST_F(output, start_passes_nothing_of_its_writer_and_clocks_do_not_pass_it)
{
	line_write_sysex(self->line, 0, 100, true);
	WRITE(0, "F8 F2 01 02 FB F8 F8 FC F8 FF F8");
	line_settle(self->line);
	EXPECT_STREQ("F0 F8 F7 F2 01 02 FB F8 F8 FC F8 FF F8", take_without_zeros(self->out));
}

TEST_F(output, start_passes_the_dump_of_another_writer)
{
	line_write_sysex(self->line, 0, 1000, true);
	WRITE(1, "FA F8 F2 01 02 FB F8");
	line_settle(self->line);
	EXPECT_STREQ("F0 FA F8 F7 F2 01 02 FB F8", take_without_zeros(self->out));
}

TEST_F(output, clocks_pass_a_dump_again_once_the_start_before_it_has_left)
{
	WRITE(0, "F2 01 02 F3 01 F3 02 FA");
	line_write_sysex(self->line, 0, 1000, true);
	WRITE(0, "F8");
	line_settle(self->line);
	EXPECT_LT(line_find(self->out, 0xf8), 20);
	EXPECT_LT(line_find(self->out, 0xfa), line_find(self->out, 0xf8));
}

TEST_F(output, all_waiting_notes_go_between_two_messages_of_a_dump)
{
	line_write_sysex(self->line, 0, 300, true);
	line_write_sysex(self->line, 0, 300, true);
	WRITE(1, "90 01 01 02 02 03 03 04 04");
	line_settle(self->line);
	EXPECT_STREQ("F0 F7 90 01 01 02 02 03 03 04 04 F0 F7", take_without_zeros(self->out));
}

TEST_F(output, busy_writers_share_the_wire_evenly)
{
	size_t counts[3] = { }, i;
	u8 writer;

	/* What a writer sent while it was alone does not count against it. */
	line_write_sysex(self->line, 0, 5000, true);
	line_settle(self->line);
	self->out->length = 0;
	for (writer = 0; writer < 3; writer++)
		for (i = 0; i < 1000; i++)
			line_write_bytes(self->line, writer, (u8[]){ 0xb0 + writer, 1, 1 }, 3);
	RUN_MS(960);
	for (i = 0; i < self->out->length; i++)
		if (self->out->bytes[i] >= 0xb0)
			counts[self->out->bytes[i] - 0xb0]++;
	for (writer = 0; writer < 3; writer++)
		EXPECT_GE(counts[writer], 325);
}

TEST_F(output, what_a_closed_writer_left_goes_before_a_later_writer)
{
	line_write_sysex(self->line, 0, 100, true);
	WRITE(1, "C0 01 02 03");
	CLOSE(1);
	WRITE(2, "C1 04");
	EXPECT_TRUE(midi_output_waits(&self->port->output, WRITER(2)));
	line_settle(self->line);
	EXPECT_STREQ("F0 F7 C0 01 02 03 C1 04", take_without_zeros(self->out));
	EXPECT_EQ(2, self->line->computer.live_writers);
}

TEST_F(output, continue_waits_for_the_song_position_of_a_writer_that_closed_before)
{
	line_write_sysex(self->line, 0, 100, true);
	WRITE(1, "F2 10 01");
	CLOSE(1);
	WRITE(2, "F8 FB");
	line_settle(self->line);
	EXPECT_STREQ("F0 F8 F7 F2 10 01 FB", take_without_zeros(self->out));
}

TEST_F(output, start_passes_the_dump_of_a_writer_that_has_closed)
{
	line_write_sysex(self->line, 0, 100, true);
	CLOSE(0);
	WRITE(1, "FA F8");
	line_settle(self->line);
	EXPECT_STREQ("F0 FA F8 F7", take_without_zeros(self->out));
}

TEST_F(output, reset_stays_out_of_the_dump_of_another_writer)
{
	line_write_sysex(self->line, 0, 100, true);
	WRITE(1, "FF");
	line_settle(self->line);
	EXPECT_STREQ("F0 F7 FF", take_without_zeros(self->out));
}

TEST_F(output, a_flood_of_clocks_fills_the_wire_but_starves_nobody)
{
	static u8 clocks[10000];
	u64 start_ns = self->line->now_ns;

	memset(clocks, 0xf8, sizeof(clocks));
	line_write_bytes(self->line, 0, clocks, sizeof(clocks));
	RUN_MS(320);
	WRITE(1, "FA 80 3C 00");
	line_settle(self->line);
	ASSERT_EQ(10004, self->out->length);
	EXPECT_LT(line_find(self->out, 0xfa), 1010);
	EXPECT_LT(line_find(self->out, 0x80), 1015);
	EXPECT_EQ(10004 * BYTE_NS, self->out->times_ns[10003] - start_ns);
}

TEST_F(output, a_tty_that_overstates_its_backlog_delays_no_chord)
{
	self->line->backlog_unit = 1280;
	WRITE(0, "C0 01");
	WRITE(0, "C1 02");
	EXPECT_EQ(4, self->out->length);
}

TEST_F(output, closing_ends_a_sysex_and_leaves_notes_sounding)
{
	WRITE(0, "90 3C 7F F0 01 02");
	CLOSE(0);
	line_settle(self->line);
	EXPECT_WIRE("90 3C 7F F0 01 02 F7");
	EXPECT_EQ(1, self->port->counters.sysex_cut);
}

TEST_F(output, a_sysex_may_stall_until_another_has_waited_and_1_s_has_passed)
{
	WRITE(0, "90 3C 7F F0 01");
	RUN_MS(5000);
	WRITE(0, "02");
	WRITE(1, "C0 05");
	RUN_MS(949);
	EXPECT_WIRE("90 3C 7F F0 01 02");
	EXPECT_WIRE("F7 C0 05");
	WRITE(0, "03 04 F7 C1 06");
	EXPECT_WIRE("C1 06");
}

TEST_F(output, a_stalled_sysex_is_not_ended_for_a_clock_or_a_writer_that_only_closes)
{
	WRITE(0, "F0 01");
	RUN_MS(2000);
	WRITE(1, "F8 FA");
	CLOSE(2);
	RUN_MS(2000);
	WRITE(0, "02 F7");
	EXPECT_WIRE("F0 01 F8 FA 02 F7");
}

TEST_F(output, every_byte_that_waits_for_another_writer_is_counted_and_can_be_dropped)
{
	WRITE(0, "F0 01");
	WRITE(1, "F0 02 03 F7");
	RUN_MS(10);
	EXPECT_EQ(4, midi_output_queued(&self->port->output));
	midi_output_drop(&self->port->output, WRITER(1));
	EXPECT_EQ(4, self->port->counters.out_dropped);
	EXPECT_EQ(0, midi_output_queued(&self->port->output));
}

TEST_F(output, a_drop_does_not_count_a_clock_that_has_passed)
{
	line_write_sysex(self->line, 0, 1000, false);
	WRITE(0, "F8 F8 F7");
	RUN_MS(20);
	midi_output_drop(&self->port->output, WRITER(0));
	line_settle(self->line);
	/* The wire also has the F7 that the drop gave the SysEx. */
	EXPECT_EQ(1003, self->out->length - 1 + self->port->counters.out_dropped);
}

TEST_F(output, a_drop_ends_the_sysex_and_counts_no_loss)
{
	line_write_sysex(self->line, 0, 1000, false);
	midi_output_drop(&self->port->output, WRITER(0));
	WRITE(0, "01 F7 C0 05");
	line_settle(self->line);
	EXPECT_LT(self->out->length, 10);
	EXPECT_STREQ("F0 F7 C0 05", take_without_zeros(self->out));
	EXPECT_EQ(0, self->port->counters.out_lost);
}

TEST_F(output, panic_ends_exactly_what_is_held_after_an_open_sysex)
{
	WRITE(0, "90 3C 7F 3D 7F 3D 00 B1 40 7F F0 01");
	EXPECT_WIRE("90 3C 7F 3D 7F 3D 00 B1 40 7F F0 01");
	midi_output_panic(&self->port->output, 0, self->line->now_ns);
	EXPECT_WIRE("");
	WRITE(0, "F7");
	EXPECT_WIRE("F7 80 3C 40 B1 40 00");
	midi_output_panic(&self->port->output, 0, self->line->now_ns);
	EXPECT_WIRE("");
}

TEST_F(output, an_orderly_end_closes_the_sysex_and_ends_the_notes)
{
	WRITE(0, "90 3C 7F");
	line_write_sysex(self->line, 0, 1000, true);
	midi_line_finish(&self->line->computer.line, self->line->now_ns);
	line_settle(self->line);
	EXPECT_TRUE(midi_output_idle(&self->port->output));
	EXPECT_STREQ("90 3C 7F F0 F7 80 3C 40", take_without_zeros(self->out));
}

TEST_F(output, sent_sensing_leaves_no_gap_over_270_ms_and_stops_when_told)
{
	size_t i;

	self->port->settings.send_sensing = true;
	RUN_MS(1000);
	WRITE(0, "F0 01");
	RUN_MS(1000);
	ASSERT_GE(self->out->length, 8);
	EXPECT_EQ(0xfe, self->out->bytes[0]);
	for (i = 1; i < self->out->length; i++)
		EXPECT_LE(self->out->times_ns[i] - self->out->times_ns[i - 1], MIDI_MS(270));
	EXPECT_LE(self->line->now_ns - self->out->times_ns[i - 1] + MIDI_MS(1), MIDI_MS(270));
	self->port->settings.send_sensing = false;
	RUN_MS(5);
	EXPECT_EQ(MIDI_NEVER, self->line->deadline_ns);
}

TEST_F(output, a_short_stop_of_the_tty_loses_nothing)
{
	self->line->stuck = true;
	WRITE(0, "90 01 01 02 02 03 03 04 04 05 05");
	RUN_MS(4000);
	EXPECT_FALSE(self->port->connected);
	self->line->stuck = false;
	RUN_MS(100);
	EXPECT_WIRE("90 01 01 02 02 90 03 03 04 04 05 05");
	EXPECT_TRUE(self->port->connected);
	EXPECT_EQ(0, self->port->counters.out_lost);
}

TEST_F(output, a_long_stop_is_told_and_leaves_no_note_stuck)
{
	WRITE(0, "90 3C 7F");
	EXPECT_WIRE("90 3C 7F");
	self->line->stuck = true;
	line_write_sysex(self->line, 0, 1000, true);
	WRITE(0, "80 3C 01");
	RUN_MS(5100);
	EXPECT_EQ(0, UNPLAYED(0));
	EXPECT_EQ(1003, self->port->counters.out_lost);
	self->line->stuck = false;
	line_settle(self->line);
	WRITE(0, "3D 02");
	line_settle(self->line);
	EXPECT_STREQ("F0 F7 80 3C 40 3D 02", take_without_zeros(self->out));
}

TEST(serial_mode_keeps_its_speed_and_sends_messages_whole_with_their_status)
{
	struct line *line = line_new(MIDI_LINE_SERIAL, 115200);
	u64 start_ns = line->now_ns;
	size_t at, i;

	for (i = 0; i < 1000; i++)
		line_write(line, 0, "90 3C 7F");
	line_run(line, MIDI_US(10007));
	line_write(line, 1, "F8");
	line_settle(line);
	ASSERT_EQ(3001, line->out.length);
	at = line_find(&line->out, 0xf8);
	EXPECT_LT(at, 150);
	EXPECT_EQ(0, at % 3);
	EXPECT_LE(line->out.times_ns[3000] - start_ns, 3001 * MIDI_MS(10000) / 115200 + MIDI_US(10));
	EXPECT_LE(line->most_in_tty, 23);
	line_free(line);
}

TEST_F(output, all_of_it_waits_until_a_boot_loader_has_gone_and_again_after_a_suspend)
{
	struct midi_line *line = &self->line->computer.line;

	paced_uart_await_sketch(&line->uart, self->line->now_ns);
	for (int round = 0; round < 2; round++) {
		WRITE(0, "F8 90 20 64 80 20 40");
		RUN_MS(1999);
		EXPECT_EQ(0, self->out->length);
		RUN_MS(10);
		EXPECT_STREQ("F8 90 20 64 80 20 40", line_take(self->out));
		midi_line_finish(line, self->line->now_ns);
		midi_line_pause(line);
		midi_line_resume(line, self->line->now_ns);
	}
}

TEST_F(output, real_time_bytes_wait_for_the_end_of_a_pure_sysex)
{
	self->port->settings.pure_sysex = true;
	WRITE(0, "F0 01 02");
	RUN_MS(5);
	WRITE(1, "F8 FA F8");
	RUN_MS(5);
	WRITE(0, "03 F7 F0 04 F7");
	RUN_MS(10);
	EXPECT_STREQ("F0 01 02 03 F7 F8 FA F8 F0 04 F7", line_take(self->out));
}

TEST_F(output, a_pure_sysex_that_stalls_holds_a_clock_for_only_a_second)
{
	self->port->settings.pure_sysex = true;
	WRITE(0, "F0 01");
	RUN_MS(5);
	WRITE(1, "F8");
	RUN_MS(1000);
	EXPECT_STREQ("F0 01 F7 F8", line_take(self->out));
}

TEST_HARNESS_MAIN
