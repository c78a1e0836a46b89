// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/steady_delay.h"
#include "core/midi/midi.h"
#include "core/timeouts.h"
#include "tests/lib/harness.h"

#define SECONDS(n) MIDI_MS(1000 * (n))

/* One wait in each spell. */
static u32 longest_of(const u32 *waits_us)
{
	struct wait_meter meter = {};

	for (int i = 0; i < WAIT_METER_SPELLS; i++)
		wait_meter_add(&meter, MIDI_US(waits_us[i]), i * STEADY_SPELL_NS);
	return wait_meter_longest_us(&meter);
}

TEST(two_stalls_of_the_computer_do_not_count_and_a_third_does)
{
	EXPECT_EQ(1100, longest_of((u32 []){ 1000, 9000, 1100, 900, 8000, 1000, 1000, 1000 }));
	EXPECT_EQ(7000, longest_of((u32 []){ 1000, 9000, 1100, 900, 8000, 1000, 7000, 1000 }));
}

/* A delay of 2000 us, by which 1000 notes went at the time of one second. */
static struct steady_delay after_music(u32 late)
{
	struct steady_delay delay = {};

	steady_delay_review(&delay, 2000, 1);
	for (int i = 0; i < 1000; i++)
		steady_delay_use(&delay, 0x40, SECONDS(1));
	delay.late = late;
	return delay;
}

TEST(before_any_music_it_falls_when_the_computer_has_calmed_down)
{
	struct steady_delay delay = {};

	steady_delay_review(&delay, 8000, SECONDS(1));
	steady_delay_review(&delay, 7000, SECONDS(2));
	EXPECT_EQ(8000, delay.us);
	steady_delay_review(&delay, 2000, SECONDS(3));
	EXPECT_EQ(2000, delay.us);
}

TEST(it_stays_under_music_and_rises_once_in_the_pause_after_late_messages)
{
	struct steady_delay delay = after_music(50);

	steady_delay_review(&delay, 4000, SECONDS(5));
	EXPECT_EQ(2000, delay.us);
	steady_delay_review(&delay, 4000, SECONDS(7));
	EXPECT_EQ(4000, delay.us);
	steady_delay_review(&delay, 9000, SECONDS(60));
	EXPECT_EQ(4000, delay.us);
}

TEST(it_rises_by_a_quarter_when_the_probes_see_no_cause)
{
	struct steady_delay delay = after_music(50);

	steady_delay_review(&delay, 1000, SECONDS(7));
	EXPECT_EQ(2500, delay.us);
}

TEST(after_music_with_hardly_a_late_message_it_neither_rises_nor_falls)
{
	struct steady_delay delay = after_music(4);

	steady_delay_review(&delay, 4000, SECONDS(7));
	steady_delay_review(&delay, 500, SECONDS(8));
	EXPECT_EQ(2000, delay.us);
}

TEST(active_sensing_does_not_end_a_pause_and_a_clock_does)
{
	struct steady_delay sensing = after_music(50), clocked = after_music(50);

	steady_delay_use(&sensing, MIDI_ACTIVE_SENSING, SECONDS(6));
	steady_delay_use(&clocked, MIDI_CLOCK, SECONDS(6));
	steady_delay_review(&sensing, 4000, SECONDS(7));
	steady_delay_review(&clocked, 4000, SECONDS(7));
	EXPECT_EQ(4000, sensing.us);
	EXPECT_EQ(2000, clocked.us);
}

TEST(it_never_exceeds_what_a_stamp_can_reach)
{
	struct steady_delay delay = {};

	steady_delay_review(&delay, 100000, 1);
	EXPECT_EQ(15000, delay.us);
}

TEST_HARNESS_MAIN
