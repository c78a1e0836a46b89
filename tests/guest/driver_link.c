// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link when the board, the line or the computer fails.
 *
 * needs: atmega16 uno ft232 serdev uart monitor
 */
#include <sys/ioctl.h>
#include <termios.h>

#include "core/protocol/frame.h"
#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

static bool comes_up(int card, long losses)
{
	return SOON(card_counter(card, "link_losses") >= losses) &&
	       WAIT_FOR(control_get(card, DINMIDI_CTL_CONNECTED), 2 * PATIENCE_MS);
}

static bool moves_a_dump_both_ways(int card, int wire, size_t size)
{
	struct bytes out = test_sysex(size, 1), in = test_sysex(size, 2);
	int reader = card_reader(card), writer = card_writer(card);

	rawmidi_set_buffer(reader, size + 32);
	put_in_background(writer, out);
	put_in_background(wire, in);
	return expect_bytes(wire, out) && expect_bytes(reader, in);
}

/* Opens a board's port as a program would that knows nothing of the link. */
static int open_raw(const char *path)
{
	int tty = MUST(open(path, O_RDWR | O_NOCTTY | O_CLOEXEC));
	struct termios raw;

	MUST(tcgetattr(tty, &raw));
	cfmakeraw(&raw);
	MUST(tcsetattr(tty, TCSANOW, &raw));
	return tty;
}

RIG_FIXTURE(board);
RIG_VARIANT(board, atmega16);
RIG_VARIANT(board, uno);

TEST_F(board, both_directions_run_at_once_with_nothing_lost)
{
	ASSERT_TRUE(moves_a_dump_both_ways(self->card, self->wire, 3000));
	EXPECT_EQ(0, card_counter(self->card, "overruns"));
	EXPECT_EQ(0, card_counter(self->card, "link_overruns"));
}

TEST_F(board, a_reset_ends_the_notes_for_clients_and_the_board_is_picked_up_again)
{
	struct seq_client client = seq_connect(self->card, SEQ_LISTENS);
	int reader = card_reader(self->card);

	put_hex(self->wire, "90 3c 7f b0 40 7f");
	ASSERT_TRUE(seq_expect_hex(&client, "90 3c 7f b0 40 7f"));
	rig_panel(&self->rig, "reset");
	ASSERT_TRUE(seq_expect_hex(&client, "80 3c 40 b0 40 00"));
	ASSERT_TRUE(expect_hex(reader, "90 3c 7f b0 40 7f 80 3c 40 b0 40 00"));
	ASSERT_TRUE(comes_up(self->card, 1));
	ASSERT_TRUE(moves_a_dump_both_ways(self->card, self->wire, 100));
}

TEST_F(board, when_the_computer_falls_silent_the_board_ends_its_notes)
{
	const char *played = "90 3c 7f 90 3e 7f 80 3e 40 b0 40 7f";

	put_hex(card_writer(self->card), played);
	ASSERT_TRUE(expect_sent(&self->rig, played));
	rig_unplug(&self->rig);
	ASSERT_TRUE(expect_sent_only(&self->rig, "80 3c 40 b0 40 00"));
}

RIG_FIXTURE(link);
RIG_VARIANT(link, uno);

TEST_F(link, an_idle_computer_is_not_taken_for_a_silent_one)
{
	put_hex(card_writer(self->card), "90 3c 7f");
	ASSERT_TRUE(expect_hex(self->wire, "90 3c 7f"));
	ASSERT_TRUE(expect_silence(self->wire, LINK_SILENCE_MS + 300));
}

TEST_F(link, a_board_that_is_deaf_for_2_s_gets_what_was_written_meanwhile)
{
	int64_t start_ms = clock_ms();

	rig_detach(&self->rig);
	rig_panel(&self->rig, "reset 2000");
	/* The line has to reach the simulator before the greeting does. */
	sleep_ms(200);
	ASSERT_EQ(0, rig_try_attach(&self->rig, NULL));
	put_hex(card_writer(self->rig.card), "c0 05");
	ASSERT_TRUE(expect_only(self->wire, "c0 05"));
	EXPECT_GE(clock_ms() - start_ms, 1900);
	EXPECT_EQ(0, card_counter(self->rig.card, "out_lost"));
}

TEST_F(link, bytes_that_are_not_frames_never_reach_midi_out)
{
	int tty;

	rig_detach(&self->rig);
	tty = open_raw(self->rig.tty_path);
	put_hex(tty, "41 54 0d 30 20 90 3c 7f f8 f9 08 00 90 3c 7f f9");
	put_bytes(tty, test_sysex(300, 3));
	ASSERT_TRUE(expect_silence(self->wire, 300));
	close(tty);
	ASSERT_EQ(0, rig_try_attach(&self->rig, NULL));
	ASSERT_TRUE(comes_up(self->rig.card, 0));
	ASSERT_TRUE(moves_a_dump_both_ways(self->rig.card, self->wire, 100));
}

/*
 * MIDI IN cannot wait: the board keeps 41 ms of it for a resend, and a guest can stand still for
 * longer. Then the dump must be cut and that counted. tests/firmware/link.c, in simulated time,
 * allows no such loss.
 */
TEST_F(link, a_damaged_line_loses_no_output_and_no_input_in_silence)
{
	size_t size = long_runs() ? 100000 : 4000;
	struct bytes out = test_sysex(size, 5), in = test_sysex(size, 6), got = {};
	int reader = card_reader(self->card);

	rawmidi_set_buffer(reader, size + 32);
	rig_panel(&self->rig, long_runs() ? "noise 10000" : "noise 2000");
	put_in_background(card_writer(self->card), out);
	put_in_background(self->wire, joined(in, hex_bytes("f6")));
	EXPECT_TRUE(expect_bytes(self->wire, out));
	EXPECT_TRUE(get_through(reader, &got, 0xf7));
	rig_panel(&self->rig, "noise 0");

	if (got.length < size) {
		test_note("input was cut after %zu bytes", got.length);
		EXPECT_TRUE(expect_cut_short(in, got));
		EXPECT_GT(card_counter(self->card, "overruns"), 0);
		in = got;
	}
	EXPECT_TRUE(expect_same(in, got));
	EXPECT_TRUE(expect_only(reader, "f6"));
	EXPECT_GT(card_counter(self->card, "link_errors"), 0);
	EXPECT_GT(card_counter(self->card, "resends"), 0);
}

TEST_F(link, a_reset_inside_a_dump_is_told_to_its_sender_and_the_rest_never_becomes_notes)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes dump = test_sysex(8000, 4), got = {};
	long first_piece = dump.length - 10;

	ASSERT_EQ(0, seq_put_hex(&client, "c0 01"));
	ASSERT_TRUE(expect_hex(self->wire, "c0 01"));
	ASSERT_EQ(0, seq_put_sysex(&client, dump.data, first_piece));
	ASSERT_TRUE(get_until(self->wire, &got, 100));
	rig_panel(&self->rig, "reset");
	ASSERT_TRUE(comes_up(self->card, 1));

	EXPECT_EQ(-ECANCELED, seq_put_sysex(&client, dump.data + first_piece, 10));
	ASSERT_EQ(0, seq_put_hex(&client, "c0 02"));
	ASSERT_TRUE(get_through(self->wire, &got, 0xc0));
	ASSERT_TRUE(expect_only(self->wire, "02"));

	/* The reset can cut a byte on the pin. Nothing of the dump may follow the hole. */
	got.length -= 3;
	ASSERT_TRUE(expect_same(part_of(dump, 0, got.length), got));
	EXPECT_LT((long)got.length, first_piece - 2);
	EXPECT_GE(card_counter(self->card, "out_lost"), first_piece - 2 - (long)got.length);
	EXPECT_TRUE(expect_text(kernel_log(), "were lost"));
}

/* Random bytes, or a good frame of a kind that boards send with anything in it. */
static void talk_nonsense(int link, unsigned int *seed)
{
	u8 body[LINK_BODY_MAX], frame[LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)];
	u8 length = 1 + rand_r(seed) % LINK_BODY_MAX;

	for (int i = 0; i < length; i++)
		body[i] = rand_r(seed) % 4 ? rand_r(seed) : rand_r(seed) % 2 * 0xff;
	if (rand_r(seed) % 4) {
		body[0] = LINK_WELCOME + rand_r(seed) % 8;
		put_hex(link, "f9");
		MUST(write(link, frame, link_frame_encode(frame, body, length)));
	} else {
		MUST(write(link, body, length));
	}
}

static void relay(int from, int to)
{
	struct bytes bytes = {};

	if (child_fork())
		return;
	for (; get_some(from, &bytes, SIZE_MAX, -1); bytes.length = 0)
		put_bytes(to, bytes);
	_exit(0);
}

/* Whether a message gets through each way, after whatever is still on its way. */
static bool echoes(int reader, int writer, int wire)
{
	static uint8_t mark[] = { 0xf2, 0x55, 0 };
	struct bytes in, out;

	mark[2] = (mark[2] + 1) & 0x7f;
	MUST(write(writer, mark, sizeof(mark)));
	MUST(write(wire, mark, sizeof(mark)));
	out = get_until_quiet(wire, 200);
	in = get_until_quiet(reader, 200);
	return memmem(out.data, out.length, mark, sizeof(mark)) &&
	       memmem(in.data, in.length, mark, sizeof(mark));
}

TEST(the_port_recovers_from_a_board_that_talks_nonsense)
{
	struct rig board = rig_wire("atmega16"), line = rig_open("link", NULL);
	int tty = open_raw(board.tty_path), reader, writer;
	unsigned int seed = env_number("DINMIDI_SEED", 1);

	relay(tty, line.wire);
	relay(line.wire, tty);
	ASSERT_TRUE(comes_up(line.card, 0));
	reader = card_reader(line.card);
	writer = card_writer(line.card);
	for (int i = 0; i < 1000; i++) {
		talk_nonsense(line.wire, &seed);
		if (i % 10 == 0) {
			put_hex(writer, "f0 7d 01 f7 f8 c0 05");
			sleep_ms(5);
		}
	}
	EXPECT_GT(card_counter(line.card, "link_errors"), 0);

	ASSERT_TRUE(WAIT_FOR(echoes(reader, writer, board.wire), 2 * PATIENCE_MS))
		test_note("%s", card_report(line.card));
	ASSERT_TRUE(moves_a_dump_both_ways(line.card, board.wire, 500));
}

static void relay_all_but_replies(int from, int to)
{
	u8 frame[LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)];
	struct link_decoder decoder = {};
	struct bytes bytes = {};

	if (child_fork())
		return;
	for (; get_some(from, &bytes, SIZE_MAX, -1); bytes.length = 0) {
		for (size_t i = 0; i < bytes.length; i++) {
			s8 length = link_frame_decode(&decoder, bytes.data[i]);

			if (length > 0 && decoder.body[0] != LINK_REPLY)
				MUST(write(to, frame, link_frame_encode(frame, decoder.body, length)));
		}
	}
	_exit(0);
}

TEST(a_command_that_gets_no_reply_ends_after_3_s_and_the_port_goes_on)
{
	struct rig board = rig_wire("atmega16"), line = rig_open("link", NULL);
	int tty = open_raw(board.tty_path), hwdep = MUST(card_open(line.card, "hw", O_RDWR));
	int64_t start_ms;

	relay_all_but_replies(tty, line.wire);
	relay(line.wire, tty);
	ASSERT_TRUE(comes_up(line.card, 0));
	start_ms = clock_ms();
	ASSERT_EQ(-1, ioctl(hwdep, DINMIDI_IOCTL_COMMAND, &(struct dinmidi_command){ .code = 0x7f }));
	EXPECT_EQ(ETIMEDOUT, errno);
	EXPECT_GE(clock_ms() - start_ms, 2900);
	ASSERT_TRUE(moves_a_dump_both_ways(line.card, board.wire, 100));
}

TEST(output_for_a_board_that_never_answers_is_given_up_and_counted)
{
	struct rig line = rig_open("link", NULL);
	int writer = card_writer(line.card);

	EXPECT_FALSE(control_get(line.card, DINMIDI_CTL_CONNECTED));
	EXPECT_STREQ("down", card_info(line.card, "state"));
	put_hex(writer, "90 3c 7f");
	ASSERT_EQ(0, writer_drain(writer));
	ASSERT_TRUE(expect_counter(line.card, "out_lost", 3));
	EXPECT_EQ(0, card_counter(line.card, "out_bytes"));
}

TEST_HARNESS_MAIN
