// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The computer's end of the link, against frames spelled out from
 * Documentation/internals/link.md. tests/firmware has it against the real board.
 */
#include "tests/lib/harness.h"
#include "tests/unit/lib/line.h"

#define ALL_SPEEDS 0x0f

FIXTURE(link) {
	struct line *line;
	struct midi_port *port;
};

FIXTURE_SETUP(link)
{
	self->line = line_new(MIDI_LINE_LINK, ALL_SPEEDS);
	self->port = &self->line->computer.port;
	line_run(self->line, 0);
}

FIXTURE_TEARDOWN(link)
{
	line_free(self->line);
}

static void board_says(struct line *line, const char *hex)
{
	u8 body[LINK_BODY_MAX], frame[LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)];
	u8 size = link_frame_encode(frame, body, line_from_hex(hex, body));

	computer_receive(&line->computer, frame, size, line->now_ns);
	line_run(line, 0);
}

/* The bodies of the frames sent since the last call, but for POLLs. */
static const char *frames(struct line *line)
{
	struct link_decoder decoder = { };
	size_t kept = 0, i;

	for (i = 0; i < line->out.length; i++) {
		s8 length = link_frame_decode(&decoder, line->out.bytes[i]);

		if (length <= 0 || decoder.body[0] == LINK_POLL)
			continue;
		memcpy(line->out.bytes + kept, decoder.body, length);
		kept += length;
	}
	line->out.length = kept;
	return line_take(&line->out);
}

/* 500000 baud, 8 data places, 2 real-time places and a window of 64. */
#define WELCOME(nonce) "11 " nonce " 01 02 00 01 08 02 40 01 00 78 0 0 0 0 0 0 0 0 0 0 0"
#define STATUS(next, data, realtime, offset) \
	"12 " next " " data " " realtime " " offset " 00 00 00"

static void connect(struct line *line)
{
	board_says(line, WELCOME("01"));
	board_says(line, STATUS("00", "00", "00", "00"));
	frames(line);
}

#define SAYS(hex)		board_says(self->line, hex)
#define EXPECT_FRAMES(hex)	EXPECT_STREQ(hex, frames(self->line))

TEST(a_frame_has_the_catalogued_crc_and_its_escapes)
{
	u8 frame[LINK_FRAME_SIZE_MAX(9)];

	/* The check value of CRC-16/MCRF4XX is 6F91. */
	ASSERT_EQ(12, link_frame_encode(frame, (const u8 *)"123456789", 9));
	EXPECT_EQ(0, memcmp(frame + 9, "\x91\x6f\xf9", 3));
	link_frame_encode(frame, (const u8 *)"\xf9\xfd", 2);
	EXPECT_EQ(0, memcmp(frame, "\xfd\x79\xfd\x7d", 4));
}

TEST_F(link, only_the_latest_greeting_is_answered)
{
	line_run(self->line, MIDI_MS(250));
	EXPECT_FRAMES("01 44 49 4E 01 01 0F 01 44 49 4E 02 01 0F");
	SAYS(WELCOME("01"));
	EXPECT_EQ(38400, self->line->computer.line.tty.baud);
	SAYS(WELCOME("02"));
	EXPECT_EQ(500000, self->line->computer.line.tty.baud);
	EXPECT_FALSE(self->port->connected);
	SAYS(STATUS("00", "00", "00", "00"));
	EXPECT_TRUE(self->port->connected);
}

TEST_F(link, a_computer_that_speaks_later_versions_takes_the_boards)
{
	struct link *link = &self->line->computer.line.link;

	link->highest_version = 3;
	frames(self->line);
	line_run(self->line, MIDI_MS(250));
	EXPECT_FRAMES("01 44 49 4E 02 03 0F");
	SAYS(WELCOME("02"));
	SAYS(STATUS("00", "00", "00", "00"));
	EXPECT_TRUE(self->port->connected);
	EXPECT_EQ(1, link->board.version);
}

TEST_F(link, a_version_that_was_not_offered_is_refused)
{
	SAYS("11 01 02 02 00 01 08 02 40 01 00 78 0 0 0 0 0 0 0 0 0 0 0");
	SAYS("11 01 00 02 00 01 08 02 40 01 00 78 0 0 0 0 0 0 0 0 0 0 0");
	EXPECT_EQ(38400, self->line->computer.line.tty.baud);
}

TEST_F(link, a_speed_that_does_not_work_is_not_offered_again)
{
	SAYS(WELCOME("01"));
	frames(self->line);
	line_run(self->line, MIDI_MS(900));
	EXPECT_FRAMES("01 44 49 4E 02 01 0B");
	EXPECT_EQ(38400, self->line->computer.line.tty.baud);
}

TEST_F(link, the_board_is_never_sent_more_than_it_has_room_for)
{
	connect(self->line);
	line_write(self->line, 0, "F0 01 02 03 04 05 06 07 08 09 F7");
	line_run(self->line, MIDI_MS(10));
	EXPECT_FRAMES("08 00 F0 01 02 03 08 01 04 05 06 07");
	line_write(self->line, 0, "F8 F8 F8");
	EXPECT_FRAMES("09 02 F8 09 03 F8");
	SAYS(STATUS("04", "02", "01", "00"));
	EXPECT_FRAMES("09 04 F8 08 05 08 09");
}

TEST_F(link, a_tty_that_overstates_its_backlog_gets_every_frame)
{
	connect(self->line);
	self->line->backlog_unit = 1280;
	line_write(self->line, 0, "C0 01");
	line_write(self->line, 0, "C1 02");
	EXPECT_FRAMES("08 00 C0 01 08 01 C1 02");
}

TEST_F(link, a_suspended_link_says_bye_and_greets_afresh)
{
	connect(self->line);
	midi_line_finish(&self->line->computer.line, self->line->now_ns);
	line_run(self->line, MIDI_MS(1000));
	EXPECT_FRAMES("04");
	midi_line_resume(&self->line->computer.line, self->line->now_ns);
	line_run(self->line, 0);
	EXPECT_FRAMES("01 44 49 4E 02 01 0F");
	EXPECT_EQ(38400, self->line->computer.line.tty.baud);
}

TEST_F(link, a_frame_is_sent_again_on_a_reject_and_on_a_status_after_50_ms)
{
	connect(self->line);
	line_write(self->line, 0, "C0 01");
	EXPECT_FRAMES("08 00 C0 01");
	SAYS("13 00 00 00 00 00 00 00");
	SAYS("13 00 00 00 00 00 00 00");
	EXPECT_FRAMES("08 00 C0 01");
	line_run(self->line, MIDI_MS(50));
	SAYS(STATUS("00", "00", "00", "00"));
	EXPECT_FRAMES("08 00 C0 01");
	SAYS(STATUS("01", "00", "00", "00"));
	EXPECT_NE(0, midi_output_unplayed(&self->port->output, self->line->computer.writers[0]));
	SAYS(STATUS("01", "02", "00", "00"));
	EXPECT_EQ(0, midi_output_unplayed(&self->port->output, self->line->computer.writers[0]));
}

TEST_F(link, frames_that_are_held_up_get_no_copies_behind_them)
{
	connect(self->line);
	line_write(self->line, 0, "C0 01");
	line_run(self->line, MIDI_MS(500));
	EXPECT_FRAMES("08 00 C0 01");
}

TEST_F(link, missing_input_is_asked_for_and_none_comes_twice)
{
	connect(self->line);
	SAYS("14 00 00 C0 01");
	SAYS("14 03 00 03");
	EXPECT_FRAMES("03 02 00");
	SAYS("14 01 00 01 02 03");
	EXPECT_STREQ("C0 01 C0 02 C0 03", line_take(&self->line->in));
	SAYS("15 09 00 09 C1 0A");
	EXPECT_STREQ("C1 0A", line_take(&self->line->in));
	EXPECT_EQ(1, self->port->counters.overruns);
}

TEST_F(link, frames_and_fields_of_later_versions_are_passed_over)
{
	connect(self->line);
	SAYS("1F 01 02 03");
	SAYS("34 00 00 C0 01");
	SAYS("16 05 00 0 0 0 0 0 0 0 0 77 77");
	EXPECT_EQ(0, self->line->in.length);
	EXPECT_EQ(0, self->port->counters.link_errors);
	EXPECT_EQ(5, self->port->counters.framing_errors);
}

TEST_F(link, a_board_that_reports_what_was_never_sent_is_given_up)
{
	int i;

	connect(self->line);
	for (i = 0; i < 10; i++) {
		SAYS(STATUS("00", "05", "00", "00"));
		line_run(self->line, MIDI_MS(100));
	}
	EXPECT_EQ(0, self->port->counters.out_bytes);
	EXPECT_EQ(1, self->port->counters.link_losses);
}

TEST_F(link, a_false_gap_does_not_leave_the_input_dead)
{
	int i;

	connect(self->line);
	SAYS("15 00 70 01");
	for (i = 0; i < 10; i++) {
		SAYS(STATUS("00", "00", "00", "00"));
		line_run(self->line, MIDI_MS(100));
	}
	EXPECT_EQ(1, self->port->counters.link_losses);
}

TEST_F(link, a_computer_that_stood_still_does_not_blame_the_board)
{
	connect(self->line);
	self->line->now_ns += MIDI_MS(900);
	line_run(self->line, 0);
	EXPECT_TRUE(self->port->connected);
}

TEST_F(link, a_note_off_lost_with_the_board_is_made_good)
{
	connect(self->line);
	SAYS("14 00 00 95 10 7F");
	line_write(self->line, 0, "90 3C 7F");
	SAYS(STATUS("01", "03", "00", "03"));
	line_write(self->line, 0, "3C 00 F0 01 02 03 04 05 06 07 08 F7 C0 01");
	line_run(self->line, MIDI_MS(900));
	EXPECT_STREQ("95 10 7F 85 10 40", line_take(&self->line->in));
	EXPECT_EQ(12, self->port->counters.out_lost);

	SAYS(WELCOME("02"));
	frames(self->line);
	SAYS(STATUS("00", "00", "00", "00"));
	EXPECT_FRAMES("08 00 F7 80 3C 40 C0 01");
}

TEST_F(link, a_board_whose_frames_only_wait_to_be_read_is_not_given_up)
{
	connect(self->line);
	self->line->starved = true;
	line_run(self->line, MIDI_MS(2000));
	self->line->starved = false;
	SAYS(STATUS("00", "00", "00", "00"));
	line_run(self->line, MIDI_MS(799));
	EXPECT_EQ(0, self->port->counters.link_losses);
	line_run(self->line, MIDI_MS(1));
	EXPECT_EQ(1, self->port->counters.link_losses);
}

TEST_HARNESS_MAIN
