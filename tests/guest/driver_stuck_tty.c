// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A tty that stops taking bytes: a pty does once nobody reads its other end.
 */
#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

/* Output waits this long for the tty. */
#define OUTAGE_MS 5000
/* More than a pty holds */
#define DUMP_SIZE 100000

static bool stands_still(int card)
{
	long before = card_counter(card, "out_bytes");

	sleep_ms(200);
	return before && card_counter(card, "out_bytes") == before;
}

RIG_FIXTURE(stuck);
RIG_VARIANT(stuck, fast);

TEST_F(stuck, a_short_stop_loses_nothing_and_input_goes_on)
{
	struct bytes dump = test_sysex(DUMP_SIZE, 1);
	int reader = card_reader(self->card);

	put_in_background(card_writer(self->card), dump);
	ASSERT_TRUE(SOON(stands_still(self->card)));
	ASSERT_LT(card_counter(self->card, "out_bytes"), DUMP_SIZE);
	put_hex(self->wire, "90 3c 7f");
	ASSERT_TRUE(expect_hex(reader, "90 3c 7f"));
	ASSERT_TRUE(expect_bytes(self->wire, dump));
	EXPECT_EQ(0, card_counter(self->card, "out_lost"));
}

TEST_F(stuck, a_long_stop_frees_the_writers_tells_them_and_ends_by_itself)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	struct bytes dump = test_sysex(DUMP_SIZE, 2), got;
	int writer = card_writer(self->card);
	int64_t start_ms = clock_ms();
	pid_t dumper = put_in_background(writer, dump);

	ASSERT_TRUE(SOON(stands_still(self->card)));
	ASSERT_EQ(0, seq_put_hex(&client, "90 3c 7f"));
	ASSERT_EQ(0, child_wait(dumper, OUTAGE_MS + PATIENCE_MS));
	ASSERT_EQ(0, writer_drain(writer));
	EXPECT_GE(clock_ms() - start_ms, OUTAGE_MS);
	EXPECT_FALSE(control_get(self->card, DINMIDI_CTL_CONNECTED));
	EXPECT_TRUE(expect_text(kernel_log(), "were lost"));
	EXPECT_EQ(-ENOTCONN, seq_put_hex(&client, "f6"));

	got = get_until_quiet(self->wire, 200);
	ASSERT_TRUE(SOON(control_get(self->card, DINMIDI_CTL_CONNECTED)));
	put_hex(writer, "c0 05");
	ASSERT_TRUE(get_through(self->wire, &got, 0xc0));
	ASSERT_TRUE(expect_only(self->wire, "05"));

	got.length--;
	ASSERT_TRUE(expect_cut_short(dump, got));
	/* The rest of the dump, and the client's note */
	EXPECT_GE(card_counter(self->card, "out_lost"), (long)(dump.length - got.length) + 3);
}

TEST_F(stuck, close_and_detach_do_not_wait_for_it)
{
	int writer = card_writer(self->card);
	int64_t start_ms;
	pid_t dumper;

	put_hex(writer, "90 3c 7f");
	dumper = put_in_background(writer, test_sysex(DUMP_SIZE, 3));
	ASSERT_TRUE(SOON(stands_still(self->card)));
	child_stop(dumper);
	start_ms = clock_ms();
	close(writer);
	EXPECT_LT(clock_ms() - start_ms, 1500 + patient_ms(1500));
	start_ms = clock_ms();
	rig_detach(&self->rig);
	EXPECT_LT(clock_ms() - start_ms, 2000 + patient_ms(2000));
}

TEST_HARNESS_MAIN
