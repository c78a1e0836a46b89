// SPDX-License-Identifier: GPL-2.0-or-later
/* What send, receive and request make of model instruments, in simulated time. */
#include "sysex/librarian/asking.h"
#include "sysex/librarian/sending.h"
#include "tests/lib/harness.h"
#include "tests/unit/lib/studio.h"

#define BYTES(text)	(const uint8_t *)(text), sizeof(text) - 1
#define OPEN(model, ...) studio_open(&studio, model, (struct synth_script){ __VA_ARGS__ })
#define EXPECT_ERROR(words) EXPECT_NE(NULL, strstr(studio.err.text, words)) TH_LOG("%s", studio.err.text)
#define FEED(at_us, text) cable_feed(&studio.cable, at_us, BYTES(text))

#define MATRIX_BANK	"\xf0\x10\x06\x04\x00\x00\xf7"
#define MATRIX_PATCH(n)	"\xf0\x10\x06\x04\x01" n "\xf7"

static struct studio studio;

static int request(const uint8_t *bytes, size_t length)
{
	struct bytes requests = { (uint8_t *)bytes, length };

	studio.runner.options.timeout_ms = 5000;
	studio.runner.options.silence_ms = 1000;
	return asking_run(&studio.runner, &requests, &studio.dump, &studio.err);
}

static int receive(void)
{
	studio.presses = !!studio.cable.synth;
	return request(NULL, 0);
}

static int send_paused(const uint8_t *bytes, size_t length, uint32_t *pauses, size_t count)
{
	struct sending sending = {
		.messages = { (uint8_t *)bytes, length },
		.pauses = { (uint8_t *)pauses, count * sizeof(*pauses) },
	};

	return sending_run(&studio.runner, &sending, &studio.err);
}

static int send_bytes(const uint8_t *bytes, size_t length)
{
	return send_paused(bytes, length, NULL, 0);
}

static bool dump_is(const uint8_t *bytes, size_t length)
{
	return studio.dump.length == length && !memcmp(studio.dump.data, bytes, length);
}

/* A message of @length bytes that starts with @head, and has zeros after that. */
static uint8_t *padded(const uint8_t *head, size_t head_length, size_t length)
{
	static uint8_t message[20000];

	memset(message, 0, length);
	memcpy(message, head, head_length);
	message[length - 1] = 0xf7;
	return message;
}

TEST(receive_answers_a_d50s_handshake_and_saves_plain_messages)
{
	OPEN("d50", .damage_at = 5);
	ASSERT_EQ(0, receive());
	ASSERT_EQ(135 * 266 + 138, studio.dump.length);
	for (size_t i = 0; i < 135; i++) {
		EXPECT_EQ(0x12, studio.dump.data[i * 266 + 4]);
		EXPECT_EQ(0, memcmp(studio.dump.data + i * 266 + 8, studio.synth.memory + i * 256, 256));
	}
	/* An ACK for the WSD, each DAT and the EOD, and one ERR. */
	EXPECT_EQ((1 + 136 + 1 + 1) * 6, studio.cable.out.bytes.length);
	EXPECT_EQ(SYNTH_IDLE, studio.synth.handshake);
	EXPECT_EQ(0, studio.synth.faults);
}

TEST(the_opening_of_a_handshake_is_no_backup)
{
	OPEN(NULL);
	FEED(0, "\xf0\x41\x00\x14\x40\x02\x00\x00\x02\x0f\x00\x6d\xf7");
	EXPECT_EQ(ERR_TIMEOUT, receive());
	EXPECT_ERROR("in its handshake");
}

TEST(a_handshake_that_leaves_out_a_message_is_no_backup)
{
	OPEN("d50", .stop_at = 20);
	EXPECT_EQ(ERR_TIMEOUT, receive());
	EXPECT_EQ(18 * 266, studio.dump.length);
	EXPECT_EQ(SYNTH_IDLE, studio.synth.handshake);

	OPEN("d50", .damage_at = 3, .damage_every = 1);
	EXPECT_EQ(ERR_TRANSFER, receive());
	EXPECT_ERROR("message 2 was damaged");
}

TEST(receive_answers_the_older_handshake)
{
	OPEN("alphajuno", .device = 4);
	ASSERT_EQ(0, receive());
	ASSERT_EQ(16 * 266, studio.dump.length);
	EXPECT_EQ(0, memcmp(studio.dump.data + 266, BYTES("\xf0\x41\x37\x04\x23\x20\x01\x00\x04")));
	EXPECT_EQ(0, memcmp(studio.dump.data + 266 + 9, studio.synth.memory + 256, 256));
	EXPECT_EQ(0, studio.synth.faults);
}

TEST(an_m1s_load_error_fails_a_send)
{
	const uint8_t *bank = padded(BYTES("\xf0\x42\x30\x19\x4c\x00"), 16350);

	OPEN("m1", .protect = 1);
	EXPECT_EQ(ERR_TRANSFER, send_bytes(bank, 16350));
	EXPECT_ERROR("load error");

	OPEN("m1");
	EXPECT_EQ(0, send_bytes(bank, 16350));
	EXPECT_EQ(0, studio.told.length);
	EXPECT_EQ(16350 * 320 + 200000, studio.cable.now_us);

	OPEN("m1", .unplugged = 1);
	EXPECT_EQ(0, send_bytes(bank, 16350));
	EXPECT_TRUE(studio_was_told(&studio, "warning: the instrument confirmed nothing"));
}

TEST(only_the_unit_that_was_sent_to_can_refuse)
{
	static const struct {
		const char *head, *reply;
		size_t head_length, length, reply_length;
		int result;
	} cases[] = {
		{ "\xf0\x42\x30\x19\x40", "\xf0\x42\x31\x19\x24\xf7", 5, 170, 6, 0 },
		{ "\xf0\x42\x30\x19\x40", "\xf0\x42\x30\x58\x24\xf7", 5, 170, 6, 0 },
		{ "\xf0\x42\x30\x19\x40", "\xf0\x42\x30\x19\x26\xf7", 5, 170, 6, ERR_TRANSFER },
		/* Korgs that have no file, one of them with a longer model number. */
		{ "\xf0\x42\x32\x50\x40", "\xf0\x42\x32\x50\x24\xf7", 5, 99, 6, ERR_TRANSFER },
		{ "\xf0\x42\x30\x00\x01\x2c\x40", "\xf0\x42\x30\x00\x01\x2c\x24\xf7", 7, 99, 8, ERR_TRANSFER },
		/* A K4 says 40 for done, and 41 and up for errors. */
		{ "\xf0\x40\x00\x20\x00\x04", "\xf0\x40\x00\x40\x00\x04\xf7", 6, 140, 7, 0 },
		{ "\xf0\x40\x00\x20\x00\x04", "\xf0\x40\x00\x43\x00\x04\xf7", 6, 140, 7, ERR_TRANSFER },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		OPEN(NULL);
		cable_feed(&studio.cable, 900000, (const uint8_t *)cases[i].reply, cases[i].reply_length);
		EXPECT_EQ(cases[i].result,
			  send_bytes(padded((const uint8_t *)cases[i].head, cases[i].head_length,
					    cases[i].length), cases[i].length))
			TH_LOG("case %zu", i);
	}
}

TEST(an_m1s_load_error_is_not_saved_as_the_answer)
{
	OPEN("m1");
	EXPECT_EQ(ERR_TRANSFER, request(BYTES("\xf0\x42\x30\x19\x1c\x01\xf7")));
	EXPECT_ERROR("load error");
	EXPECT_EQ(0, studio.dump.length);

	OPEN(NULL);
	FEED(0, "\xf0\x42\x30\x19\x24\xf7");
	EXPECT_EQ(ERR_TRANSFER, receive());
	EXPECT_EQ(0, studio.dump.length);
}

TEST(a_dump_with_no_checksum_that_lost_a_byte_is_damaged)
{
	OPEN("m1", .shorten_at = 1);
	EXPECT_EQ(ERR_TRANSFER, request(BYTES("\xf0\x42\x30\x19\x1c\x00\xf7")));
	EXPECT_ERROR("16349 bytes where the Korg M1 sends 16350");
}

TEST(a_matrix_that_stops_after_7_patches_is_a_failure)
{
	OPEN("matrix1000", .stop_at = 8);
	EXPECT_EQ(ERR_TIMEOUT, request(BYTES(MATRIX_BANK)));
	EXPECT_ERROR("stopped after 7 of 100");
	EXPECT_EQ(7 * 275, studio.dump.length);

	OPEN("matrix1000", .stop_at = 8);
	EXPECT_EQ(ERR_TIMEOUT, receive());
	EXPECT_ERROR("stopped after 7 of 100");

	OPEN("matrix1000", .stop_at = 150);
	EXPECT_EQ(ERR_TIMEOUT, request(BYTES(MATRIX_BANK)));
	EXPECT_ERROR("before its last message");

	OPEN("matrix1000");
	EXPECT_EQ(0, request(BYTES("\xf0\x10\x06\x0a\x00\xf7" MATRIX_BANK)));
	EXPECT_EQ(100 * 275 + 80 * 43 + 351, studio.dump.length);
}

TEST(a_count_says_how_much_of_a_bank_is_enough)
{
	OPEN("matrix1000", .stop_at = 8);
	studio.runner.options.count = 7;
	EXPECT_EQ(0, request(BYTES(MATRIX_BANK)));

	OPEN("matrix1000", .stop_at = 8);
	studio.runner.options.count = 8;
	EXPECT_EQ(ERR_TIMEOUT, request(BYTES(MATRIX_BANK)));
	EXPECT_ERROR("after 7 of 8");
}

TEST(a_roland_that_sends_less_than_was_asked_for_is_a_failure)
{
	OPEN("d50", .skip_at = 2);
	EXPECT_EQ(ERR_TIMEOUT, request(BYTES("\xf0\x41\x00\x14\x11\x02\x00\x00\x00\x07\x00\x77\xf7")));
	EXPECT_ERROR("of 896 bytes");
}

TEST(a_files_longer_pause_is_kept_and_a_shorter_one_is_not)
{
	uint32_t pauses[] = { 0, 2000, 5 };

	OPEN(NULL);
	ASSERT_EQ(0, send_paused(BYTES("\xf0\x43\x10\xf7\xf0\x43\x10\xf7\xf0\x43\x10\xf7"), pauses, 3));
	EXPECT_EQ(2000000, cable_gap_us(&studio.cable, 4));
	EXPECT_EQ(50000, cable_gap_us(&studio.cable, 8));
}

TEST(a_prophets_dump_needs_no_f7_but_all_its_bytes)
{
	const uint8_t *dump = padded(BYTES("\xf0\x01\x04\x05"), 69);

	OPEN(NULL);
	cable_feed(&studio.cable, 0, dump, 68);
	EXPECT_EQ(0, receive());
	EXPECT_TRUE(dump_is(dump, 69));

	OPEN(NULL);
	cable_feed(&studio.cable, 0, dump, 67);
	EXPECT_EQ(ERR_TIMEOUT, receive());
}

TEST(a_request_with_no_answer_leaves_a_gap_that_is_named)
{
	OPEN("matrix1000", .skip_at = 2);
	EXPECT_EQ(ERR_TIMEOUT, request(BYTES(MATRIX_PATCH("\x00") MATRIX_PATCH("\x01")
					     MATRIX_PATCH("\x02") MATRIX_PATCH("\x03"))));
	EXPECT_ERROR("request 2 got no answer");
	ASSERT_EQ(3 * 275, studio.dump.length);
	EXPECT_EQ(3, studio.dump.data[2 * 275 + 4]);

	OPEN(NULL);
	FEED(5500000, "\xf0\x7d\x22\xf7");
	EXPECT_EQ(ERR_TIMEOUT, request(BYTES("\xf0\x7d\x01\xf7\xf0\x7d\x02\xf7\xf0\x7d\x03\xf7")));
	EXPECT_ERROR("requests 1, 3 got no answer");
	EXPECT_TRUE(dump_is(BYTES("\xf0\x7d\x22\xf7")));
}

TEST(a_cz_is_asked_inside_an_open_sysex)
{
	OPEN("cz101", .device = 2);
	ASSERT_EQ(0, request(BYTES("\xf0\x44\x00\x00\x72\x10\x21\x72\x31\xf7")));
	ASSERT_EQ(263, studio.dump.length);
	EXPECT_EQ(0, memcmp(studio.dump.data + 6, studio.synth.memory + 256, 256));
	EXPECT_EQ(0, studio.synth.faults);
}

TEST(an_old_dx7s_sensing_and_a_knob_neither_count_nor_stretch_the_wait)
{
	OPEN(NULL);
	for (uint64_t i = 0; i < 200; i++)
		FEED(i * 80000, "\xf0\x43\xf7\xf0\x7e\x7f\x06\x01\xf7");
	EXPECT_EQ(ERR_TIMEOUT, receive());
	EXPECT_GT(5100000, studio.cable.now_us);
	EXPECT_EQ(0, studio.dump.length);

	OPEN(NULL);
	FEED(0, "\xf0\x43\x10\x01\x02\x03\xf7");
	EXPECT_EQ(ERR_TIMEOUT, request(BYTES("\xf0\x43\x20\x09\xf7")));
	EXPECT_EQ(0, studio.dump.length);
}

TEST(an_identity_reply_with_no_device_is_an_answer)
{
	OPEN(NULL);
	FEED(9000, "\xf0\x7e\x06\x02\x3e\x0e\x00\x03\x00\x32\x2e\x33\x33\xf7");
	EXPECT_EQ(0, request(BYTES("\xf0\x7e\x05\x06\x01\xf7")));
	EXPECT_EQ(14, studio.dump.length);
}

TEST_HARNESS_MAIN
