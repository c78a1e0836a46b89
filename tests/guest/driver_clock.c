// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which real-time bytes pass queued data, and which keep their place.
 *
 * matrix: atmega16 uno serdev
 */
#include "tests/guest/lib/fixture.h"
#include "tests/guest/lib/sequencer.h"

#define DUMP_SIZE 4000

RIG_FIXTURE(clock);
RIG_VARIANT(clock, atmega16);
RIG_VARIANT(clock, uno);
RIG_VARIANT(clock, din);
RIG_VARIANT(clock, serdev);

/*
 * Call this right after writing a real-time byte behind @dump. It counts in bytes, which a busy
 * machine does not stretch as it does time. 2 ms are 7 bytes, and an eighth is on the wire. A board
 * plays on from its own queue while the byte crosses USB, and says only now and then how far it is.
 */
static bool expect_to_pass(struct rig *rig, long counted_before, struct bytes dump, uint8_t byte)
{
	long sent = card_counter(rig->card, "out_bytes") - counted_before;
	long latest = sent + (rig->mode == DINMIDI_MODE_LINK ? 256 : 8), place;
	struct bytes got = {};

	get_through(rig->wire, &got, byte);
	place = take_byte(&got, byte);
	if (place < 0 || place > latest || place >= (long)dump.length) {
		test_note("%02x was written by byte %ld, and left after %ld", byte, sent, place);
		return false;
	}
	return expect_same(part_of(dump, 0, got.length), got);
}

TEST_F(clock, a_clock_passes_the_dump_of_another_writer)
{
	int dumper = card_writer(self->card), clock = card_writer(self->card);
	long before = card_counter(self->card, "out_bytes");
	struct bytes dump = test_sysex(DUMP_SIZE, 1);

	put_bytes(dumper, dump);
	sleep_ms(30);
	put_hex(clock, "f8");
	EXPECT_TRUE(expect_to_pass(&self->rig, before, dump, 0xf8));
	writer_drop(dumper);
}

TEST_F(clock, a_clock_passes_the_dump_of_its_own_writer)
{
	long before = card_counter(self->card, "out_bytes");
	struct bytes dump = test_sysex(DUMP_SIZE, 2);
	int writer = card_writer(self->card);

	put_bytes(writer, dump);
	sleep_ms(30);
	put_hex(writer, "f8");
	EXPECT_TRUE(expect_to_pass(&self->rig, before, dump, 0xf8));
	writer_drop(writer);
}

RIG_FIXTURE(order);
RIG_VARIANT(order, atmega16);
RIG_VARIANT(order, din);
RIG_VARIANT(order, serdev);

TEST_F(order, a_clock_event_passes_the_dump_of_its_own_client)
{
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	long before = card_counter(self->card, "out_bytes");
	struct bytes dump = test_sysex(DUMP_SIZE / 2, 3);

	ASSERT_EQ(0, seq_put_sysex(&client, dump.data, dump.length));
	sleep_ms(30);
	ASSERT_EQ(0, seq_put_hex(&client, "f8"));
	ASSERT_TRUE(expect_to_pass(&self->rig, before, dump, 0xf8));
}

TEST_F(order, a_start_passes_the_dump_of_another_writer)
{
	int dumper = card_writer(self->card), daw = card_writer(self->card);
	long before = card_counter(self->card, "out_bytes");
	struct bytes dump = test_sysex(DUMP_SIZE, 4);

	put_bytes(dumper, dump);
	sleep_ms(30);
	put_hex(daw, "fa");
	EXPECT_TRUE(expect_to_pass(&self->rig, before, dump, 0xfa));
	writer_drop(dumper);
}

TEST_F(order, transport_bytes_never_pass_their_writer_and_clocks_never_pass_them)
{
	static const char * const tails[] = {
		"f2 10 00 fb f8 f8", "fa f8", "fc f8", "ff f8", "fc fa f8",
	};
	struct seq_client client = seq_connect(self->card, SEQ_SENDS);
	int writer = card_writer(self->card);

	for (size_t i = 0; i < ARRAY_SIZE(tails); i++) {
		struct bytes all = joined(test_sysex(100, i), hex_bytes(tails[i]));

		put_bytes(writer, all);
		ASSERT_TRUE(expect_bytes(self->wire, all));
		ASSERT_EQ(0, seq_put_bytes(&client, all));
		ASSERT_TRUE(expect_bytes(self->wire, all));
	}
}

TEST_F(order, a_song_position_that_waits_behind_a_dump_holds_back_its_continue_and_clock)
{
	int dumper = card_writer(self->card), daw = card_writer(self->card);

	put_hex(dumper, "f0 7d 01");
	ASSERT_TRUE(expect_hex(self->wire, "f0 7d 01"));
	put_hex(daw, "f2 10 00 f8 fb f8");
	ASSERT_TRUE(expect_only(self->wire, "f8"));
	put_hex(dumper, "02 f7");
	ASSERT_TRUE(expect_only(self->wire, "02 f7 f2 10 00 fb f8"));
}

TEST_F(order, many_clocks_inside_a_dump_all_arrive_and_leave_it_exact)
{
	int dumper = card_writer(self->card), clock = card_writer(self->card), clocks = 50;
	struct bytes dump = test_sysex(600, 5), got = {};

	put_bytes(dumper, dump);
	for (int i = 0; i < clocks; i++) {
		put_hex(i % 2 ? dumper : clock, "f8");
		sleep_ms(i % 3);
	}
	ASSERT_TRUE(get_until(self->wire, &got, dump.length + clocks));
	while (clocks--)
		ASSERT_GE(take_byte(&got, 0xf8), 0);
	ASSERT_TRUE(expect_same(dump, got));
}

TEST_HARNESS_MAIN
