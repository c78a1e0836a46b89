// SPDX-License-Identifier: GPL-2.0-or-later
/* Each board's two wires, with the driver's core at the other end of the link. */
#include "tests/firmware/lib/checks.h"

#define LENGTH		3000
#define PERCENT_PPM	10000

FIXTURE(din) {
	struct rig rig;
	u8 to_out[LENGTH], to_in[LENGTH];
};

FIXTURE_VARIANT(din) {
	struct sim_config config;
};

FIXTURE_VARIANT_ADD(din, atmega16) { ATMEGA16 };
FIXTURE_VARIANT_ADD(din, uno) { UNO };
FIXTURE_VARIANT_ADD(din, nano) { NANO };
FIXTURE_VARIANT_ADD(din, leonardo) { LEONARDO };
FIXTURE_VARIANT_ADD(din, mega) { MEGA };

FIXTURE_SETUP(din)
{
	self->rig.config = variant->config;
	ASSERT_TRUE(rig_connect(&self->rig));
	random_sysex(self->to_out, LENGTH, 1);
	random_sysex(self->to_in, LENGTH, 2);
}

FIXTURE_TEARDOWN(din)
{
	expect_sound_board(_metadata, self->rig.sim);
	rig_free(&self->rig);
}

static void expect_both_ways(struct __test_metadata *_metadata, FIXTURE_DATA(din) * self)
{
	struct rig *rig = &self->rig;

	rig->out.length = 0;
	rig->in.length = 0;
	rig_write(rig, 0, self->to_out, LENGTH);
	rig_send_in(rig, self->to_in, LENGTH);
	ASSERT_TRUE(rig_drain(rig, 2 * SIM_S));
	rig_run(rig, 50 * SIM_MS);
	EXPECT_TRUE(trace_equals(&rig->out, self->to_out, LENGTH));
	EXPECT_TRUE(trace_equals(&rig->in, self->to_in, LENGTH));
	/* Times on every byte are more than the ATmega16 has cycles for. */
	EXPECT_GE(wire_use(rig), rig->computer.port.settings.steady ? 9800 : 9950);
	EXPECT_EQ(0, rig->computer.port.counters.resends);
}

/* No two in a row have one status, so none is left out. */
static void fill_with_notes(u8 *bytes)
{
	for (int i = 0; i < LENGTH; i++)
		bytes[i] = i % 3 ? 0x55 : 0x95 - i % 2;
}

TEST_F(din, dumps_go_both_ways_at_the_full_rate)
{
	expect_both_ways(_metadata, self);
}

TEST_F(din, bytes_with_the_most_edges_go_both_ways_at_the_full_rate)
{
	memset(self->to_out + 1, 0x55, LENGTH - 2);
	memset(self->to_in + 1, 0x55, LENGTH - 2);
	sim_din_sender(self->rig.sim, 1000, 0);
	expect_both_ways(_metadata, self);
}

TEST_F(din, notes_go_both_ways_at_the_full_rate)
{
	fill_with_notes(self->to_out);
	fill_with_notes(self->to_in);
	expect_both_ways(_metadata, self);
}

TEST_F(din, nothing_but_clocks_in_steady_mode_loses_none)
{
	fill_with_notes(self->to_out);
	memset(self->to_in, MIDI_CLOCK, LENGTH);
	ASSERT_TRUE(rig_make_steady(&self->rig, 0));
	expect_both_ways(_metadata, self);
}

/* Zeros make the handler of MIDI OUT take longest. An optocoupler turns off late. */
TEST_F(din, in_takes_a_sender_one_percent_fast_or_slow)
{
	for (int i = 1; i < LENGTH - 1; i += 2)
		self->to_out[i] = 0;
	for (int ppm = -PERCENT_PPM; ppm <= PERCENT_PPM; ppm += 2 * PERCENT_PPM) {
		for (int rise_delay_ns = 0; rise_delay_ns <= 3000; rise_delay_ns += 3000) {
			sim_din_sender(self->rig.sim, ppm, rise_delay_ns);
			expect_both_ways(_metadata, self);
		}
	}
	EXPECT_EQ(0, self->rig.computer.port.counters.framing_errors);
}

/* A slow sender's start bits drift across every edge, so that handlers meet in all ways. */
TEST_F_TIMEOUT(din, no_meeting_of_handlers_uses_up_half_the_margin_of_an_edge, 100)
{
	struct rig *rig = &self->rig;
	/* The last edge of a byte is 9 bits after its first. */
	u64 clock_error_ns = 9 * 32000 * -variant->config.clock_error_ppm / 1e6;

	sim_din_sender(rig->sim, -PERCENT_PPM, 0);
	for (int i = 0; i < 8; i++)
		expect_both_ways(_metadata, self);
	TH_LOG("worst edge: %lu ns", sim_stats(rig->sim)->worst_edge_ns);
	EXPECT_LE(sim_stats(rig->sim)->worst_edge_ns, clock_error_ns + EDGE_MAX_NS / 2);
}

TEST_F(din, a_break_is_counted_and_abandons_its_message)
{
	struct rig *rig = &self->rig;

	rig_send_in_hex(rig, "90 3C");
	sim_din_pulse(rig->sim, 5 * SIM_MS, BYTE_NS);
	rig_send_in_hex(rig, "7F 80 3C 00");
	rig_run(rig, 200 * SIM_MS);
	EXPECT_HEX("80 3C 00", &rig->in);
	EXPECT_EQ(1, rig->computer.port.counters.framing_errors);
}

/* Taken for a start bit, it would read as FF, a system reset. */
TEST_F(din, a_spike_is_no_start_bit)
{
	struct rig *rig = &self->rig;

	rig_write(rig, 0, self->to_out, LENGTH);
	for (int i = 0; i < 1000; i++)
		sim_din_pulse(rig->sim, 5 * SIM_US, 400 * SIM_US);
	rig_send_in_hex(rig, "C0 05");
	rig_run(rig, 600 * SIM_MS);
	EXPECT_HEX("C0 05", &rig->in);
	EXPECT_EQ(0, rig->computer.port.counters.framing_errors);
}

TEST_F(din, in_recovers_from_a_storm_of_edges)
{
	struct rig *rig = &self->rig;
	unsigned int seed = 1;

	rig_write(rig, 0, self->to_out, LENGTH);
	for (int i = 0; i < 4000; i++)
		sim_din_pulse(rig->sim, 9000 + rand_r(&seed) % 60000, 1000 + rand_r(&seed) % 60000);
	ASSERT_TRUE(rig_drain(rig, 2 * SIM_S));
	EXPECT_TRUE(trace_equals(&rig->out, self->to_out, LENGTH));
	EXPECT_GT(rig->computer.port.counters.framing_errors, 0);
	rig_send_in_hex(rig, "F7");
	rig_run(rig, 10 * SIM_MS);
	rig->in.length = 0;
	rig_send_in_hex(rig, "90 3C 7F");
	rig_run(rig, 10 * SIM_MS);
	EXPECT_HEX("90 3C 7F", &rig->in);
}

/* The delay of a clock that is written now. */
static u64 clock_delay_ns(struct rig *rig)
{
	const u8 clock = MIDI_CLOCK, *found;
	size_t from = rig->out.length;
	u64 written_ns = rig_now(rig);

	rig_write(rig, 1, &clock, 1);
	rig_run(rig, 7013 * SIM_US);
	found = memchr(rig->out.bytes + from, MIDI_CLOCK, rig->out.length - from);
	return found ? rig->out.ns[found - rig->out.bytes] - written_ns : SIM_S;
}

TEST_F(din, a_dump_adds_at_most_500_us_to_a_clock)
{
	struct rig *rig = &self->rig;
	u64 alone_ns, worst_ns = 0;

	/* The frames that open a session are not to count. */
	rig_run(rig, 10 * SIM_MS);
	alone_ns = clock_delay_ns(rig);
	for (int dump = 0; dump < 3; dump++)
		rig_write(rig, 0, self->to_out, LENGTH);
	rig_run(rig, 20 * SIM_MS);
	for (int i = 0; i < 400; i++) {
		u64 delay_ns = clock_delay_ns(rig);

		worst_ns = MAX(worst_ns, delay_ns);
	}
	ASSERT_FALSE(midi_output_idle(&rig->computer.port.output));
	TH_LOG("a clock takes %lu ns alone, and up to %lu", alone_ns, worst_ns);
	EXPECT_LE(worst_ns - alone_ns, 500 * SIM_US);
}

TEST_F(din, no_clock_comes_out_inside_a_pure_sysex)
{
	static const u8 sysex[40] = { MIDI_SYSEX, [39] = MIDI_SYSEX_END };
	struct rig *rig = &self->rig;
	unsigned int clocks = 0, inside = 0;
	bool open = false;

	ASSERT_TRUE(rig_make_steady(rig, 2500));
	rig->computer.port.settings.pure_sysex = true;
	rig->computer.port.settings.send_sensing = true;
	rig->out.length = 0;
	for (int i = 0; i < 100; i++) {
		rig_write(rig, 1, (u8[]){ MIDI_CLOCK }, 1);
		if (i % 7 == 0)
			rig_write(rig, 0, sysex, sizeof(sysex));
		rig_run(rig, 3100 * SIM_US);
	}
	ASSERT_TRUE(rig_drain(rig, SIM_S));
	for (size_t i = 0; i < rig->out.length; i++) {
		u8 byte = rig->out.bytes[i];

		open = byte == MIDI_SYSEX || (open && byte != MIDI_SYSEX_END);
		clocks += byte == MIDI_CLOCK;
		inside += open && midi_is_realtime(byte);
	}
	EXPECT_EQ(100, clocks);
	EXPECT_EQ(0, inside);
}

static bool blinks(struct rig *rig)
{
	bool lit = rig_wait(rig, sim_led(rig->sim), 5 * SIM_MS);

	/* Long enough to be seen. */
	rig_run(rig, 20 * SIM_MS);
	lit &= sim_led(rig->sim);
	return rig_wait(rig, !sim_led(rig->sim), 20 * SIM_MS) && lit;
}

TEST_F(din, an_arduino_s_led_blinks_for_all_but_active_sensing)
{
	bool has_led = !sim_has_panel(self->rig.sim);
	struct rig *rig = &self->rig;

	EXPECT_FALSE(rig_wait(rig, sim_led(rig->sim), 500 * SIM_MS));
	rig_write_hex(rig, "C0 01");
	EXPECT_EQ(has_led, blinks(rig));
	rig_send_in_hex(rig, "F8");
	EXPECT_EQ(has_led, blinks(rig));
	rig_write_hex(rig, "FE");
	rig_send_in_hex(rig, "FE");
	EXPECT_FALSE(rig_wait(rig, sim_led(rig->sim), 50 * SIM_MS));
}

TEST_F(din, an_idle_board_is_mostly_asleep)
{
	struct sim_stats *stats = sim_stats(self->rig.sim);

	rig_run(&self->rig, 100 * SIM_MS);
	stats->awake_ns = 0;
	rig_run(&self->rig, SIM_S);
	EXPECT_LT(stats->awake_ns, SIM_S / 10);
}

TEST_HARNESS_MAIN
