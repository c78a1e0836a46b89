// SPDX-License-Identifier: GPL-2.0-or-later
/* The Mega's targets in `make bench`, over fewer messages. */
#include "tests/lib/harness.h"
#include "tests/bench/lib/mega.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 200

FIXTURE(full) {
	struct mega_setup setup;
};

FIXTURE_VARIANT(full) {
	enum mega_load load;
	enum mega_host host;
	bool steady;
};

FIXTURE_VARIANT_ADD(full, dumps) { MEGA_DUMPS, MEGA_QUIET };
FIXTURE_VARIANT_ADD(full, notes) { MEGA_NOTES, MEGA_QUIET };
FIXTURE_VARIANT_ADD(full, clocks) { MEGA_CLOCKS, MEGA_QUIET };
FIXTURE_VARIANT_ADD(full, steady_clocks) { MEGA_CLOCKS, MEGA_QUIET, true };
FIXTURE_VARIANT_ADD(full, dumps_with_polling) { MEGA_DUMPS, MEGA_POLLING };
FIXTURE_VARIANT_ADD(full, clocks_at_one_packet_a_frame) { MEGA_CLOCKS, MEGA_ONE_PACKET };

FIXTURE_SETUP(full)
{
	self->setup = (struct mega_setup){
		.clock_error_ppm = 5000, .host = variant->host, .steady = variant->steady,
		.count = 3000, .seed = 7
	};
}

FIXTURE_TEARDOWN(full)
{
}

TEST_F(full, six_cables_lose_nothing_and_each_out_stays_busy)
{
	EXPECT_LE(9900, (int)(100 * mega_wire_use_percent(&self->setup, variant->load)));
}

static int worst_us(struct delays delays)
{
	double worst = delays_summarize(&delays).max_us;

	delays_free(&delays);
	return worst + 0.999;
}

/*
 * A rare clock misses this target, and so does the quiet host: Documentation/internals/benchmarks.md
 * says why.
 */
TEST(with_polling_three_dumps_hardly_hold_a_clock_up)
{
	const struct mega_setup setup = {
		.clock_error_ppm = -5000, .host = MEGA_POLLING, .count = 600, .seed = 7
	};

	EXPECT_GE(500, worst_us(mega_clock_behind_dumps(&setup, false)));
}

TEST(in_steady_mode_the_three_outs_play_together)
{
	struct mega_setup setup = { .clock_error_ppm = 5000, .steady = true, .count = 200, .seed = 7 };

	EXPECT_GE(32, worst_us(mega_skew(&setup)));
}

TEST_HARNESS_MAIN
