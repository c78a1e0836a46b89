// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <sys/param.h>

#include "core/port/schedule.h"
#include "tests/bench/lib/measure.h"

#define BYTE_NS		MIDI_US(MIDI_BYTE_US)
#define NOTE_SIZE	3
#define GAP_MIN_NS	MIDI_MS(2)
#define GAP_SPREAD_NS	MIDI_MS(2)
#define TAIL_NS		MIDI_MS(20)
/* The most that the simulator runs past a moment, to end an instruction or to wake the chip. */
#define OVERSHOOT_NS	MIDI_US(2)
/* The sequencer releases scheduled events at this pace. */
#define TICK_NS		MIDI_MS(1)
#define DUMP_MIN	16
#define DUMP_MAX	4104

static void add(struct delays *delays, s64 ns)
{
	bench_require(delays_add(delays, ns / 1e3), "out of memory");
}

static u64 next_moment(u64 after_ns, unsigned int *seed)
{
	return after_ns + GAP_MIN_NS + rand_r(seed) % GAP_SPREAD_NS;
}

/* Runs of eight share a channel, so that running status comes and goes. */
static void make_note(u8 *note, size_t number)
{
	note[0] = MIDI_NOTE_ON | number / 8 % MIDI_CHANNELS;
	note[1] = number % MIDI_NOTES;
	note[2] = 1 + number % 127;
}

/* Returns the time of the last byte of note @number, which stands at *@at. */
static u64 find_note(const struct trace *trace, size_t *at, size_t number)
{
	u8 note[NOTE_SIZE];
	size_t skip;

	make_note(note, number);
	bench_require(*at < trace->length, "a note is missing");
	skip = number % 8 && !midi_is_status(trace->bytes[*at]);
	bench_require(*at + NOTE_SIZE - skip <= trace->length &&
		      !memcmp(trace->bytes + *at, note + skip, NOTE_SIZE - skip),
		      "a note is changed or out of order");
	*at += NOTE_SIZE - skip;
	return trace->ns[*at - 1];
}

/* @sent has a time for each note. */
static struct delays delays_of_notes(const struct trace *sent, const struct trace *got, u64 less_ns)
{
	struct delays delays = {};
	size_t at = 0;

	for (size_t i = 0; i < sent->length; i++)
		add(&delays, find_note(got, &at, i) - sent->ns[i] - less_ns);
	bench_require(at == got->length, "there are bytes that nobody sent");
	return delays;
}

static void write_note(struct bench *bench, struct trace *sent)
{
	u8 note[NOTE_SIZE];

	make_note(note, sent->length);
	trace_add(sent, 0, rig_now(&bench->rig));
	bench_write(bench, 0, note, sizeof(note), rig_now(&bench->rig));
}

/* The first tick of the sequencer's timer at which an event for @ns has come due. */
static u64 release_ns(u64 ns)
{
	return (ns + TICK_NS - 1) / TICK_NS * TICK_NS;
}

/* As driver/alsa/seq_queues.c does, for a queue that started at time zero. */
static void schedule_note(struct bench *bench, struct midi_schedule *schedule, struct trace *sent,
			  u64 stamp_ns)
{
	const struct midi_schedule_reading reading = {
		.now_ns = rig_now(&bench->rig), .time_ns = release_ns(stamp_ns),
		.tick = release_ns(stamp_ns) / TICK_NS, .tick_ns = TICK_NS,
		.skew = MIDI_SKEW_ONE, .running = true, .from_timer = true,
	};
	u64 due_ns = midi_schedule_time_of(schedule, &reading, stamp_ns, false);
	u8 note[NOTE_SIZE];

	bench_require(due_ns, "a stamp is refused");
	make_note(note, sent->length);
	trace_add(sent, 0, stamp_ns);
	bench_write(bench, 0, note, sizeof(note), due_ns + SCHEDULE_TICK_NS);
}

double measure_wire_use_percent(const struct bench_setup *setup)
{
	size_t length = setup->messages, in_length = length + length / 50 + 100;
	u8 *dump = bench_allocate(length), *in = bench_allocate(in_length);
	double byte_ns = BYTE_NS / (1 + setup->clock_error_ppm / 1e6), percent;
	struct bench *bench = bench_open(setup);
	struct rig *rig = &bench->rig;

	random_sysex(dump, length, setup->seed);
	/* A flood of notes makes more frames than a dump does, so MIDI IN gets half of each. */
	for (size_t i = 0; i < in_length / 6; i++)
		make_note(in + NOTE_SIZE * i, i);
	random_sysex(in + in_length / 6 * NOTE_SIZE, in_length - in_length / 6 * NOTE_SIZE, 1);

	rig_write(rig, 0, dump, length);
	rig_send_in(rig, in, in_length);
	rig_wait(rig, rig->out.length >= length && rig->in.length >= in_length,
		 2 * length * BYTE_NS);
	bench_require(trace_equals(&rig->out, dump, length), "the dump is damaged");
	bench_require(trace_equals(&rig->in, in, in_length), "the input is damaged");
	percent = 100 * (length - 1) * byte_ns / (rig->out.ns[length - 1] - rig->out.ns[0]);
	bench_close(bench);
	free(dump);
	free(in);
	return percent;
}

struct delays measure_round_trip(const struct bench_setup *setup)
{
	struct bench *bench = bench_open(setup);
	unsigned int seed = setup->seed;
	struct rig *rig = &bench->rig;
	struct trace sent = {};
	struct delays delays;

	/* Three bytes a note, as the baseline sends. */
	rig->computer.port.settings.running_status = false;
	sim_din_loop(rig->sim, true);
	while (sent.length < setup->messages) {
		bench_run_until(bench, next_moment(rig_now(rig), &seed));
		write_note(bench, &sent);
	}
	rig_run(rig, TAIL_NS);
	delays = delays_of_notes(&sent, &rig->in, 0);
	trace_free(&sent);
	bench_close(bench);
	return delays;
}

/* An FT232 whose TXD is wired to its RXD. */
struct bare {
	struct usb usb;
	u64 now_ns, wire_free_ns;
	struct trace wire, got;
	size_t wire_at;
};

static void bare_to_uart(void *context, const u8 *bytes, u32 length)
{
	struct bare *bare = context;

	for (u32 i = 0; i < length; i++) {
		bare->wire_free_ns = MAX(bare->wire_free_ns, bare->now_ns) + BYTE_NS;
		/* A UART has a byte in the middle of its stop bit. */
		trace_add(&bare->wire, bytes[i], bare->wire_free_ns - BYTE_NS / 20);
	}
}

static void bare_to_driver(void *context, const u8 *bytes, u32 length)
{
	struct bare *bare = context;

	for (u32 i = 0; i < length; i++)
		trace_add(&bare->got, bytes[i], bare->now_ns);
}

static void bare_run_until(struct bare *bare, u64 end_ns)
{
	const struct trace *wire = &bare->wire;

	while (bare->now_ns < end_ns) {
		u64 next_ns = usb_run(&bare->usb, bare->now_ns);

		bare->now_ns = MIN(next_ns, end_ns);
		for (; bare->wire_at < wire->length && wire->ns[bare->wire_at] <= bare->now_ns;
		     bare->wire_at++)
			usb_from_device(&bare->usb, wire->bytes[bare->wire_at], wire->ns[bare->wire_at]);
	}
}

struct delays measure_baseline(const struct bench_setup *setup, bool timer_meets_frame)
{
	struct bare *bare = bench_allocate(sizeof(*bare));
	unsigned int seed = setup->seed;
	struct trace sent = {};
	struct delays delays;
	u8 note[NOTE_SIZE];

	bare->usb = (struct usb){
		.host = *setup->host, .is_ft232 = true, .event_char = -1,
		.timer_meets_frame = timer_meets_frame, .seed = seed, .context = bare,
		.to_device = bare_to_uart, .to_driver = bare_to_driver,
	};
	while (sent.length < setup->messages) {
		bare_run_until(bare, next_moment(bare->now_ns, &seed));
		make_note(note, sent.length);
		trace_add(&sent, 0, bare->now_ns);
		usb_queue(&bare->usb, note, sizeof(note));
	}
	bare_run_until(bare, bare->now_ns + TAIL_NS);
	delays = delays_of_notes(&sent, &bare->got, 0);
	trace_free(&sent);
	trace_free(&bare->wire);
	trace_free(&bare->got);
	free(bare);
	return delays;
}

/* Each dump begins on an idle wire, so that clocks meet the beginnings too. */
static void keep_dumping(struct bench *bench, struct trace *dumped, unsigned int *seed)
{
	size_t length = DUMP_MIN + rand_r(seed) % (rand_r(seed) % 4 ? 300 : DUMP_MAX - DUMP_MIN);
	u8 dump[DUMP_MAX];

	if (bench_is_playing(bench, 1))
		return;
	random_sysex(dump, length, *seed);
	for (size_t i = 0; i < length; i++)
		trace_add(dumped, dump[i], 0);
	bench_write(bench, 1, dump, length, rig_now(&bench->rig));
}

static struct delays measure_clocks(const struct bench_setup *setup, bool steady, bool dumps)
{
	unsigned int seed = setup->seed, dump_seed = ~setup->seed;
	struct trace sent = {}, dumped = {}, rest = {};
	struct bench *bench = bench_open(setup);
	struct rig *rig = &bench->rig;
	const u8 clock = MIDI_CLOCK;
	struct delays delays = {};
	u64 moment_ns;

	if (steady)
		bench_steady(bench);
	for (moment_ns = rig_now(rig) / SIM_MS * SIM_MS; sent.length < setup->messages;) {
		moment_ns = next_moment(moment_ns, &seed);
		/* Else the same clock could catch a frame in one run, and miss it in the other. */
		if (usb_to_next_frame_ns(&bench->usb, moment_ns) < OVERSHOOT_NS)
			moment_ns += OVERSHOOT_NS;
		bench_run_until(bench, moment_ns - rand_r(&dump_seed) % GAP_MIN_NS);
		if (dumps)
			keep_dumping(bench, &dumped, &dump_seed);
		bench_run_until(bench, moment_ns);
		trace_add(&sent, clock, rig_now(rig));
		bench_write(bench, 0, &clock, 1, rig_now(rig));
	}
	bench_require(rig_wait(rig, !bench_is_playing(bench, 0) && !bench_is_playing(bench, 1),
			       10 * SIM_S), "the output stands still");

	for (size_t i = 0; i < rig->out.length; i++) {
		if (rig->out.bytes[i] == clock && delays.count < sent.length)
			add(&delays, rig->out.ns[i] - sent.ns[delays.count] - MIDI_US(setup->port_delay_us));
		else
			trace_add(&rest, rig->out.bytes[i], 0);
	}
	bench_require(delays.count == sent.length, "a clock is missing");
	bench_require(dumps ? trace_equals(&rest, dumped.bytes, dumped.length) : !rest.length,
		      "a dump is damaged");
	trace_free(&sent);
	trace_free(&dumped);
	trace_free(&rest);
	bench_close(bench);
	return delays;
}

struct delays measure_clock_behind_dump(const struct bench_setup *setup)
{
	struct delays alone = measure_clocks(setup, false, false);
	struct delays added = measure_clocks(setup, false, true);

	for (size_t i = 0; i < added.count; i++)
		added.us[i] -= alone.us[i];
	delays_free(&alone);
	return added;
}

struct delays measure_steady_clock(const struct bench_setup *setup)
{
	return measure_clocks(setup, true, true);
}

/* When the program or the sequencer hands on a note that is meant for @moment_ns. */
static u64 handed_on_ns(struct bench *bench, enum note_timing timing, u64 moment_ns)
{
	if (timing != NOTES_SCHEDULED)
		return moment_ns;
	return usb_wake(&bench->usb, release_ns(moment_ns));
}

struct note_delays measure_notes(const struct bench_setup *setup, enum note_timing timing)
{
	struct bench *bench = bench_open(setup);
	struct trace written = {}, played = {};
	struct midi_schedule schedule = {};
	unsigned int seed = setup->seed;
	struct rig *rig = &bench->rig;
	u64 moment_ns, out_ns, in_ns;
	struct note_delays delays;
	u8 note[NOTE_SIZE];

	if (timing != NOTES_PLAIN)
		bench_steady(bench);
	moment_ns = next_moment(rig_now(rig), &seed);
	out_ns = handed_on_ns(bench, timing, moment_ns);
	in_ns = next_moment(rig_now(rig), &seed);
	while (MIN(written.length, played.length) < setup->messages) {
		bench_run_until(bench, MIN(out_ns, in_ns));
		if (out_ns < in_ns) {
			if (timing == NOTES_SCHEDULED)
				schedule_note(bench, &schedule, &written, moment_ns);
			else
				write_note(bench, &written);
			moment_ns = next_moment(moment_ns, &seed);
			out_ns = handed_on_ns(bench, timing, moment_ns);
		} else {
			make_note(note, played.length);
			trace_add(&played, 0, rig_now(rig));
			rig_send_in(rig, note, sizeof(note));
			in_ns = next_moment(rig_now(rig), &seed);
		}
	}
	/* Long enough for the board to report its own count of late messages. */
	rig_run(rig, MIDI_US(setup->port_delay_us) + 10 * TAIL_NS);

	delays.out = delays_of_notes(&written, &rig->out, (NOTE_SIZE - 1) * BYTE_NS +
							  MIDI_US(setup->port_delay_us));
	delays.in = delays_of_notes(&played, &rig->in, NOTE_SIZE * BYTE_NS);
	delays.late = rig->computer.port.counters.late;
	trace_free(&written);
	trace_free(&played);
	bench_close(bench);
	return delays;
}

static struct cost cost_per_s(struct bench *bench)
{
	const double seconds = 3;

	bench->wakeups = 0;
	bench->usb.interrupts = 0;
	rig_run(&bench->rig, seconds * SIM_S);
	return (struct cost){ bench->wakeups / seconds, bench->usb.interrupts / seconds };
}

struct costs measure_costs(const struct bench_setup *setup)
{
	struct bench *bench = bench_open(setup);
	struct rig *rig = &bench->rig;
	struct costs costs;
	u8 dump[3 * DUMP_MAX];

	costs.idle = cost_per_s(bench);
	random_sysex(dump, sizeof(dump), setup->seed);
	sim_din_loop(rig->sim, true);
	rig_write(rig, 0, dump, sizeof(dump));
	costs.busy = cost_per_s(bench);
	bench_steady(bench);
	costs.steady_idle = cost_per_s(bench);
	bench_close(bench);
	return costs;
}
