// SPDX-License-Identifier: GPL-2.0-or-later
/* Paced sending and the table of pauses, in simulated time. */
#include "tests/lib/harness.h"
#include "tests/unit/lib/cable.h"

#define BYTES(text) (const uint8_t *)(text), sizeof(text) - 1

static const struct transfer_options by_table = { .kind = TRANSFER_SEND };
static struct cable cable;

/* Sends a message twice, and returns the pause between the two. */
static uint64_t gap_after_us(struct transfer_options options, const uint8_t *message,
			     size_t length)
{
	struct pause_table pauses = cable.pauses;
	uint8_t twice[64];
	uint64_t gap_us;

	memcpy(twice, message, length);
	memcpy(twice + length, message, length);
	cable_start(&cable, options, twice, 2 * length);
	gap_us = cable_run(&cable) ? 0 : cable_gap_us(&cable, length);
	cable_free(&cable);
	cable.pauses = pauses;
	return gap_us;
}

TEST(each_maker_gets_its_pause_from_the_f7)
{
	EXPECT_EQ(40000, gap_after_us(by_table, BYTES("\xf0\x41\x10\x16\x12\x05\0\0\0\x7b\xf7")));
	EXPECT_EQ(100000, gap_after_us(by_table, BYTES("\xf0\x41\x10\x42\x12\x40\0\x7f\0\x41\xf7")));
	EXPECT_EQ(100000, gap_after_us(by_table, BYTES("\xf0\x7e\x7f\x09\x01\xf7")));
	EXPECT_EQ(100000, gap_after_us(by_table, BYTES("\xf0\x43\x10\x4c\0\0\x7e\0\xf7")));
	EXPECT_EQ(50000, gap_after_us(by_table, BYTES("\xf0\x43\x05\x09\x20\0\xf7")));
	EXPECT_EQ(300000, gap_after_us(by_table, BYTES("\xf0\x10\x06\x01\0\xf7")));
	EXPECT_EQ(75000, gap_after_us(by_table, BYTES("\xf0\x42\x30\x03\x40\xf7")));
	EXPECT_EQ(200000, gap_after_us(by_table, BYTES("\xf0\x42\x3f\x19\x40\xf7")));
	EXPECT_EQ(400000, gap_after_us(by_table, BYTES("\xf0\x42\x31\x58\x40\xf7")));
}

TEST(an_unknown_maker_gets_the_safe_default)
{
	EXPECT_EQ(250000, gap_after_us(by_table, BYTES("\xf0\x7d\x01\xf7")));
	EXPECT_EQ(250000, gap_after_us(by_table, BYTES("\xf0\xf7")));
	EXPECT_EQ(250000, gap_after_us(by_table, BYTES("\xf0\x42\xf7")));
}

TEST(a_gap_overrides_the_table)
{
	struct transfer_options options = { TRANSFER_SEND, TRANSFER_GAP, { .gap_ms = 7 } };

	EXPECT_EQ(7000, gap_after_us(options, BYTES("\xf0\x42\x31\x58\x40\xf7")));
}

TEST(the_users_rules_go_first_and_the_most_exact_wins)
{
	ASSERT_EQ(NULL, pause_table_add(&cable.pauses, "F0 42 3x 58", "11"));
	ASSERT_EQ(NULL, pause_table_add(&cable.pauses, "42", "22"));
	EXPECT_EQ(11000, gap_after_us(by_table, BYTES("\xf0\x42\x31\x58\x40\xf7")));
	EXPECT_EQ(22000, gap_after_us(by_table, BYTES("\xf0\x42\x31\x19\x40\xf7")));
	EXPECT_EQ(100000, gap_after_us(by_table, BYTES("\xf0\x7e\x7f\x09\x01\xf7")));
}

TEST(a_wrong_rule_is_refused)
{
	static const char *const wrong[][2] = {
		{ "", "10" }, { "4", "10" }, { "4g", "10" }, { "41 80", "10" }, { "41", "" },
		{ "41", "-1" }, { "41", "10ms" }, { "41", "1 2" }, { "41", "1 2 3 4" },
		{ "41", "60001" }, { "41", "1 65536 1" }, { "41", "1 16 901" },
		{ "41", "99999999999999999999999" }, { "01020304050607080910111213", "1" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		EXPECT_NE(NULL, pause_table_add(&cable.pauses, wrong[i][0], wrong[i][1]));
	for (int i = 0; i < 128; i++)
		ASSERT_EQ(NULL, pause_table_add(&cable.pauses, "41", "60000 65535 900"));
	EXPECT_STREQ("there are at most 128 pauses", pause_table_add(&cable.pauses, "41", "1"));
}

TEST(a_kawai_k1_gets_16_bytes_at_a_time)
{
	uint8_t single[97] = { 0xf0, 0x40, 0x00, 0x20, 0x00, 0x03, [96] = 0xf7 };

	cable_start(&cable, by_table, single, sizeof(single));
	ASSERT_EQ(0, cable_run(&cable));
	ASSERT_EQ(sizeof(single), cable.out.bytes.length);
	EXPECT_EQ(0, memcmp(single, cable.out.bytes.data, sizeof(single)));
	for (size_t i = 1; i < sizeof(single); i++)
		EXPECT_EQ(i % 16 ? 0 : 70000, cable_gap_us(&cable, i));
	EXPECT_EQ(1, cable.transfer->progress.messages);
}

TEST(a_rocktron_gets_a_pause_after_every_byte)
{
	cable_start(&cable, by_table, BYTES("\xf0\0\0\x29\x01\x02\xf7"));
	ASSERT_EQ(0, cable_run(&cable));
	for (size_t i = 1; i < 7; i++)
		EXPECT_EQ(15000, cable_gap_us(&cable, i));
}

TEST(a_program_change_gets_the_pause_of_the_dump_after_it)
{
	cable_start(&cable, by_table, BYTES("\xb0\0\x01\xc0\x05\xf0\x42\x30\x03\x40\xf7\xc0\x06"));
	ASSERT_EQ(0, cable_run(&cable));
	EXPECT_EQ(0, cable_gap_us(&cable, 3));
	EXPECT_EQ(75000, cable_gap_us(&cable, 5));
	EXPECT_EQ(75000, cable_gap_us(&cable, 11));
}

TEST(the_last_message_has_its_pause_before_the_job_is_over)
{
	cable_start(&cable, by_table, BYTES("\xf0\x7e\x7f\x09\x01\xf7"));
	ASSERT_EQ(0, cable_run(&cable));
	EXPECT_EQ(6 * 320 + 100000, cable.now_us);
}

TEST(a_cancel_tells_how_far_it_got_and_rests_briefly)
{
	struct transfer_options options = { TRANSFER_SEND, TRANSFER_GAP, { .gap_ms = 60000 } };

	cable_start(&cable, options, BYTES("\xf0\x7d\x01\xf7\xf0\x7d\x02\x03\x04\xf7"));
	cable_run_until(&cable, 60000000 + 7 * 320 + 1);
	cable_cancel(&cable);
	EXPECT_EQ(ERR_CANCELLED, cable_run(&cable));
	EXPECT_EQ(7, cable.transfer->progress.bytes);
	EXPECT_EQ(1, cable.transfer->progress.messages);
	EXPECT_EQ(60500000 + 7 * 320 + 1, cable.now_us);
}

TEST(data_that_is_not_whole_messages_is_refused_before_a_byte_is_sent)
{
	cable_start(&cable, by_table, BYTES("\xf0\x7d\x01\xf7\xf0\x7d"));
	EXPECT_EQ(ERR_BAD_FILE, cable_run(&cable));
	EXPECT_STREQ("message 2 (offset 4) is not a whole MIDI message", cable.transfer->text);
	EXPECT_EQ(0, cable.out.bytes.length);
}

TEST(options_out_of_range_are_refused)
{
	static const struct transfer_options wrong[] = {
		{ .kind = 0 }, { .kind = 8 }, { .kind = TRANSFER_SEND, .flags = 0x20 },
		{ .kind = TRANSFER_SEND, .pause.gap_ms = 60001 },
		{ .kind = TRANSFER_SEND, .pause.chunk_gap_ms = 901 },
		{ .kind = TRANSFER_REQUEST, .timeout_ms = 3600001 },
		{ .kind = TRANSFER_REQUEST, .from.length = 13 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		cable_start(&cable, wrong[i], BYTES("\xf0\x7d\xf7"));
		EXPECT_EQ(ERR_USAGE, cable_run(&cable));
		cable_free(&cable);
	}
}

TEST_HARNESS_MAIN
