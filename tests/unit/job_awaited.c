// SPDX-License-Identifier: GPL-2.0-or-later
/* Finding a job's own bytes in the copy of a port's output. */
#include "tests/lib/harness.h"
#include "lib/jobs/io_awaited.h"

#define BYTE_US	320
#define LATER	1000000

static struct awaited awaited;

static void start(const char *bytes)
{
	bytes_free(&awaited.bytes);
	awaited = (struct awaited){ 0 };
	awaited_add(&awaited, (const uint8_t *)bytes, strlen(bytes));
}

static void show_message(const char *bytes)
{
	struct dinmidi_sent record = { .length = strlen(bytes) };

	memcpy(record.bytes, bytes, record.length);
	awaited_take(&awaited, &record, BYTE_US);
}

static void show_sysex(const char *bytes)
{
	for (; *bytes; bytes++)
		show_message((char []){ *bytes, 0 });
}

TEST(a_message_is_played_when_the_wire_has_had_time_for_it_and_all_before_it)
{
	start("\x90\x3c\x40");
	show_message("\x90\x3d\x40");
	EXPECT_EQ(3, awaited_count(&awaited, LATER));
	show_message("\x90\x3c\x40");
	EXPECT_EQ(1, awaited_count(&awaited, 6 * BYTE_US - 1));
	EXPECT_EQ(0, awaited_count(&awaited, 6 * BYTE_US));
}

TEST(another_writers_sysex_with_the_same_start_is_not_taken_for_ours)
{
	start("\xf0\x41\x10\x01\xf7");
	show_sysex("\xf0\x41\x10\x02\x01\xf7");
	EXPECT_EQ(5, awaited_count(&awaited, LATER));
	show_sysex("\xf0\x41\xf8\x10\x01");
	EXPECT_EQ(1, awaited_count(&awaited, LATER));
	show_sysex("\xf7");
	EXPECT_EQ(0, awaited_count(&awaited, LATER));
}

TEST(a_sysex_in_pieces_is_followed_past_records_that_were_missed)
{
	start("\xf0\x7d");
	show_sysex("\xf0\x7d");
	awaited_add(&awaited, (const uint8_t *)"\x01\x02\x03\x04\xf7", 5);
	awaited_take(&awaited, &(struct dinmidi_sent){ .missed = 2, .length = 1, .bytes = { 3 } }, BYTE_US);
	EXPECT_EQ(2, awaited_count(&awaited, LATER));
	show_sysex("\x04\xf7");
	EXPECT_EQ(0, awaited_count(&awaited, LATER));
}

TEST_HARNESS_MAIN
