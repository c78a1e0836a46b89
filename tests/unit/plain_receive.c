// SPDX-License-Identifier: GPL-2.0-or-later
/* Receiving and requesting dumps that have no handshakes, in simulated time. */
#include "tests/lib/harness.h"
#include "tests/unit/lib/cable.h"

#define BYTES(text)	(const uint8_t *)(text), sizeof(text) - 1
#define DX7_REQUEST	"\xf0\x43\x22\x09\xf7"
#define DX7_ANSWER	"\xf0\x43\x02\x09\x01\x02\xf7"

static const struct transfer_options receive = { .kind = TRANSFER_RECEIVE };
static const struct transfer_options request = { .kind = TRANSFER_REQUEST };
static struct cable cable;

static bool received(const uint8_t *bytes, size_t length)
{
	const struct bytes *got = &cable.transfer->received;

	return got->length == length && (!length || !memcmp(got->data, bytes, length));
}

TEST(the_wait_for_an_answer_starts_at_the_f7)
{
	cable_start(&cable, request, BYTES(DX7_REQUEST));
	EXPECT_EQ(ERR_TIMEOUT, cable_run(&cable));
	EXPECT_EQ(5 * 320 + 5000000, cable.now_us);
}

TEST(a_dump_is_over_after_its_silence)
{
	cable_start(&cable, receive, NULL, 0);
	cable_feed(&cable, 4000000, BYTES(DX7_ANSWER));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_TRUE(received(BYTES(DX7_ANSWER)));
	EXPECT_EQ(4000000 + 7 * 320 + 1000000, cable.now_us);
}

TEST(a_long_dump_that_keeps_coming_never_times_out)
{
	cable_start(&cable, request, BYTES(DX7_REQUEST));
	cable_feed(&cable, 4999000, BYTES("\xf0\x43\x02"));
	for (uint64_t i = 1; i <= 10000; i++)
		cable_feed(&cable, 4999000 + i * 990000, BYTES("\x55"));
	cable_feed(&cable, 0, BYTES("\xf7"));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_EQ(10004, cable.transfer->received.length);
}

TEST(an_answer_whose_first_byte_is_just_in_time_counts)
{
	cable_start(&cable, request, BYTES(DX7_REQUEST));
	cable_feed(&cable, 5 * 320 + 5000000 - 321, BYTES(DX7_ANSWER));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_TRUE(received(BYTES(DX7_ANSWER)));
}

TEST(clock_notes_an_echo_and_other_devices_are_not_the_answer)
{
	cable_start(&cable, request, BYTES(DX7_REQUEST));
	cable_feed(&cable, 0, BYTES(DX7_REQUEST "\xf8\x90\x3c\x40\xf0\x41\x10\x42\xf7"
				    "\xf0\x43\x03\x09\x01\xf7"
				    "\xf0\x43\xf8\x02\x09\xfe\x01\x02\xf7\x80\x3c\0"));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_TRUE(received(BYTES(DX7_ANSWER)));
	EXPECT_STREQ("left out 2 SysEx that did not belong to the dump", cable.transfer->text);
}

TEST(other_traffic_does_not_stretch_a_wait)
{
	cable_start(&cable, request, BYTES(DX7_REQUEST));
	for (int i = 0; i < 10000; i++)
		cable_feed(&cable, 0, BYTES("\xf8\xf0\x43\x05\x09"));
	EXPECT_EQ(ERR_TIMEOUT, cable_run(&cable));
	EXPECT_GT(5005000, cable.now_us);
	EXPECT_TRUE(received(BYTES("")));
}

TEST(a_flood_read_in_one_piece_does_not_stretch_a_wait)
{
	cable_start(&cable, request, BYTES(DX7_REQUEST));
	cable_run_until(&cable, 4000000);
	transfer_input(cable.transfer, BYTES("\xf0"), 4900000);
	transfer_input(cable.transfer, BYTES("\x41\xf7\xf0"), 5100000);
	EXPECT_EQ(ERR_TIMEOUT, cable.transfer->result);
}

TEST(answers_are_told_apart_by_maker_device_and_model)
{
	static const struct {
		const char *request, *answer, *other;
	} cases[] = {
		{ "\xf0\x41\x10\x42\x11\x40\xf7", "\xf0\x41\x10\x42\x12\xf7", "\xf0\x41\x11\x42\xf7" },
		{ "\xf0\x41\x7f\x42\x11\x40\xf7", "\xf0\x41\x10\x42\x12\xf7", "\xf0\x41\x10\x16\xf7" },
		{ "\xf0\x42\x31\x19\x1c\xf7", "\xf0\x42\x31\x19\x4c\xf7", "\xf0\x42\x31\x58\xf7" },
		{ "\xf0\x42\x50\x02\x01\xf7", "\xf0\x42\x50\x01\x02\xf7", "\xf0\x41\x50\xf7" },
		{ "\xf0\x01\x20\x32\x05\xf7", "\xf0\x01\x25\xf7", "\xf0\x02\x20\x32\xf7" },
		{ "\xf0\x7e\x7f\x06\x01\xf7", "\xf0\x7e\x10\x06\x02\xf7", "\xf0\x7e\x10\x06\x01\xf7" },
		{ "\xf0\x7e\x05\x06\x01\xf7", "\xf0\x7e\x05\x06\x02\xf7", "\xf0\x7e\x10\x06\x02\xf7" },
		{ "\xf0\x7f\x05\x06\x42\xf7", "\xf0\x7f\x05\x07\x01\xf7", "\xf0\x7f\x05\x01\x01\xf7" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const uint8_t *answer = (const uint8_t *)cases[i].answer;

		cable_start(&cable, request, (const uint8_t *)cases[i].request,
			    strlen(cases[i].request));
		cable_feed(&cable, 0, (const uint8_t *)cases[i].other, strlen(cases[i].other));
		cable_feed(&cable, 0, answer, strlen(cases[i].answer));
		EXPECT_EQ(0, cable_run(&cable));
		EXPECT_TRUE(received(answer, strlen(cases[i].answer)))
			TH_LOG("case %zu", i);
		cable_free(&cable);
	}
}

TEST(time_code_is_no_dump_unless_any_sysex_is_wanted)
{
	cable_start(&cable, receive, NULL, 0);
	cable_feed(&cable, 0, BYTES("\xf0\x7f\x7f\x01\x01\0\0\0\0\xf7"));
	EXPECT_EQ(ERR_TIMEOUT, cable_run(&cable));
	cable_free(&cable);

	cable_start(&cable, (struct transfer_options){ TRANSFER_RECEIVE, TRANSFER_ANY }, NULL, 0);
	cable_feed(&cable, 0, BYTES("\xf0\x7f\x7f\x01\x01\0\0\0\0\xf7"));
	EXPECT_EQ(0, cable_run(&cable));
}

TEST(a_pattern_chooses_what_is_received)
{
	struct transfer_options options = receive;

	ASSERT_EQ(NULL, pattern_parse(&options.from, "43 0x"));
	cable_start(&cable, options, NULL, 0);
	cable_feed(&cable, 0, BYTES("\xf0\x43\x10\x01\xf7\xf0\x43\xf7" DX7_ANSWER));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_TRUE(received(BYTES(DX7_ANSWER)));
}

TEST(a_dump_that_stops_inside_a_message_fails_and_keeps_what_came)
{
	cable_start(&cable, receive, NULL, 0);
	cable_feed(&cable, 0, BYTES(DX7_ANSWER "\xf0\x43\x02\x09"));
	EXPECT_EQ(ERR_TIMEOUT, cable_run(&cable));
	EXPECT_TRUE(received(BYTES(DX7_ANSWER "\xf0\x43\x02\x09")));
	EXPECT_NE(NULL, strstr(cable.transfer->text, "message 2 has no F7"));
}

TEST(a_count_ends_the_dump_at_once_and_fewer_is_a_failure)
{
	struct transfer_options options = { .kind = TRANSFER_RECEIVE, .count = 2 };

	cable_start(&cable, options, NULL, 0);
	cable_feed(&cable, 0, BYTES(DX7_ANSWER DX7_ANSWER DX7_ANSWER));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_EQ(14 * 320, cable.now_us);
	cable_free(&cable);

	cable_start(&cable, options, NULL, 0);
	cable_feed(&cable, 0, BYTES(DX7_ANSWER));
	EXPECT_EQ(ERR_TIMEOUT, cable_run(&cable));
	EXPECT_STREQ("the dump ended after 1 of 2 messages", cable.transfer->text);
}

TEST(a_second_request_waits_for_the_end_of_the_first_answer)
{
	cable_start(&cable, request, BYTES(DX7_REQUEST "\xf0\x7d\x01\xf7"));
	cable_feed(&cable, 100000, BYTES(DX7_ANSWER));
	cable_feed(&cable, 1200000, BYTES("\xf0\x7d\x02\xf7"));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_EQ(100000 + 8 * 320 + 1000000, cable_time_us(&cable.out, 5));
	EXPECT_TRUE(received(BYTES(DX7_ANSWER "\xf0\x7d\x02\xf7")));
}

TEST(an_answer_counts_though_the_request_is_not_yet_known_to_be_out)
{
	cable.sent_delay_us = 50000;
	cable_start(&cable, request, BYTES(DX7_REQUEST));
	cable_feed(&cable, 5 * 320, BYTES(DX7_ANSWER));
	EXPECT_EQ(0, cable_run(&cable));
	EXPECT_TRUE(received(BYTES(DX7_ANSWER)));
}

TEST(an_endless_dump_is_stopped_at_64_mib)
{
	static const uint8_t zeros[1 << 16];

	cable_start(&cable, receive, NULL, 0);
	transfer_input(cable.transfer, BYTES("\xf0"), 0);
	for (int i = 0; i < 1024; i++) {
		ASSERT_EQ(TRANSFER_RUNNING, cable.transfer->result);
		transfer_input(cable.transfer, zeros, sizeof(zeros), 0);
		cable.transfer->received.length = 0;
	}
	EXPECT_EQ(ERR_LIMIT, cable.transfer->result);
}

TEST_HARNESS_MAIN
