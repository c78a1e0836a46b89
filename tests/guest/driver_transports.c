// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each transport carries every kind of message both ways, drains, and reports an error on its wire.
 * The rules that are the same for all transports are tried on a pty, in the other driver_*.c.
 *
 * needs: atmega16 uno ft232 serdev uart monitor
 */
#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

RIG_FIXTURE(output);
RIG_VARIANT(output, atmega16);
RIG_VARIANT(output, uno);
RIG_VARIANT(output, din);
RIG_VARIANT(output, serial);
RIG_VARIANT(output, serdev);

TEST_F(output, every_kind_of_message_leaves_as_it_was_written)
{
	const char *all = EVERY_KIND_OF_MESSAGE;

	put_hex(card_writer(self->card), all);
	ASSERT_TRUE(expect_only(self->wire, all));
}

TEST_F(output, running_status_is_on_except_in_serial_mode)
{
	const char *whole = "90 3c 7f 90 3e 7f 90 40 7f c1 05 c1 06 90 41 7f";
	const char *short_form = "90 3c 7f 3e 7f 40 7f c1 05 06 90 41 7f";

	put_hex(card_writer(self->card), "90 3c 7f 90 3e 7f 40 7f c1 05 c1 06 90 41 7f");
	ASSERT_TRUE(expect_only(self->wire,
				self->rig.mode == DINMIDI_MODE_SERIAL ? whole : short_form));
}

TEST_F(output, drain_returns_when_the_last_byte_has_left)
{
	struct bytes dump = test_sysex(600, 1);
	long before = card_counter(self->card, "out_bytes");
	int writer = card_writer(self->card);
	int64_t start_us = clock_us();

	put_bytes(writer, dump);
	ASSERT_EQ(0, writer_drain(writer));
	/* A simulator that has fallen behind catches up, so only a pty has an exact time. */
	EXPECT_GE(clock_us() - start_us,
		  (int64_t)dump.length * self->rig.byte_us * (self->rig.on_pty ? 99 : 50) / 100);
	EXPECT_EQ(before + (long)dump.length, card_counter(self->card, "out_bytes"));
	ASSERT_TRUE(expect_bytes(self->wire, dump));
}

TEST_F(output, close_loses_nothing)
{
	struct bytes dump = test_sysex(600, 2);
	int writer = card_writer(self->card);

	put_bytes(writer, dump);
	close(writer);
	ASSERT_TRUE(expect_bytes(self->wire, dump));
	ASSERT_EQ(0, card_counter(self->card, "out_lost"));
}

RIG_FIXTURE(input);
RIG_VARIANT(input, atmega16);
RIG_VARIANT(input, uno);
RIG_VARIANT(input, din);
RIG_VARIANT(input, serial);
RIG_VARIANT(input, serdev);

TEST_F(input, every_kind_of_message_comes_in_as_it_was_sent)
{
	const char *all = EVERY_KIND_OF_MESSAGE;
	struct seq_client client = seq_connect(self->card, SEQ_LISTENS);
	int reader = card_reader(self->card);

	put_hex(self->wire, all);
	ASSERT_TRUE(expect_only(reader, all));
	ASSERT_TRUE(seq_expect_hex(&client, all));
	ASSERT_TRUE(expect_silence(self->wire, 0));
}

TEST_F(input, a_dump_comes_in_exact_and_is_counted)
{
	struct seq_client client = seq_connect(self->card, SEQ_LISTENS);
	long before = card_counter(self->card, "in_bytes");
	struct bytes dump = test_sysex(1000, 1);
	int reader = card_reader(self->card);

	put_bytes(self->wire, dump);
	ASSERT_TRUE(expect_bytes(reader, dump));
	ASSERT_TRUE(seq_expect_bytes(&client, dump));
	ASSERT_TRUE(expect_counter(self->card, "in_bytes", before + dump.length));
}

RIG_FIXTURE(line);
RIG_VARIANT(line, atmega16);
RIG_VARIANT(line, uno);
RIG_VARIANT(line, uart);

TEST_F(line, a_break_is_counted_and_abandons_its_message)
{
	bool link = self->rig.mode == DINMIDI_MODE_LINK;
	int reader = card_reader(self->card);

	/* The clock shows that the note's first two bytes are in. */
	put_hex(self->wire, "90 3c f8");
	ASSERT_TRUE(expect_hex(reader, "f8"));
	if (link)
		rig_panel(&self->rig, "break");
	else
		MUST(dprintf(MUST(open("/dev/far/monitor", O_RDWR)), "chardev-send-break uart\n"));
	/* A board cannot tell a break from a framing error. */
	ASSERT_TRUE(expect_counter(self->card, link ? "framing_errors" : "breaks", 1));
	put_hex(self->wire, "7f 80 3e 40");
	ASSERT_TRUE(expect_only(reader, "80 3e 40"));
}

TEST_HARNESS_MAIN
