// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/board_clock.h"
#include "core/protocol/layouts.h"
#include "core/timeouts.h"
#include "tests/lib/harness.h"

/* A board that is sent a frame every 4 ms, each of which takes up to 1 ms to reach it. */
struct board {
	double fast_ppm;
	u64 now_ns, stood_still_ns;
	unsigned int seed;
	struct board_clock clock;
};

static u16 ticks_now(const struct board *board)
{
	return (u64)((board->now_ns - board->stood_still_ns) * (1 + board->fast_ppm / 1e6)) /
	       MIDI_US(LINK_TICK_US);
}

static void run(struct board *board, u64 ns)
{
	for (u64 end_ns = board->now_ns + ns; board->now_ns < end_ns; board->now_ns += MIDI_MS(4)) {
		board_clock_report(&board->clock, ticks_now(board));
		board_clock_sample(&board->clock, board->now_ns - rand_r(&board->seed) % MIDI_MS(1));
	}
}

static int error_us(const struct board *board)
{
	s16 ticks = board_clock_ticks_at(&board->clock, board->now_ns) - ticks_now(board);

	return board->clock.locked ? abs(ticks) * LINK_TICK_US : INT32_MAX;
}

TEST(a_clock_that_is_two_percent_off_either_way_is_followed_for_minutes)
{
	for (int ppm = -20000; ppm <= 20000; ppm += 20000) {
		struct board board = { .fast_ppm = ppm, .now_ns = MIDI_MS(1) << 30 };

		run(&board, BOARD_CLOCK_LOCK_NS);
		for (int s = 0; s < 200; s++) {
			run(&board, MIDI_MS(1000));
			ASSERT_GE(32, error_us(&board));
		}
	}
}

TEST(a_clock_that_could_not_make_midi_is_never_trusted)
{
	struct board board = { .fast_ppm = 50000 };

	run(&board, MIDI_MS(30000));
	EXPECT_FALSE(board.clock.locked);
}

TEST(a_board_that_stood_still_is_found_again_within_seconds)
{
	struct board board = { .fast_ppm = 100 };

	run(&board, MIDI_MS(19000));
	board.now_ns += MIDI_MS(50);
	board.stood_still_ns = MIDI_MS(50);
	run(&board, BOARD_CLOCK_ADRIFT_NS + BOARD_CLOCK_LOCK_NS + MIDI_MS(100));
	EXPECT_GE(32, error_us(&board));
}

TEST_HARNESS_MAIN
