/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the firmware's tests share. */
#ifndef TESTS_FIRMWARE_LIB_CHECKS_H
#define TESTS_FIRMWARE_LIB_CHECKS_H

#include <sys/param.h>

#include "tests/lib/harness.h"
#include "tests/firmware/lib/rig.h"

#define BYTE_NS		(MIDI_BYTE_US * SIM_US)
#define EDGE_MAX_NS	3200
#define SPARE_RAM_MIN	64

/* The boards, each with its clock as far off as it may be. */
#define ATMEGA16	{ .board = "atmega16", .clock_error_ppm = -100 }
#define UNO		{ .board = "uno", .clock_error_ppm = -5000 }
#define NANO		{ .board = "nano", .clock_error_ppm = -5000 }
#define MEGA		{ .board = "mega", .clock_error_ppm = -5000 }
#define LEONARDO	{ .board = "leonardo", .clock_error_ppm = -100 }

#define EXPECT_HEX(expected, trace) EXPECT_STREQ(expected, trace_hex(trace))

/* What has to hold at the end of any test. */
static inline void expect_sound_board(struct __test_metadata *_metadata, struct sim *sim)
{
	const struct sim_stats *stats = sim_stats(sim);

	EXPECT_EQ(0, stats->faults);
	EXPECT_EQ(0, stats->watchdog_resets);
	EXPECT_EQ(0, stats->uart_overruns);
	EXPECT_EQ(0, stats->out_framing_errors);
	EXPECT_LE(stats->worst_edge_ns, EDGE_MAX_NS);
	EXPECT_GE(sim_spare_ram(sim), SPARE_RAM_MIN);
}

/* In hundredths of a percent, by the board's own byte time. */
static inline unsigned int wire_use(const struct rig *rig)
{
	const struct trace *out = &rig->out;

	return 1e4 * (out->length - 1) * BYTE_NS / (1 + rig->config.clock_error_ppm / 1e6) /
	       (out->ns[out->length - 1] - out->ns[0]);
}

#endif
