/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For the tests that hold the targets of `make bench`. */
#ifndef TESTS_BENCH_LIB_EXPECT_H
#define TESTS_BENCH_LIB_EXPECT_H

#include "tests/bench/lib/measure.h"

/* The harness prints numbers as integers. */
#define EXPECT_AT_MOST(limit, value) EXPECT_GE((long)(limit), (long)((value) + 0.999))

/* Frees @delays. */
static inline struct delay_summary summary_of(struct delays delays)
{
	struct delay_summary summary = delays_summarize(&delays);

	delays_free(&delays);
	return summary;
}

static inline struct midi_steady_delays delays_in_force(struct rig *rig)
{
	return midi_line_steady_delays(&rig->computer.line, &rig->computer.port);
}

#endif
