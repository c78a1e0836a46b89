// SPDX-License-Identifier: GPL-2.0-or-later
/* All that the link did in a release, between today's end and a released one. */
#include "tests/lib/harness.h"
#include "tests/firmware/release/pair.h"

#define DUMP_LENGTH	1500
#define HEX_MAX		64

#define EXPECT_HEX(expected, trace) EXPECT_STREQ(expected, trace_hex(trace))

#define comes_true(condition, limit_ms) ({				\
	for (int ms = 0; ms < (limit_ms) && !(condition); ms++)		\
		pair_run(SIM_MS);					\
	(condition);							\
})

FIXTURE(release) {
	struct pair pair;
};

FIXTURE_VARIANT(release) {
	const char *board;
	double clock_error_ppm;
	u32 baud;
	bool has_presets;
	unsigned int firmware_release;	/* where the board is the released end */
};

FIXTURE_VARIANT_ADD(release, atmega16) { "atmega16", -100, 500000, true, 2 };
FIXTURE_VARIANT_ADD(release, uno) { "uno", -5000, 1000000, false, 2 };
FIXTURE_VARIANT_ADD(release, nano) { "nano", -5000, 1000000, false, 2 };
FIXTURE_VARIANT_ADD(release, leonardo) { "leonardo", -100, 1000000, false, 2 };
#ifdef RELEASED_BOARDS
FIXTURE_VARIANT_ADD(release, atmega16_of_release_1) { "atmega16", -100, 500000, true, 1 };
FIXTURE_VARIANT_ADD(release, uno_of_release_1) { "uno", -5000, 1000000, false, 1 };
#else
/* A released driver knows only the first port. */
FIXTURE_VARIANT_ADD(release, mega) { "mega", -5000, 1000000 };
#endif

FIXTURE_SETUP(release)
{
	self->pair = pair_start(variant->board, variant->clock_error_ppm, variant->firmware_release);
	ASSERT_TRUE(comes_true(pair_state().connected, 1000));
}

FIXTURE_TEARDOWN(release)
{
	EXPECT_EQ(0, sim_stats(self->pair.sim)->faults);
	EXPECT_EQ(0, sim_stats(self->pair.sim)->watchdog_resets);
	EXPECT_EQ(0, pair_state().link_losses);
	pair_free();
}

static void write_hex(const char *hex)
{
	u8 bytes[HEX_MAX];

	pair_write(bytes, hex_bytes(bytes, sizeof(bytes), hex));
}

static void send_in_hex(struct pair *pair, const char *hex)
{
	u8 bytes[HEX_MAX];

	sim_din_write(pair->sim, bytes, hex_bytes(bytes, sizeof(bytes), hex));
}

/* Returns the result and then the reply's data, in hex. */
static const char *command(u8 code, const char *hex)
{
	static struct trace reply;
	u8 bytes[HEX_MAX];
	int result;

	reply.length = 0;
	trace_add(&reply, 0, 0);
	result = pair_command(code, bytes, hex_bytes(bytes, sizeof(bytes), hex), &reply);
	reply.bytes[0] = result;
	return result < 0 ? "no reply" : trace_hex(&reply);
}

TEST_F(release, the_greeting_names_the_board_and_settles_on_its_best_speed)
{
	EXPECT_STREQ(variant->board, pair_state().board);
	EXPECT_EQ(variant->baud, pair_state().baud);
	/* 2 is the power, and 0 says that the board cannot tell. */
	EXPECT_EQ(self->pair.release >= 2 ? 2 : 0, pair_state().reset_cause);
}

TEST_F(release, notes_pass_both_ways_and_are_held_through_an_idle_spell)
{
	write_hex("90 3C 7F");
	send_in_hex(&self->pair, "91 3E 41 40 42");
	pair_run(1200 * SIM_MS);
	EXPECT_HEX("90 3C 7F", self->pair.out);
	EXPECT_HEX("91 3E 41 91 40 42", self->pair.in);
}

static void expect_dumps_both_ways(struct __test_metadata *_metadata, struct pair *pair)
{
	u8 to_out[DUMP_LENGTH], to_in[DUMP_LENGTH];

	random_sysex(to_out, DUMP_LENGTH, 1);
	random_sysex(to_in, DUMP_LENGTH, 2);
	pair_write(to_out, DUMP_LENGTH);
	ASSERT_EQ(DUMP_LENGTH, sim_din_write(pair->sim, to_in, DUMP_LENGTH));
	ASSERT_TRUE(comes_true(pair_state().idle && pair->in->length >= DUMP_LENGTH, 3000));
	EXPECT_TRUE(trace_equals(pair->out, to_out, DUMP_LENGTH));
	EXPECT_TRUE(trace_equals(pair->in, to_in, DUMP_LENGTH));
}

TEST_F(release, dumps_pass_both_ways_at_the_full_rate)
{
	const struct trace *out = self->pair.out;

	expect_dumps_both_ways(_metadata, &self->pair);
	/* A byte takes 320 us. This allows 1 %, half of it for the Uno's resonator. */
	EXPECT_LT(out->ns[DUMP_LENGTH - 1] - out->ns[0], DUMP_LENGTH * 3232 * SIM_US / 10);
	EXPECT_EQ(0, pair_state().resends);
}

TEST_F(release, what_a_noisy_line_damages_is_sent_again)
{
	sim_link_noise(self->pair.sim, 500, 1);
	expect_dumps_both_ways(_metadata, &self->pair);
	EXPECT_GT(pair_state().resends, 5);
}

TEST_F(release, a_clock_passes_a_dump)
{
	const struct trace *out = self->pair.out;
	u8 dump[200];
	const u8 *clock;
	u64 written_ns;

	random_sysex(dump, sizeof(dump), 3);
	pair_write(dump, sizeof(dump));
	pair_run(30 * SIM_MS);
	written_ns = sim_now(self->pair.sim);
	write_hex("F8");
	ASSERT_TRUE(comes_true(pair_state().idle, 100));
	ASSERT_EQ(sizeof(dump) + 1, out->length);
	clock = memchr(out->bytes, 0xf8, out->length);
	ASSERT_NE(NULL, clock);
	EXPECT_LT(out->ns[clock - out->bytes] - written_ns, SIM_MS);
}

/* Steady mode's delay counts to a first start bit, or from a last stop bit. */
#define EXPECT_STEADY_DELAY(us, ns) EXPECT_LE(llabs((s64)(ns) - 1000LL * (us)), 150000)

TEST_F(release, steady_mode_delays_notes_and_clocks_alike_both_ways)
{
	struct pair *pair = &self->pair;

	pair_ask_for_steady();
	ASSERT_TRUE(comes_true(pair_state().steady, 4000));
	for (int i = 0; i < 20; i++) {
		const char *message = i % 2 ? "F8" : "90 3C 7F";
		u64 start_ns = sim_now(pair->sim);

		pair->out->length = 0;
		pair->in->length = 0;
		write_hex(message);
		send_in_hex(pair, message);
		pair_run(10 * SIM_MS + 53 * SIM_US);
		ASSERT_STREQ(message, trace_hex(pair->out));
		ASSERT_STREQ(message, trace_hex(pair->in));
		EXPECT_STEADY_DELAY(pair_state().steady_out_us, pair->out->ns[0] - start_ns);
		EXPECT_STEADY_DELAY(pair_state().steady_in_us,
				    pair->in->ns[0] - start_ns - pair->in->length * 320 * SIM_US);
	}
	EXPECT_EQ(0, pair_state().late);
}

TEST_F(release, a_break_on_midi_in_spoils_its_message_and_is_counted)
{
	send_in_hex(&self->pair, "90 3C");
	sim_din_pulse(self->pair.sim, 640 * SIM_US, 320 * SIM_US);
	send_in_hex(&self->pair, "7F C0 05");
	ASSERT_TRUE(comes_true(pair_state().framing_errors, 200));
	EXPECT_EQ(1, pair_state().framing_errors);
	EXPECT_HEX("C0 05", self->pair.in);
}

/* Slot 5, with the label "Piano" and a message of two bytes. */
#define PIANO	"05 02 50 69 61 6E 6F 20 20 20 20 20 20 20 20 20 20 20 " \
		"C0 07 00 00 00 00 00 00 00 00 00 00 00 00 00 00"

TEST_F(release, presets_are_written_read_and_sent_where_the_board_has_them)
{
	if (!variant->has_presets) {
		EXPECT_STREQ("01", command(0x01, "05"));
		return;
	}
	EXPECT_STREQ("04", command(0x03, "05"));
	EXPECT_STREQ("00", command(0x02, PIANO));
	EXPECT_STREQ("00 " PIANO, command(0x01, "05"));
	EXPECT_STREQ("00", command(0x03, "05"));
	EXPECT_STREQ("00 01", command(0x04, "01"));
	EXPECT_STREQ("00 01", command(0x04, ""));
	EXPECT_HEX("C0 07", self->pair.out);
}

TEST_F(release, up_and_down_together_are_a_panic_where_both_ends_know_that)
{
	bool has_panel = sim_has_panel(self->pair.sim);

	if (has_panel) {
		sim_press(self->pair.sim, SIM_BUTTON_UP, 60 * SIM_MS);
		sim_press(self->pair.sim, SIM_BUTTON_DOWN, 60 * SIM_MS);
		pair_run(200 * SIM_MS);
		expect_dumps_both_ways(_metadata, &self->pair);
	}
	EXPECT_EQ(has_panel && self->pair.release >= 2, pair_state().panics);
}

/* Without the BYE, the board would do neither for a second. */
TEST_F(release, after_bye_the_board_ends_its_notes_and_can_be_greeted_again)
{
	write_hex("90 3C 7F B0 40 7F");
	ASSERT_TRUE(comes_true(pair_state().idle, 20));
	self->pair.out->length = 0;
	pair_leave();
	pair_run(20 * SIM_MS);
	EXPECT_HEX("80 3C 40 B0 40 00", self->pair.out);

	pair_return();
	ASSERT_TRUE(comes_true(pair_state().connected, 400));
	/* The computer cannot know that the notes have ended, and may end them again. */
	pair_run(20 * SIM_MS);
	self->pair.out->length = 0;
	write_hex("C0 01");
	ASSERT_TRUE(comes_true(pair_state().idle, 20));
	EXPECT_HEX("C0 01", self->pair.out);
}

TEST_HARNESS_MAIN
