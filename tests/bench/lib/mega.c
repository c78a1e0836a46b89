// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <sys/param.h>

#include "tests/bench/lib/bench.h"
#include "tests/bench/lib/mega.h"

#define PORTS		3
#define BYTE_NS		MIDI_US(MIDI_BYTE_US)
#define START_NS	MIDI_MS(2000)
#define GAP_NS		MIDI_MS(2)
/* The most that the simulator runs past a moment. */
#define OVERSHOOT_NS	MIDI_US(2)
#define DUMP_MIN	16
#define DUMP_MAX	4104

#define for_each_port(port) for (u8 port = 0; port < PORTS; port++)

struct mega {
	struct bench *bench;
	struct trace written[PORTS], played[PORTS];	/* for each OUT, and for each IN */
	size_t queued[PORTS];				/* of those for an IN */
};

static u64 wake(struct rig *rig, u64 deadline_ns)
{
	return usb_wake(&container_of(rig, struct bench, rig)->usb, deadline_ns);
}

/* The simulator's computer and its cdc-acm, which wakes as late as the bench's quiet host. */
static struct bench *open_polling(const struct mega_setup *setup)
{
	struct bench *bench = bench_allocate(sizeof(*bench));
	struct rig *rig = &bench->rig;
	static struct rig_line line;

	line = rig_cable;
	line.wake = wake;
	bench->usb = (struct usb){ .host = host_quiet, .seed = setup->seed };
	rig->line = &line;
	rig->config = (struct sim_config){
		.board = "mega", .usb_chip = "16u2", .clock_error_ppm = setup->clock_error_ppm,
		.usb_poll_ns = setup->host == MEGA_ONE_PACKET ? SIM_MS : 0,
	};
	bench_require(rig_connect(rig), "the link does not come up");
	bench_run_until(bench, START_NS);
	return bench;
}

static struct mega *open_mega(const struct mega_setup *setup)
{
	const struct bench_setup in_frames = {
		.board = "mega", .usb_chip = "16u2", .clock_error_ppm = setup->clock_error_ppm,
		.host = &host_quiet, .seed = setup->seed,
	};
	struct mega *mega = bench_allocate(sizeof(*mega));

	mega->bench = setup->host == MEGA_QUIET ? bench_open(&in_frames) : open_polling(setup);
	if (setup->steady)
		bench_require(rig_make_steady(&mega->bench->rig, 0), "the board's clock is never tracked");
	return mega;
}

static void close_mega(struct mega *mega)
{
	const struct sim_stats *stats = sim_stats(mega->bench->rig.sim);

	/* Long enough for the board to report its own counts. */
	rig_run(&mega->bench->rig, 150 * SIM_MS);
	for_each_port(port) {
		const struct midi_counters *counters = &rig_port(&mega->bench->rig, port)->counters;

		bench_require(!counters->link_errors && !counters->link_losses && !counters->resends,
			      "the link is damaged");
		bench_require(!counters->link_overruns, "the board is overrun by the link");
		bench_require(!counters->overruns && !counters->framing_errors, "MIDI IN loses bytes");
		bench_require(!counters->out_lost, "MIDI OUT loses bytes");
		trace_free(&mega->written[port]);
		trace_free(&mega->played[port]);
	}
	bench_require(!stats->uart_overruns, "a UART is overrun");
	bench_close(mega->bench);
	free(mega);
}

/* Runs until @ns, and keeps each MIDI IN busy with what is to be played into it. */
static void run_until(struct mega *mega, u64 ns)
{
	struct rig *rig = &mega->bench->rig;

	while (rig_now(rig) < ns) {
		for_each_port(port)
			mega->queued[port] +=
				sim_port_write(rig->sim, port, mega->played[port].bytes + mega->queued[port],
					       mega->played[port].length - mega->queued[port]);
		rig_run(rig, MIN(ns - rig_now(rig), 100 * SIM_MS));
	}
}

static void add_dump(struct trace *trace, size_t length, unsigned int seed)
{
	u8 *dump = bench_allocate(length);

	random_sysex(dump, length, seed);
	for (size_t i = 0; i < length; i++)
		trace_add(trace, dump[i], 0);
	free(dump);
}

/* Each note has another status than the last, so that the bytes are the same at both ends. */
static void add_load(struct trace *trace, enum mega_load load, size_t length, unsigned int seed)
{
	if (load == MEGA_DUMPS)
		add_dump(trace, length, seed);
	for (size_t i = 0; trace->length < length; i++) {
		if (load == MEGA_CLOCKS) {
			trace_add(trace, MIDI_CLOCK, 0);
			continue;
		}
		trace_add(trace, MIDI_NOTE_ON | i % MIDI_CHANNELS, 0);
		trace_add(trace, rand_r(&seed) % MIDI_NOTES, 0);
		trace_add(trace, rand_r(&seed) % 128, 0);
	}
}

static bool is_same(const struct trace *got, const struct trace *sent)
{
	return sent->length ? trace_equals(got, sent->bytes, sent->length) : !got->length;
}

double mega_wire_use_percent(const struct mega_setup *setup, enum mega_load load)
{
	double byte_ns = BYTE_NS / (1 + setup->clock_error_ppm / 1e6), least = 100;
	struct mega *mega = open_mega(setup);
	size_t in_length = setup->count * 51 / 50;
	struct rig *rig = &mega->bench->rig;

	for_each_port(port) {
		struct trace *written = &mega->written[port];

		add_load(written, load, setup->count, setup->seed + port);
		add_load(&mega->played[port], load, in_length, ~setup->seed - port);
		rig_port_write(rig, port, 0, written->bytes, written->length);
	}
	run_until(mega, rig_now(rig) + in_length * BYTE_NS + 30 * SIM_MS);
	bench_require(rig_drain(rig, 4 * setup->count * BYTE_NS), "the output stands still");
	for_each_port(port) {
		const struct trace *out = &rig->outs[port];

		bench_require(is_same(out, &mega->written[port]), "the output is damaged");
		bench_require(is_same(&rig->ins[port], &mega->played[port]), "the input is damaged");
		least = MIN(least, 100 * (out->length - 1) * byte_ns /
				   (out->ns[out->length - 1] - out->ns[0]));
	}
	close_mega(mega);
	return least;
}

/* Each dump begins on an idle wire, so that clocks meet the beginnings too. */
static void keep_dumping(struct mega *mega, u8 port, unsigned int *seed)
{
	size_t length = DUMP_MIN + rand_r(seed) % (rand_r(seed) % 4 ? 300 : DUMP_MAX - DUMP_MIN);
	struct trace *written = &mega->written[port];

	if (!midi_output_idle(&rig_port(&mega->bench->rig, port)->output))
		return;
	add_dump(written, length, *seed);
	rig_port_write(&mega->bench->rig, port, 1, written->bytes + written->length - length, length);
}

static struct delays clock_delays(const struct mega_setup *setup, bool dumps, bool full_ins)
{
	unsigned int seed = setup->seed, dump_seed = ~setup->seed;
	struct mega *mega = open_mega(setup);
	struct rig *rig = &mega->bench->rig;
	u64 moment_ns = rig_now(rig) / SIM_MS * SIM_MS;
	struct delays delays = {};

	for_each_port(port)
		if (full_ins)
			add_dump(&mega->played[port], setup->count * 3 * GAP_NS / 2 / BYTE_NS, port);
	for (size_t i = 0; i < setup->count; i++) {
		moment_ns += GAP_NS + rand_r(&seed) % GAP_NS;
		/* Else the same clock could catch a frame in one run, and miss it in the other. */
		if (setup->host == MEGA_QUIET &&
		    usb_to_next_frame_ns(&mega->bench->usb, moment_ns) < OVERSHOOT_NS)
			moment_ns += OVERSHOOT_NS;
		run_until(mega, moment_ns - rand_r(&dump_seed) % GAP_NS);
		/* The port whose clock was the last but one has played that by now. */
		if (dumps)
			keep_dumping(mega, (i + 1) % PORTS, &dump_seed);
		run_until(mega, moment_ns);
		bench_require(delays_add(&delays, rig_now(rig) / -1e3), "out of memory");
		rig_port_write_hex(rig, i % PORTS, "F8");
	}
	bench_require(rig_drain(rig, 10 * SIM_S), "the output stands still");

	for_each_port(port) {
		const struct trace *out = &rig->outs[port];
		struct trace rest = {};
		size_t clock = port;

		for (size_t i = 0; i < out->length; i++) {
			if (out->bytes[i] == MIDI_CLOCK && clock < delays.count) {
				delays.us[clock] += out->ns[i] / 1e3;
				clock += PORTS;
			} else {
				trace_add(&rest, out->bytes[i], 0);
			}
		}
		bench_require(clock >= delays.count, "a clock is missing");
		bench_require(is_same(&rest, &mega->written[port]), "a dump is damaged");
		trace_free(&rest);
	}
	close_mega(mega);
	return delays;
}

struct delays mega_clock_behind_dumps(const struct mega_setup *setup, bool full_ins)
{
	struct delays alone = clock_delays(setup, false, false);
	struct delays added = clock_delays(setup, true, full_ins);

	for (size_t i = 0; i < added.count; i++)
		added.us[i] -= alone.us[i];
	delays_free(&alone);
	return added;
}

struct delays mega_skew(const struct mega_setup *setup)
{
	struct mega *mega = open_mega(setup);
	unsigned int seed = setup->seed;
	struct rig *rig = &mega->bench->rig;
	struct delays skews = {};

	for (size_t i = 0; i < setup->count; i++) {
		rig_run(rig, 2 * GAP_NS + rand_r(&seed) % GAP_NS);
		for_each_port(port)
			rig_port_write_hex(rig, (port + i) % PORTS, i % 2 ? "F8" : "90 3C 40");
	}
	bench_require(rig_drain(rig, SIM_S), "the output stands still");
	for_each_port(port)
		bench_require(rig->outs[port].length == setup->count + (setup->count + 1) / 2 * 2,
			      "a message is missing");
	for (size_t i = 0; i < rig->out.length; i++) {
		u64 first_ns = MIDI_NEVER, last_ns = 0;

		for_each_port(port) {
			first_ns = MIN(first_ns, rig->outs[port].ns[i]);
			last_ns = MAX(last_ns, rig->outs[port].ns[i]);
		}
		bench_require(delays_add(&skews, (last_ns - first_ns) / 1e3), "out of memory");
	}
	close_mega(mega);
	return skews;
}
