// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * simulated MEASUREMENT HOST INTERFACE fast|slow MESSAGES [SEED]: one run of `make bench`.
 *
 * Prints "figure NAME VALUE" lines, and a line "delay SERIES MICROSECONDS" for each message.
 */
#include <err.h>
#include <stdlib.h>
#include <sys/param.h>

#include "tests/bench/lib/measure.h"

static void print_value(const char *name, const char *suffix, double value)
{
	printf("figure %s%s %.2f\n", name, suffix, value);
}

static struct delay_summary series(const char *name, struct delays *delays)
{
	for (size_t i = 0; i < delays->count; i++)
		printf("delay %s %.1f\n", name, delays->us[i]);
	return delays_summarize(delays);
}

static struct delay_summary jitter(const char *name, struct delays *delays)
{
	struct delay_summary summary = series(name, delays);

	print_value(name, "_jitter_us", summary.jitter_us);
	return summary;
}

static void wire_use(const struct bench_setup *setup)
{
	struct bench_setup longer = *setup;

	longer.messages *= 3;
	print_value("wire_use", "_percent", measure_wire_use_percent(&longer));
}

static void round_trip(const struct bench_setup *setup)
{
	struct delays ours = measure_round_trip(setup), bare = measure_baseline(setup, false);
	struct delays lucky = measure_baseline(setup, true);
	double ours_us = series("round_trip", &ours).median_us;
	double bare_us = series("baseline", &bare).median_us;

	print_value("round_trip", "_us", ours_us);
	print_value("baseline_round_trip", "_us", bare_us);
	print_value("round_trip_over_baseline", "_us", ours_us - bare_us);
	print_value("round_trip_over_lucky_baseline", "_us",
	       ours_us - delays_summarize(&lucky).median_us);
}

static void over_class(const struct bench_setup *setup)
{
	struct bench_setup as_cable = *setup;
	struct delays ours = measure_round_trip(setup), cable;
	double ours_us = series("round_trip", &ours).median_us, cable_us;

	as_cable.class_compliant = true;
	cable = measure_round_trip(&as_cable);
	cable_us = series("class_round_trip", &cable).median_us;
	print_value("round_trip", "_us", ours_us);
	print_value("class_round_trip", "_us", cable_us);
	print_value("round_trip_over_class", "_us", ours_us - cable_us);
}

static void clock_behind_dump(const struct bench_setup *setup)
{
	struct delays added = measure_clock_behind_dump(setup);

	print_value("clock_behind_dump", "_us", series("clock_behind_dump", &added).max_us);
}

static void plain(const struct bench_setup *setup)
{
	struct note_delays notes = measure_notes(setup, NOTES_PLAIN);

	print_value("plain_out_delay", "_us", jitter("plain_out", &notes.out).median_us);
	print_value("plain_in_delay", "_us", jitter("plain_in", &notes.in).median_us);
}

static void steady(const struct bench_setup *setup)
{
	struct note_delays notes = measure_notes(setup, NOTES_STEADY);
	struct delay_summary out = jitter("steady_out", &notes.out);
	struct delay_summary in = jitter("steady_in", &notes.in);

	print_value("steady", "_jitter_us", MAX(out.jitter_us, in.jitter_us));
	print_value("steady_out_delay", "_us", out.median_us);
	print_value("steady_in_delay", "_us", in.median_us);
	print_value("steady_delay", "_us", MAX(out.median_us, in.median_us));
	if (!setup->class_compliant)
		print_value("steady_late", "_messages", notes.late);
}

static void scheduled(const struct bench_setup *setup)
{
	struct note_delays notes = measure_notes(setup, NOTES_SCHEDULED);

	print_value("scheduled_out_delay", "_us", jitter("scheduled_out", &notes.out).median_us);
	if (!setup->class_compliant)
		print_value("scheduled_late", "_messages", notes.late);
}

/* Notes, and clocks in dumps, on a port whose delay is 300 ms. */
static void delayed(const struct bench_setup *setup)
{
	struct bench_setup held = *setup;
	struct note_delays notes;
	struct delays clocks;

	held.port_delay_us = 300000;
	notes = measure_notes(&held, NOTES_STEADY);
	clocks = measure_steady_clock(&held);
	print_value("delayed_out_delay", "_us", jitter("delayed_out", &notes.out).median_us);
	print_value("delayed_late", "_messages", notes.late);
	jitter("delayed_clock", &clocks);
}

static void steady_clock(const struct bench_setup *setup)
{
	struct delays clocks = measure_steady_clock(setup);

	jitter("steady_clock", &clocks);
}

static void print_cost(const char *name, struct cost cost)
{
	print_value(name, "_wakeups_per_s", cost.wakeups);
	print_value(name, "_interrupts_per_s", cost.interrupts);
}

static void costs(const struct bench_setup *setup)
{
	struct costs counted = measure_costs(setup);

	print_cost("link_idle", counted.idle);
	print_cost("link_steady_idle", counted.steady_idle);
	print_cost("link_busy", counted.busy);
}

static const struct {
	const char *name;
	void (*run)(const struct bench_setup *setup);
} measurements[] = {
	{ "wire_use", wire_use },
	{ "round_trip", round_trip },
	{ "over_class", over_class },
	{ "clock_behind_dump", clock_behind_dump },
	{ "plain", plain },
	{ "steady", steady },
	{ "steady_clock", steady_clock },
	{ "scheduled", scheduled },
	{ "delayed", delayed },
	{ "costs", costs },
};

static const struct usb_host *find_host(const char *name)
{
	if (!strcmp(name, "quiet"))
		return &host_quiet;
	if (!strcmp(name, "loaded"))
		return &host_loaded;
	if (!strcmp(name, "microframes"))
		return &host_microframes;
	if (!strcmp(name, "one_packet"))
		return &host_one_packet;
	errx(2, "%s: the hosts are quiet, loaded, microframes and one_packet", name);
}

int main(int argc, char **argv)
{
	struct bench_setup setup;

	if (argc < 6 || atoi(argv[5]) < 1)
		errx(2, "usage: simulated MEASUREMENT HOST INTERFACE fast|slow MESSAGES [SEED]");
	setup = (struct bench_setup){
		.host = find_host(argv[2]),
		.messages = atoi(argv[5]),
		.seed = argc > 6 ? atoi(argv[6]) : 1,
	};
	bench_choose_interface(&setup, argv[3]);
	if (!strcmp(argv[4], "slow"))
		setup.clock_error_ppm *= -1;
	for (size_t i = 0; i < ARRAY_SIZE(measurements); i++) {
		if (!strcmp(argv[1], measurements[i].name)) {
			measurements[i].run(&setup);
			return 0;
		}
	}
	errx(2, "%s: no such measurement", argv[1]);
}
