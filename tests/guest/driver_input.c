// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What readers and sequencer clients get from MIDI IN.
 *
 * matrix: uno serdev
 */
#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

RIG_FIXTURE(parsing);
RIG_VARIANT(parsing, uno);
RIG_VARIANT(parsing, din);
RIG_VARIANT(parsing, serdev);

TEST_F(parsing, readers_get_each_message_with_its_status)
{
	int reader = card_reader(self->card);

	put_hex(self->wire, "90 3c 7f 3e 7f f8 3c 00 c1 05 06");
	ASSERT_TRUE(expect_only(reader, "90 3c 7f 90 3e 7f f8 90 3c 00 c1 05 c1 06"));
}

TEST_F(parsing, a_reader_that_opens_inside_a_message_gets_it_whole)
{
	long before = card_counter(self->card, "in_bytes");
	int reader;

	put_hex(self->wire, "92 3c 7f 3e f8");
	ASSERT_TRUE(expect_counter(self->card, "in_bytes", before + 5));
	reader = card_reader(self->card);
	put_hex(self->wire, "7f 40 7f");
	ASSERT_TRUE(expect_only(reader, "92 3e 7f 92 40 7f"));
}

TEST_F(parsing, a_reader_that_opens_inside_a_sysex_skips_it)
{
	int early = card_reader(self->card), late;

	put_hex(self->wire, "f0 7d 01");
	ASSERT_TRUE(expect_hex(early, "f0 7d 01"));
	late = card_reader(self->card);
	put_hex(self->wire, "02 f8 03 f7 f0 7d 04 f7");
	ASSERT_TRUE(expect_hex(early, "02 f8 03 f7 f0 7d 04 f7"));
	ASSERT_TRUE(expect_only(late, "f8 f0 7d 04 f7"));
}

TEST_F(parsing, real_time_bytes_may_come_inside_any_message)
{
	int reader = card_reader(self->card);

	put_hex(self->wire, "90 f8 3c fa 7f f2 01 fc 02 f0 7d f8 01 f7");
	ASSERT_TRUE(expect_only(reader, "f8 fa 90 3c 7f fc f2 01 02 f0 7d f8 01 f7"));
}

TEST_F(parsing, a_sysex_that_another_status_ends_gets_its_f7)
{
	struct seq_client client = seq_connect(self->card, SEQ_LISTENS);
	const char *mended = "f0 7d 01 f7 90 3c 7f f0 7d 02 f7 f0 7d 03 f7 f6";
	int reader = card_reader(self->card);

	put_hex(self->wire, "f0 7d 01 90 3c 7f f0 7d 02 f0 7d 03 f6");
	ASSERT_TRUE(expect_only(reader, mended));
	ASSERT_TRUE(seq_expect_hex(&client, mended));
}

TEST_F(parsing, undefined_bytes_and_data_with_no_status_are_ignored)
{
	int reader = card_reader(self->card);

	put_hex(self->wire, "01 02 f7 90 f9 3c fd 7f f4 3e 7f 90 3c c0 05 f5 06 c0 07 ff 08 f6");
	ASSERT_TRUE(expect_only(reader, "90 3c 7f c0 05 c0 07 ff f6"));
}

TEST_F(parsing, four_readers_and_the_sequencer_each_get_every_message)
{
	struct seq_client client = seq_connect(self->card, SEQ_LISTENS);
	const char *messages = "90 3c 7f f0 7d 01 f7 f8 80 3c 40";
	int readers[4];

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		readers[i] = card_reader(self->card);
	put_hex(self->wire, messages);
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		ASSERT_TRUE(expect_hex(readers[i], messages));
	ASSERT_TRUE(seq_expect_hex(&client, messages));
}

TEST_F(parsing, a_slow_reader_loses_only_its_own_messages_whole_and_counted)
{
	int slow = card_reader(self->card), prompt = card_reader(self->card);
	struct bytes notes = {}, got;

	rawmidi_set_buffer(slow, 32);
	for (int note = 0; note < 40; note++)
		bytes_append(&notes, (uint8_t []){ 0x90, note, 0x7f }, 3);
	put_bytes(self->wire, notes);
	ASSERT_TRUE(expect_bytes(prompt, notes));

	got = get_until_quiet(slow, 0);
	ASSERT_GE(got.length, 30U);
	ASSERT_LT(got.length, notes.length);
	ASSERT_TRUE(expect_same(part_of(notes, 0, got.length / 3 * 3), got));
	ASSERT_TRUE(expect_counter(self->card, "reader_drops", (notes.length - got.length) / 3));
	put_hex(self->wire, "3c 00");
	ASSERT_TRUE(expect_only(slow, "90 3c 00"));
}

RIG_FIXTURE(flood);
RIG_VARIANT(flood, fast);

TEST_F(flood, a_sysex_that_a_slow_reader_has_no_room_for_is_ended_for_it_alone)
{
	int slow = card_reader(self->card), prompt = card_reader(self->card);
	struct bytes dump = test_sysex(30000, 2), got;
	struct bytes start = part_of(dump, 0, 29900), end = part_of(dump, 29900, 30000);

	rawmidi_set_buffer(prompt, dump.length);
	put_bytes(self->wire, start);
	ASSERT_TRUE(expect_bytes(prompt, start));
	got = get_until_quiet(slow, 0);

	/* It has room again, but a SysEx with a hole in it would pass for a whole one. */
	put_bytes(self->wire, end);
	put_hex(self->wire, "90 3c 7f");
	ASSERT_TRUE(expect_bytes(prompt, end));
	ASSERT_TRUE(get_through(slow, &got, 0x90));
	ASSERT_TRUE(expect_cut_short(dump, part_of(got, 0, got.length - 1)));
	ASSERT_TRUE(expect_only(slow, "3c 7f"));
	ASSERT_TRUE(expect_counter(self->card, "reader_drops", 1));
}

TEST_HARNESS_MAIN
