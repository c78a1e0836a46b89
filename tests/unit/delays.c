// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/lib/harness.h"
#include "util/delays.h"

TEST(percentiles_go_by_the_nearest_rank)
{
	struct delay_summary summary;
	struct delays delays = {};

	for (int us = 200; us > 0; us--)
		ASSERT_TRUE(delays_add(&delays, us));
	summary = delays_summarize(&delays);
	EXPECT_EQ(1, (int)summary.min_us);
	EXPECT_EQ(100, (int)summary.median_us);
	EXPECT_EQ(198, (int)summary.p99_us);
	EXPECT_EQ(200, (int)summary.max_us);
	EXPECT_EQ(199, (int)summary.jitter_us);
	delays_free(&delays);
}

TEST_HARNESS_MAIN
