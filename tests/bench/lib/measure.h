/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The measurements in simulated time, for `make bench` and for the test that
 * holds its targets. Each ends the program if a byte is lost, changed or out of order.
 */
#ifndef TESTS_BENCH_LIB_MEASURE_H
#define TESTS_BENCH_LIB_MEASURE_H

#include "tests/bench/lib/bench.h"
#include "util/delays.h"

/* A dump of as many bytes as there are messages, with MIDI IN full as well. */
double measure_wire_use_percent(const struct bench_setup *setup);

/* From a note's write to its delivery, through a cable from OUT to IN. */
struct delays measure_round_trip(const struct bench_setup *setup);
/* The same for a bare FT232 at 31250 baud. */
struct delays measure_baseline(const struct bench_setup *setup, bool timer_meets_frame);

/* For each clock, its delay during dumps less its delay at the same moment without them. */
struct delays measure_clock_behind_dump(const struct bench_setup *setup);
/* From a clock's write to its start bit, in steady mode and during dumps. */
struct delays measure_steady_clock(const struct bench_setup *setup);

struct note_delays {
	struct delays out;	/* from the write to the end of the last stop bit, less 960 µs */
	struct delays in;	/* from the end of the last stop bit to the delivery */
	u64 late;
};

enum note_timing {
	NOTES_PLAIN,
	NOTES_STEADY,
	NOTES_SCHEDULED,	/* steady, and "out" counts from a note's time on a sequencer's queue */
};

/* Notes go both ways at once, each way at moments of its own. */
struct note_delays measure_notes(const struct bench_setup *setup, enum note_timing timing);

/* Both are for one second. */
struct cost {
	double wakeups;		/* of the driver: its timer, and bytes from the tty */
	double interrupts;	/* transfers that the USB controller completes */
};

struct costs {
	struct cost idle, steady_idle;
	struct cost busy;	/* with a dump going each way */
};

struct costs measure_costs(const struct bench_setup *setup);

#endif
