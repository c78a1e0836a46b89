/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The measurements of the Mega's three ports, through the model of its ATmega16U2.
 * Each ends the program if a byte is lost, changed or out of order.
 */
#ifndef TESTS_BENCH_LIB_MEGA_H
#define TESTS_BENCH_LIB_MEGA_H

#include "tests/firmware/lib/rig.h"
#include "util/delays.h"

enum mega_load { MEGA_DUMPS, MEGA_NOTES, MEGA_CLOCKS, MEGA_LOADS };

enum mega_host {
	MEGA_QUIET,		/* host_quiet, which begins all writes with the next USB frame */
	MEGA_POLLING,		/* serves each endpoint every 50 µs */
	MEGA_ONE_PACKET,	/* does so once a millisecond */
};

struct mega_setup {
	double clock_error_ppm;
	enum mega_host host;
	bool steady;
	size_t count;		/* of bytes on each cable, or of clocks */
	unsigned int seed;
};

/* With all six cables full. Returns the use of the least used OUT. */
double mega_wire_use_percent(const struct mega_setup *setup, enum mega_load load);
/*
 * For each clock, its delay during dumps on all three OUTs less its delay at the same moment
 * without them. The clocks go to each port in turn. With @full_ins, dumps come in too.
 */
struct delays mega_clock_behind_dumps(const struct mega_setup *setup, bool full_ins);
/* From the first to the last of the three OUTs, for notes and clocks that are written together. */
struct delays mega_skew(const struct mega_setup *setup);

#endif
