// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Dumps reach the wire whole, through the sequencer and through amidi.
 *
 * matrix: atmega16 uno serdev
 */
#include <sys/param.h>

#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

#define DX7_BANK_SIZE	4104
#define LONG_BANK_SIZE	104016
#define QUEUE_LIMIT	(512 * 1024)

static pid_t amidi_send(struct bytes dump, const char *options)
{
	return child_start("amidi -p hw:DINMIDI %s -s %s", options,
			   scratch_file(dump.data, dump.length));
}

static bool no_drain_error(void)
{
	return !strstr(kernel_log(), "drain error");
}

RIG_FIXTURE(dump);
RIG_VARIANT(dump, atmega16);
RIG_VARIANT(dump, din);
RIG_VARIANT(dump, serdev);

TEST_F(dump, a_dx7_bank_in_one_event_reaches_the_wire_whole)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes bank = test_sysex(DX7_BANK_SIZE, 1);

	ASSERT_EQ(0, seq_put_sysex(&client, bank.data, bank.length));
	snd_seq_close(client.seq);
	ASSERT_TRUE(expect_bytes(self->wire, bank));
}

TEST_F(dump, a_sysex_in_pieces_stays_whole_while_another_client_plays)
{
	struct seq_client dumper = seq_connect(self->card, SEQ_SENDS);
	struct seq_client player = seq_connect(self->card, SEQ_SENDS);
	struct bytes dump = test_sysex(300, 2);

	for (size_t at = 0; at < dump.length; at += 100) {
		ASSERT_EQ(0, seq_put_sysex(&dumper, dump.data + at, 100));
		ASSERT_TRUE(expect_sent_bytes(&self->rig, part_of(dump, at, at + 100)));
		ASSERT_EQ(0, seq_put_hex(&player, "90 3c 7f"));
	}
	ASSERT_TRUE(expect_sent_only(&self->rig, "90 3c 7f 90 3c 7f 90 3c 7f"));
}

TEST_F(dump, an_event_past_the_limit_is_refused_whole_and_counted)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes dump = test_sysex(QUEUE_LIMIT + 1, 3);

	ASSERT_GT(0, seq_put_sysex(&client, dump.data, dump.length));
	ASSERT_TRUE(expect_counter(self->card, "out_refused", 1));
	ASSERT_EQ(0, seq_put_hex(&client, "90 3c 7f"));
	ASSERT_TRUE(expect_only(self->wire, "90 3c 7f"));
}

/* Waits for the card's first open, and returns a time before it: @unused_us, or a later one. */
static int64_t last_unused_us(int card, int64_t unused_us)
{
	char *path = text_of("/proc/asound/card%d/midi0", card);
	int64_t end_us = unused_us + patient_ms(PATIENCE_MS) * 1000LL, asked_us;

	while ((asked_us = clock_us()) < end_us) {
		if (strstr(file_text(path), "Owner"))
			return unused_us;
		unused_us = asked_us;
		sleep_ms(5);
	}
	test_die("nobody opens the card");
}

/*
 * Each message takes 48 ms, so a pause that began when the driver took it would not show.
 * This process can wake late for an F7, which makes a single gap look short. So the lower
 * bound counts from before the first message, and leaves a stalled board time to catch up.
 */
TEST_F(dump, the_pause_of_amidi_i_40_is_40_ms_on_the_wire)
{
	struct bytes message = test_sysex(150, 4), bank = {};
	int64_t period_us = message.length * self->rig.byte_us * 3 / 4 + 40000;
	int64_t start_us = clock_us();
	int gaps = 7, long_gaps = 0;
	pid_t amidi;

	for (int i = 0; i <= gaps; i++)
		bank = joined(bank, message);
	amidi = amidi_send(bank, "-i 40");
	start_us = last_unused_us(self->card, start_us);
	ASSERT_TRUE(expect_bytes(self->wire, message));
	for (int i = 1; i <= gaps; i++) {
		int64_t end_us = clock_us();

		ASSERT_TRUE(expect_hex(self->wire, "f0"));
		EXPECT_GE(clock_us() - start_us, i * period_us);
		long_gaps += clock_us() - end_us > patient_ms(100) * 1000;
		ASSERT_TRUE(expect_bytes(self->wire, part_of(message, 1, message.length)));
	}
	EXPECT_LE(long_gaps, gaps / 2);
	ASSERT_EQ(0, child_wait(amidi, PATIENCE_MS));
}

RIG_FIXTURE(large);
RIG_VARIANT(large, fast);

TEST_F(large, an_event_of_128_kb_reaches_the_wire_whole)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes dump = test_sysex(128 * 1024, 5);

	ASSERT_EQ(0, seq_put_sysex(&client, dump.data, dump.length));
	ASSERT_TRUE(expect_bytes(self->wire, dump));
}

TEST_F(large, an_event_at_the_limit_is_taken_and_one_more_is_refused_whole)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes dump = test_sysex(QUEUE_LIMIT, 6);

	ASSERT_EQ(0, seq_put_sysex(&client, dump.data, dump.length));
	ASSERT_GT(0, seq_put_sysex(&client, dump.data, dump.length));
	ASSERT_TRUE(expect_counter(self->card, "out_refused", 1));
	ASSERT_TRUE(expect_bytes(self->wire, dump));
	ASSERT_TRUE(expect_only(self->wire, ""));
}

TEST_F(large, the_rest_of_a_sysex_is_refused_once_a_piece_has_been)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes dump = test_sysex(QUEUE_LIMIT + 100, 11), got = {};

	ASSERT_EQ(0, seq_put_sysex(&client, dump.data, 10));
	ASSERT_GT(0, seq_put_sysex(&client, dump.data + 10, dump.length - 20));
	ASSERT_EQ(-ECANCELED, seq_put_sysex(&client, dump.data + dump.length - 10, 10));
	ASSERT_EQ(0, seq_put_hex(&client, "f6"));
	ASSERT_TRUE(get_until(self->wire, &got, 11));
	ASSERT_TRUE(expect_cut_short(dump, got));
	ASSERT_TRUE(expect_only(self->wire, "f6"));
}

TEST_F(large, the_largest_buffer_can_be_filled_dropped_and_drained)
{
	struct bytes huge = test_sysex(1 << 20, 12), small = test_sysex(3000, 13), got = {};
	int writer = card_writer(self->card);

	rawmidi_set_buffer(writer, huge.length);
	put_bytes(writer, huge);
	ASSERT_TRUE(get_until(self->wire, &got, 20000));
	ASSERT_EQ(0, writer_drop(writer));
	ASSERT_TRUE(get_through(self->wire, &got, 0xf7));
	ASSERT_TRUE(expect_cut_short(huge, got));

	put_bytes(writer, small);
	ASSERT_EQ(0, writer_drain(writer));
	ASSERT_TRUE(expect_same(small, get_until_quiet(self->wire, 0)));
}

TEST_F(large, a_writer_behind_a_sysex_may_write_far_more_than_its_buffer)
{
	struct bytes first = test_sysex(60000, 7), second = test_sysex(30000, 8), got = {};
	pid_t amidi = amidi_send(first, "");
	int waiter = card_writer(self->card);

	/* The wire is not read meanwhile, so the first SysEx cannot end. */
	ASSERT_TRUE(get_until(self->wire, &got, 1));
	put_bytes(waiter, second);
	close(waiter);
	ASSERT_TRUE(get_until(self->wire, &got, first.length + second.length));
	ASSERT_TRUE(expect_same(joined(first, second), got));
	ASSERT_EQ(0, child_wait(amidi, PATIENCE_MS));
}

RIG_FIXTURE(slow);
RIG_VARIANT(slow, din);

static pid_t write_and_drain(int writer, struct bytes bytes)
{
	pid_t child = child_fork();

	if (child)
		return child;
	put_bytes(writer, bytes);
	_exit(writer_drain(writer) ? 1 : 0);
}

/* ALSA's own drain gives up after 10 s, and throws the rest away. */
TEST_F(slow, drains_of_more_than_10_s_lose_nothing_and_give_no_error)
{
	int owner = card_writer(self->card), waiter = card_writer(self->card);
	struct bytes dump = test_sysex(33000, 9), got = {};
	pid_t first, second;

	rawmidi_set_buffer(owner, dump.length);
	first = write_and_drain(owner, dump);
	ASSERT_TRUE(get_until(self->wire, &got, 1));
	second = write_and_drain(waiter, hex_bytes("90 3c 7f"));
	ASSERT_TRUE(get_until(self->wire, &got, dump.length / 2));
	EXPECT_EQ(-1, child_wait(first, 0));
	EXPECT_EQ(-1, child_wait(second, 0));

	ASSERT_TRUE(get_until(self->wire, &got, dump.length));
	ASSERT_TRUE(expect_same(dump, got));
	ASSERT_TRUE(expect_only(self->wire, "90 3c 7f"));
	EXPECT_EQ(0, child_wait(first, PATIENCE_MS));
	EXPECT_EQ(0, child_wait(second, PATIENCE_MS));
	ASSERT_TRUE(no_drain_error());
}

/* The write fills the buffer again each time that the driver empties it for the drain. */
TEST_F(slow, a_drain_beside_a_write_of_more_than_10_s_gives_no_error)
{
	struct bytes dump = test_sysex(38000, 14), got = {};
	int writer = card_writer(self->card);
	pid_t sender = put_in_background(writer, dump), drainer;

	ASSERT_TRUE(get_until(self->wire, &got, 1));
	drainer = write_and_drain(writer, (struct bytes){});
	ASSERT_TRUE(get_until(self->wire, &got, dump.length));
	ASSERT_TRUE(expect_same(dump, got));
	EXPECT_EQ(0, child_wait(sender, PATIENCE_MS));
	EXPECT_EQ(0, child_wait(drainer, PATIENCE_MS));
	ASSERT_TRUE(no_drain_error());
}

RIG_FIXTURE(bank);
RIG_VARIANT(bank, atmega16);
RIG_VARIANT(bank, uno);
RIG_VARIANT(bank, din);
RIG_VARIANT(bank, serdev);

TEST_F_TIMEOUT(bank, a_sysex_of_33_s_goes_out_and_comes_in_exact_and_holds_up_no_amidi, 600)
{
	struct bytes bank = test_sysex(LONG_BANK_SIZE, 10), sent = {}, received = {};
	int reader = card_reader(self->card);
	pid_t sender, notes = 0;

	if (!long_runs())
		SKIP(return, "LONG=1 asks for this run");
	rawmidi_set_buffer(reader, 1 << 20);
	sender = amidi_send(bank, "");
	/* A cable from OUT to IN */
	while (sent.length < bank.length) {
		size_t start = sent.length;

		ASSERT_TRUE(get_until(self->wire, &sent, MIN(start + 256, bank.length)));
		put_bytes(self->wire, part_of(sent, start, sent.length));
		if (!start)
			notes = child_start("sh -c 'for n in 1 2; do %s; done'",
					    "amidi -p hw:DINMIDI -S C00$n || exit");
		if (start == 256 * 256)
			EXPECT_EQ(0, child_wait(notes, 0));
	}
	ASSERT_TRUE(expect_same(bank, sent));
	ASSERT_TRUE(expect_sent_only(&self->rig, "c0 01 c0 02"));
	ASSERT_TRUE(get_until(reader, &received, bank.length));
	ASSERT_TRUE(expect_same(bank, received));
	ASSERT_EQ(0, child_wait(sender, PATIENCE_MS));
	ASSERT_TRUE(no_drain_error());
}

TEST_HARNESS_MAIN
