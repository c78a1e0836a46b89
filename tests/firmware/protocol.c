// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The board against Documentation/internals/link.md, version 1. The computer here is
 * written from that page, and shares no code with the driver or the firmware.
 */
#include "tests/firmware/lib/checks.h"
#include "tests/firmware/release/pair.h"

#define FRAME_MAX	100
#define TICK_NS		4000
/* For a board to start, and for a computer to find it on USB. */
#define START_US	150000

FIXTURE(board) {
	struct sim *sim;
	struct trace line, out;
	size_t read;		/* of @line */
	struct trace body;	/* of the frame last read */
};

FIXTURE_VARIANT(board) {
	const char *board;
	const char *hex_path;
	s64 in_handler_ns;	/* with no input capture, a stamp can wait for MIDI OUT's handler and USB's */
	s64 usb_ns;		/* a frame waits to be whole, and then to be fetched */
};

FIXTURE_VARIANT_ADD(board, atmega16) { "atmega16" };
FIXTURE_VARIANT_ADD(board, uno) { "uno" };
FIXTURE_VARIANT_ADD(board, nano) { "nano" };
FIXTURE_VARIANT_ADD(board, leonardo) { "leonardo", NULL, 11000, 100000 };
/* The page describes the boards that are already flashed, too. */
FIXTURE_VARIANT_ADD(board, released_uno) { "uno", "tests/release/1/firmware/uno.hex" };

static u16 crc_of(const u8 *bytes, size_t length)
{
	u16 crc = 0xffff;

	while (length--) {
		crc ^= *bytes++;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0x8408 : 0);
	}
	return crc;
}

static void run_us(FIXTURE_DATA(board) * self, u64 us)
{
	sim_run(self->sim, sim_now(self->sim) + us * SIM_US);
}

/* Sends a frame with this body, and runs until the board has it. */
__printf(2, 3) static void say(FIXTURE_DATA(board) * self, const char *format, ...)
{
	char hex[3 * FRAME_MAX];
	u8 body[FRAME_MAX], frame[2 * FRAME_MAX + 1];
	size_t length, size = 0;
	va_list arguments;
	u16 crc;

	va_start(arguments, format);
	vsnprintf(hex, sizeof(hex), format, arguments);
	va_end(arguments);
	length = hex_bytes(body, sizeof(body) - 2, hex);
	crc = crc_of(body, length);
	body[length++] = crc;
	body[length++] = crc >> 8;
	for (size_t i = 0; i < length; i++) {
		if (body[i] == 0xf9 || body[i] == 0xfd) {
			frame[size++] = 0xfd;
			body[i] -= 0x80;
		}
		frame[size++] = body[i];
	}
	frame[size++] = 0xf9;
	sim_link_write(self->sim, frame, size, 0);
	while (sim_link_backlog(self->sim))
		run_us(self, 10);
}

static bool next_frame(FIXTURE_DATA(board) * self)
{
	struct trace *body = &self->body;
	const u8 *line = self->line.bytes;

	body->length = 0;
	for (size_t at = self->read; at < self->line.length; at++) {
		if (line[at] != 0xf9) {
			if (line[at] != 0xfd)
				trace_add(body, line[at] + (at && line[at - 1] == 0xfd ? 0x80 : 0),
					  self->line.ns[at]);
			continue;
		}
		self->read = at + 1;
		if (body->length > 2 && !crc_of(body->bytes, body->length)) {
			body->length -= 2;
			return true;
		}
		body->length = 0;
	}
	return false;
}

/* The next frame of this kind, if one comes within @ms. A STATUS is given without its time. */
static const char *hear(FIXTURE_DATA(board) * self, u8 kind, unsigned int ms)
{
	u64 end_ns = sim_now(self->sim) + ms * SIM_MS;

	for (;; run_us(self, 20)) {
		while (next_frame(self)) {
			if (self->body.bytes[0] != kind)
				continue;
			self->body.length -= kind == 0x12 || kind == 0x13 ? 2 : 0;
			return trace_hex(&self->body);
		}
		if (sim_now(self->sim) >= end_ns)
			return "nothing";
	}
}

static const char *poll_status(FIXTURE_DATA(board) * self)
{
	run_us(self, 5000);
	self->read = self->line.length;
	say(self, "02");
	return hear(self, 0x12, 4);
}

static void link_byte(void *context, u8 byte, u32 baud)
{
	FIXTURE_DATA(board) * self = context;

	trace_add(&self->line, byte, sim_now(self->sim));
}

static void din_byte(void *context, u8 byte, u64 start_ns)
{
	trace_add(&((FIXTURE_DATA(board) *)context)->out, byte, start_ns);
}

static void send_in(FIXTURE_DATA(board) * self, const char *hex)
{
	u8 bytes[FRAME_MAX];

	sim_din_write(self->sim, bytes, hex_bytes(bytes, sizeof(bytes), hex));
}

/* With a true clock, so that ticks can be worked out from the time. */
static void power_up(struct __test_metadata *_metadata, FIXTURE_DATA(board) * self,
		     const char *board, const char *hex_path)
{
	struct sim_config config = {
		.board = board, .hex_path = hex_path, .context = self, .link_byte = link_byte,
		.din_byte = din_byte,
	};
	struct error err;

	self->sim = sim_new(&config, &err);
	ASSERT_NE(NULL, self->sim)
		TH_LOG("%s", err.text);
	run_us(self, START_US);
}

FIXTURE_SETUP(board)
{
	power_up(_metadata, self, variant->board, variant->hex_path);
	say(self, "01 44 49 4E 2A 01 0F");
	ASSERT_STRNE("nothing", hear(self, 0x11, 20));
	ASSERT_STREQ("12 00 00 00 00 00", poll_status(self));
}

FIXTURE_TEARDOWN(board)
{
	expect_sound_board(_metadata, self->sim);
	sim_free(self->sim);
}

TEST(the_crc_here_has_the_catalogue_s_check_value)
{
	EXPECT_EQ(0x6f91, crc_of((const u8 *)"123456789", 9));
}

TEST_F(board, a_later_computer_is_welcomed_with_version_1)
{
	const char *start = sim_has_panel(self->sim) ? "11 F9 01 01 1B 01 40 08 30" :
			    variant->hex_path	     ? "11 F9 01 01 01 01 40 08 30" :
						       "11 F9 01 01 19 01 40 08 70";

	say(self, "01 44 49 4E F9 07 F3 AA BB");
	EXPECT_EQ(0, strncmp(start, hear(self, 0x11, 20), strlen(start)));
	ASSERT_EQ(variant->hex_path ? 23 : 24, self->body.length);
	EXPECT_STREQ(variant->board, (char *)self->body.bytes + 11);
}

static int cause_in_welcome(FIXTURE_DATA(board) * self)
{
	run_us(self, START_US);
	say(self, "01 44 49 4E 2B 01 0F");
	hear(self, 0x11, 20);
	return self->body.length > 23 ? self->body.bytes[23] : -1;
}

TEST_F(board, the_cause_of_a_reset_is_told_until_a_session_has_opened)
{
	if (variant->hex_path) {
		EXPECT_EQ(-1, cause_in_welcome(self));
		return;
	}
	EXPECT_EQ(1, cause_in_welcome(self));
	sim_brown_out(self->sim);
	EXPECT_EQ(4, cause_in_welcome(self));
	EXPECT_EQ(4, cause_in_welcome(self));
	run_us(self, 1500000);
	EXPECT_EQ(4, cause_in_welcome(self));
	poll_status(self);
	EXPECT_EQ(1, cause_in_welcome(self));
}

TEST(a_board_of_version_3_answers_with_the_lower_of_the_two_versions)
{
	FIXTURE_DATA(board) later = {};
	static const u8 versions[][2] = { { 1, 1 }, { 4, 3 }, { 2, 2 }, { 255, 3 }, { 3, 3 } };
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/firmware/version-3/uno.hex", getenv("BUILD") ?: "build");
	power_up(_metadata, &later, "uno", path);
	for (size_t i = 0; i < ARRAY_SIZE(versions); i++) {
		say(&later, "01 44 49 4E 2A %02X 0F", versions[i][0]);
		ASSERT_STRNE("nothing", hear(&later, 0x11, 20));
		EXPECT_EQ(versions[i][1], later.body.bytes[2]);
		EXPECT_STREQ("12 00 00 00 00 00", poll_status(&later));
	}
	say(&later, "01 44 49 4E 2A 00 0F");
	EXPECT_STREQ("nothing", hear(&later, 0x11, 20));
	sim_free(later.sim);
}

TEST_F(board, outside_a_session_only_hello_is_heeded)
{
	say(self, "04");
	run_us(self, 5000);
	self->read = self->line.length;
	say(self, "08 00 90 3C 7F");
	say(self, "02");
	say(self, "01 44 49 58 2B 01 0F");
	send_in(self, "F8");
	run_us(self, 50000);
	EXPECT_EQ(self->read, self->line.length);
	EXPECT_HEX("", &self->out);
}

TEST_F(board, a_frame_is_played_once_and_in_sequence)
{
	say(self, "08 01 C0 02");
	EXPECT_STREQ("13 00 00 00 00 00", hear(self, 0x13, 4));
	say(self, "08 00 C0 01");
	EXPECT_STREQ("12 01 02 00 00 00", hear(self, 0x12, 4));
	say(self, "08 00 C0 01");
	EXPECT_STREQ("12 01 02 00 00 00", hear(self, 0x12, 4));
	say(self, "08 01 C0 02");
	run_us(self, 2000);
	EXPECT_HEX("C0 01 C0 02", &self->out);
}

TEST_F(board, a_damaged_frame_is_rejected_and_counted)
{
	sim_link_write(self->sim, (const u8 *)"\x08\x00\xc0\x01\x12\x34\xf9", 7, 0);
	EXPECT_STREQ("13 00 00 00 00 00", hear(self, 0x13, 4));
	EXPECT_STREQ("16 00 00 00 00 01 00 00 00 00 00", hear(self, 0x16, 110));
	EXPECT_HEX("", &self->out);
}

TEST_F(board, unknown_kinds_and_ports_are_passed_over)
{
	say(self, "07 00 C0 01");
	say(self, "28 00 C0 01");
	say(self, "0F 00 C0 01");
	EXPECT_STREQ("12 01 00 00 00 00", poll_status(self));
	EXPECT_HEX("", &self->out);
}

TEST_F(board, unknown_option_bits_and_further_fields_are_passed_over)
{
	say(self, "0A 00 FE FF");
	say(self, "02 FF");
	EXPECT_STREQ("12 01 00 00 00 00", hear(self, 0x12, 1));
	send_in(self, "F8");
	EXPECT_STREQ("14 00 00 F8", hear(self, 0x14, 2));
}

TEST_F(board, an_unknown_command_says_so_as_often_as_it_is_asked)
{
	say(self, "0B 00 09 7F");
	EXPECT_STREQ("17 09 01", hear(self, 0x17, 10));
	say(self, "0B 01 09 7F");
	EXPECT_STREQ("17 09 01", hear(self, 0x17, 10));
}

TEST_F(board, a_credit_comes_back_only_after_its_stop_bit)
{
	say(self, "08 00 90 3C 7F");
	ASSERT_STREQ("12 01 03 00 00 00", hear(self, 0x12, 4));
	EXPECT_GE(self->body.ns[0], self->out.ns[2] + BYTE_NS);
	EXPECT_LT(self->body.ns[0], self->out.ns[2] + BYTE_NS + 200 * SIM_US);
}

#define EIGHT " 01 02 03 04 05 06 07 08"

TEST_F(board, a_frame_past_the_data_credits_is_refused_whole)
{
	for (int i = 0; i < 3; i++)
		say(self, "08 %02X" EIGHT EIGHT EIGHT EIGHT, i);
	run_us(self, 30000);
	EXPECT_EQ(64, self->out.length);
	EXPECT_STREQ("16 00 00 00 00 00 00 01 00 00 00", hear(self, 0x16, 110));
	EXPECT_STREQ("12 02 40 00 00 00", poll_status(self));
}

TEST_F(board, a_body_of_39_bytes_is_damaged)
{
	say(self, "0F 00 01 02 03 04" EIGHT EIGHT EIGHT EIGHT);
	EXPECT_STREQ("12 01 00 00 00 00", hear(self, 0x12, 4));
	say(self, "0F 01 01 02 03 04 05" EIGHT EIGHT EIGHT EIGHT);
	EXPECT_STREQ("13 01 00 00 00 00", hear(self, 0x13, 4));
}

TEST_F(board, a_new_session_waits_for_the_old_one_s_notes_to_end)
{
	say(self, "08 00 90" EIGHT);
	say(self, "01 44 49 4E 2B 01 0F");
	ASSERT_STRNE("nothing", hear(self, 0x11, 20));
	EXPECT_HEX("90" EIGHT " 80 01 40 80 03 40 80 05 40 80 07 40", &self->out);
	EXPECT_STREQ("12 00 00 00 00 00", poll_status(self));
}

TEST_F(board, in_is_sent_at_a_message_s_end_and_again_on_request)
{
	send_in(self, "90 3C 7F");
	EXPECT_STREQ("14 00 00 90 3C 7F", hear(self, 0x14, 2));
	EXPECT_STREQ("12 00 00 00 03 00", hear(self, 0x12, 4));
	send_in(self, "F0 F9 F5");
	EXPECT_STREQ("14 03 00 F0 F9 F4", hear(self, 0x14, 2));
	send_in(self, "F0 01");
	EXPECT_STREQ("14 06 00 F0 01", hear(self, 0x14, 2));
	say(self, "03 02 00");
	EXPECT_STREQ("14 02 00 7F F0 F9 F4 F0 01", hear(self, 0x14, 2));
}

TEST_F(board, in_that_is_no_longer_kept_is_a_gap)
{
	for (int i = 0; i < 17; i++)
		send_in(self, EIGHT);
	run_us(self, 50000);
	say(self, "03 00 00");
	EXPECT_STREQ("15 08 00" EIGHT EIGHT EIGHT EIGHT, hear(self, 0x15, 3));
}

/* The time at which the board's tick count was 0, at the latest. */
static u64 tick_zero_ns(FIXTURE_DATA(board) * self)
{
	/* Timer 1 starts within a millisecond of power-up, so this does not wrap. */
	u64 zero_ns = SIM_S;

	for (int i = 0; i < 4; i++) {
		poll_status(self);
		zero_ns = MIN(zero_ns, self->body.ns[0] -
				       link_get16(self->body.bytes + 6) * (u64)TICK_NS);
	}
	return zero_ns;
}

static u16 tick_in(FIXTURE_DATA(board) * self, u64 zero_ns, unsigned int us)
{
	return (sim_now(self->sim) + us * SIM_US - zero_ns) / TICK_NS;
}

#define STAMP(tick) (tick) & 0x7f, (tick) >> 7 & 0x7f

/* A STATUS leaves a little after its tick was read, and by as much every byte seems early. */
static void expect_one_lag(struct __test_metadata *_metadata, s64 *lags_ns, int count,
			   s64 held_up_ns, s64 usb_ns)
{
	s64 least_ns = lags_ns[0], most_ns = lags_ns[0];

	for (int i = 0; i < count; i++) {
		least_ns = MIN(least_ns, lags_ns[i]);
		most_ns = MAX(most_ns, lags_ns[i]);
	}
	TH_LOG("from %ld to %ld ns", least_ns, most_ns);
	EXPECT_LE(most_ns - least_ns, 6000 + held_up_ns);
	EXPECT_LT(llabs(least_ns), 60000 + usb_ns);
}

static s64 lag_ns(u64 ns, u64 zero_ns, u16 tick)
{
	const s64 wrap_ns = 0x4000LL * TICK_NS;

	return ((s64)(ns - zero_ns) - tick * (s64)TICK_NS + 9 * wrap_ns / 2) % wrap_ns - wrap_ns / 2;
}

TEST_F(board, a_stamped_byte_starts_at_its_tick)
{
	u64 zero_ns = tick_zero_ns(self);
	s64 lags_ns[100];

	for (int i = 0; i < 100; i++) {
		u16 tick = tick_in(self, zero_ns, 700 + 155 * i);

		self->out.length = 0;
		say(self, "08 %02X F5 %02X %02X C0 01", i, STAMP(tick));
		run_us(self, 1500 + 155 * i);
		ASSERT_STREQ("C0 01", trace_hex(&self->out));
		lags_ns[i] = lag_ns(self->out.ns[0], zero_ns, tick);
	}
	expect_one_lag(_metadata, lags_ns, 100, 0, variant->usb_ns);
	EXPECT_STREQ("12 64 F4 00 00 00", poll_status(self));
}

TEST_F(board, a_dump_leaves_a_gap_for_a_stamped_clock)
{
	u64 zero_ns = tick_zero_ns(self);
	s64 lags_ns[100];

	for (int i = 0; i < 100; i++) {
		const u8 *clock;
		u16 tick;

		self->out.length = 0;
		say(self, "08 %02X" EIGHT EIGHT, 2 * i);
		tick = tick_in(self, zero_ns, 1200 + 13 * i);
		say(self, "09 %02X F5 %02X %02X F8", 2 * i + 1, STAMP(tick));
		run_us(self, 6500);
		ASSERT_EQ(17, self->out.length);
		clock = memchr(self->out.bytes, 0xf8, 17);
		ASSERT_NE(NULL, clock);
		lags_ns[i] = lag_ns(self->out.ns[clock - self->out.bytes], zero_ns, tick);
		EXPECT_LE(self->out.ns[16] - self->out.ns[0], 17 * BYTE_NS + 5 * SIM_US);
	}
	expect_one_lag(_metadata, lags_ns, 100, 0, variant->usb_ns);
}

TEST_F(board, a_late_byte_goes_at_once_and_is_counted)
{
	u16 tick = tick_in(self, tick_zero_ns(self), 0) - 100;

	say(self, "08 00 F5 %02X %02X F6", STAMP(tick));
	run_us(self, 500);
	EXPECT_HEX("F6", &self->out);
	EXPECT_STREQ("16 00 00 00 00 00 00 00 00 01 00", hear(self, 0x16, 110));
}

TEST_F(board, a_new_session_starts_with_no_counts_and_no_options)
{
	u16 tick = tick_in(self, tick_zero_ns(self), 0) - 100;

	say(self, "0A 00 01");
	say(self, "08 01 F5 %02X %02X F6", STAMP(tick));
	sim_link_write(self->sim, (const u8 *)"\x02\xf9", 2, 0);
	sim_din_pulse(self->sim, 2 * BYTE_NS, BYTE_NS);
	ASSERT_STREQ("16 01 00 00 00 01 00 00 00 01 00", hear(self, 0x16, 110));

	say(self, "01 44 49 4E 2B 01 0F");
	ASSERT_STRNE("nothing", hear(self, 0x11, 20));
	EXPECT_STREQ("12 00 00 00 00 00", poll_status(self));
	send_in(self, "F8");
	EXPECT_STREQ("14 00 00 F8", hear(self, 0x14, 2));
	ASSERT_STREQ("nothing", hear(self, 0x16, 600));
	say(self, "02");
	EXPECT_STREQ("16 00 00 00 00 00 00 00 00 00 00", hear(self, 0x16, 600));
}

TEST_F(board, in_steady_mode_a_message_has_the_tick_of_its_last_byte)
{
	u64 zero_ns = tick_zero_ns(self);
	s64 lags_ns[100];

	say(self, "0A 00 01");
	for (int i = 0; i < 100; i++) {
		const u8 *bytes;
		u64 last_ns;

		say(self, "08 %02X 55 00 55 00 55 00", i + 1);
		run_us(self, 7 * i);
		last_ns = sim_now(self->sim) + 2 * BYTE_NS;
		send_in(self, "90 3C 7F");
		hear(self, 0x14, 4);
		bytes = self->body.bytes + 3;
		ASSERT_EQ(9, self->body.length);
		ASSERT_EQ(0xf5, bytes[2]);
		ASSERT_EQ(0x7f, bytes[5]);
		lags_ns[i] = lag_ns(last_ns, zero_ns, bytes[3] | bytes[4] << 7);
		run_us(self, 1000);
	}
	expect_one_lag(_metadata, lags_ns, 100, variant->in_handler_ns, variant->usb_ns);
}

TEST_F(board, in_steady_mode_a_status_comes_every_3_to_5_ms)
{
	u64 least_ns = SIM_S, most_ns = 0, last_ns = 0;

	say(self, "0A 00 01");
	for (int i = 0; i < 200; i++) {
		ASSERT_STRNE("nothing", hear(self, 0x12, 6));
		if (i > 1) {
			least_ns = MIN(least_ns, self->body.ns[0] - last_ns);
			most_ns = MAX(most_ns, self->body.ns[0] - last_ns);
		}
		last_ns = self->body.ns[0];
	}
	EXPECT_GT(least_ns, 2900 * SIM_US);
	EXPECT_LT(least_ns, 3200 * SIM_US);
	EXPECT_GT(most_ns, 4800 * SIM_US);
	EXPECT_LT(most_ns, 5200 * SIM_US);
}

/* The tick in the answer to a long OPTIONS frame, from when its sending began. */
static s64 options_lag_ns(FIXTURE_DATA(board) * self, u64 zero_ns, u8 sequence, u8 options)
{
	u64 sent_ns;

	poll_status(self);
	self->read = self->line.length;
	sent_ns = sim_now(self->sim);
	say(self, "0A %02X %02X 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00",
	    sequence, options);
	hear(self, 0x12, 4);
	return -lag_ns(sent_ns, zero_ns, link_get16(self->body.bytes + 6));
}

TEST_F(board, asked_for_the_arrival_it_tells_the_tick_of_the_frame_s_first_byte)
{
	u64 zero_ns = tick_zero_ns(self);
	s64 made_ns = options_lag_ns(self, zero_ns, 0, 0x00);
	s64 arrived_ns = options_lag_ns(self, zero_ns, 1, 0x04);

	TH_LOG("%ld ns, and %ld for the arrival", made_ns, arrived_ns);
	/* A released board ignores the bit. No board reads 30 bytes in 100 us. */
	EXPECT_EQ(!variant->hex_path, made_ns - arrived_ns > 100000);
	EXPECT_GT(arrived_ns, 0);
}

TEST(a_mega_gathers_only_when_asked_and_only_the_ports_asked_for)
{
	FIXTURE_DATA(board) mega = {}, *self = &mega;

	power_up(_metadata, self, "mega", NULL);
	say(self, "01 44 49 4E 2A 01 0F");
	ASSERT_STRNE("nothing", hear(self, 0x11, 20));
	ASSERT_EQ(25, self->body.length);
	EXPECT_TRUE(self->body.bytes[4] & 0x04);
	EXPECT_EQ(3, self->body.bytes[5]);
	EXPECT_EQ(240, self->body.bytes[24]);
	ASSERT_STREQ("12 00 00 00 00 00", poll_status(self));
	sim_port_write(self->sim, 2, (const u8 *)"\xf8", 1);
	run_us(self, 10000);
	EXPECT_EQ(self->read, self->line.length);

	say(self, "0A 00 02");
	say(self, "4A 01 02");
	say(self, "0C 02 03 90 3C 40 42 C2 05");
	run_us(self, 10000);
	EXPECT_HEX("90 3C 40", &self->out);
	sim_port_write(self->sim, 1, (const u8 *)"\xfa", 1);
	sim_port_write(self->sim, 2, (const u8 *)"\xc0\x07", 2);
	EXPECT_STREQ("1A 42 00 00 C0 07", hear(self, 0x1a, 4));
	say(self, "02");
	ASSERT_STRNE("nothing", hear(self, 0x18, 4));
	ASSERT_EQ(16, self->body.length);
	self->body.length -= 2;
	EXPECT_HEX("18 03 03 00 00 00 02 00 00 00 00 00 02 00", &self->body);
	expect_sound_board(_metadata, self->sim);
	sim_free(self->sim);
}

TEST_HARNESS_MAIN
