// SPDX-License-Identifier: GPL-2.0-or-later
/* dinmidi clock, heard at the instruments' ends. tests/unit/metronome.c has the exact times. */
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "tests/guest/lib/fixture.h"

#define SAID		"/run/clock.said"
/* The command queues 2 s ahead, so an order that acts within this has taken events back. */
#define PROMPT_MS	1000

/* An instrument that follows a clock. @transport has all but the pulses, as "fa fc f2=3 fb". */
struct follower {
	struct rig rig;
	struct bytes heard;
	char transport[256];
	bool playing;
	unsigned int pulses, position;
};

/* The command, the pipe to its standard input, and two instruments. */
static pid_t pid;
static int orders;
static struct follower a, b;

FIXTURE(clock) {
};

FIXTURE_SETUP(clock)
{
	a.rig = rig_open("din", "A");
	b.rig = rig_open("din", "B");
}

FIXTURE_TEARDOWN(clock)
{
	rig_close(&a.rig);
	rig_close(&b.rig);
}

static void run_clock(const char *arguments)
{
	int ends[2];

	MUST(pipe(ends));
	MUST(fcntl(ends[1], F_SETFD, FD_CLOEXEC));
	pid = child_start("dinmidi clock %s < /dev/fd/%d 2> " SAID, arguments, ends[0]);
	orders = ends[1];
}

static void order(const char *lines)
{
	MUST(dprintf(orders, "%s\n", lines));
}

static int next_byte(struct follower *follower, int wait_ms)
{
	return get_some(follower->rig.wire, &follower->heard, 1, wait_ms) ?
	       follower->heard.data[follower->heard.length - 1] : -1;
}

/* Returns the message's status, or -1 if none comes. */
static int hear(struct follower *follower, int wait_ms)
{
	char *end = strchr(follower->transport, '\0');
	int status = next_byte(follower, wait_ms), sixteenths = 0;

	if (status == 0xf8) {
		follower->pulses++;
		follower->position += follower->playing;
	}
	if (status == 0xf8 || status < 0)
		return status;
	end += sprintf(end, "%s%02x", *follower->transport ? " " : "", status);
	if (status != 0xf2) {
		follower->playing = status != 0xfc;
		follower->position = status == 0xfa ? 0 : follower->position;
		return status;
	}
	for (int shift = 0, byte; shift < 14; shift += 7) {
		while ((byte = next_byte(follower, PATIENCE_MS)) == 0xf8)
			follower->pulses++;
		sixteenths |= byte << shift;
	}
	sprintf(end, "=%d", sixteenths);
	follower->position = 6 * sixteenths;
	return status;
}

static bool hears(struct follower *follower, int status, int within_ms)
{
	int64_t end_ms = clock_ms() + patient_ms(within_ms);

	while (clock_ms() < end_ms)
		if (hear(follower, end_ms - clock_ms() + 1) == status)
			return true;
	return false;
}

static void hear_pulses(struct follower *follower, unsigned int count)
{
	while (count--)
		if (!hears(follower, 0xf8, PATIENCE_MS))
			test_die("the pulses have ended");
}

static void hear_what_is_there(struct follower *follower)
{
	while (hear(follower, 0) >= 0)
		;
}

static bool has_said(const char *part)
{
	return strstr(file_text(SAID) ?: "", part);
}

/* A noisy guest can only make a pulse late, so the earliest of many tells where they belong. */
static double phase_us(struct follower *follower, double bpm, unsigned int count)
{
	double earliest_us = 1e18;

	while (count--) {
		double phase_us;

		hear_pulses(follower, 1);
		phase_us = clock_us() - follower->pulses * 60e6 / 24 / bpm;
		earliest_us = MIN(earliest_us, phase_us);
	}
	return earliest_us;
}

TEST_F(clock, both_ports_get_the_same_song_and_continue_from_its_place)
{
	unsigned int sixteenths;

	run_clock("240 -p A -p hw:B,0 -p hw:A");
	hear_pulses(&a, 26);
	EXPECT_EQ(0xfa, a.heard.data[0]);
	order("stop");
	ASSERT_TRUE(hears(&a, 0xfc, PROMPT_MS));
	sixteenths = (a.position + 5) / 6;
	hear_pulses(&a, 10);
	order("continue\nstart\nquit");
	EXPECT_EQ(0, child_wait(pid, PATIENCE_MS));
	hear_what_is_there(&a);
	hear_what_is_there(&b);
	EXPECT_STREQ(text_of("fa fc f2=%u fb fc fa fc", sixteenths), a.transport);
	EXPECT_EQ(0xfc, a.heard.data[a.heard.length - 1]);
	EXPECT_TRUE(expect_same(a.heard, b.heard));
	EXPECT_STREQ("", file_text(SAID));
}

/*
 * Each order queues the pulses anew, and the command is held up in the middle of some. A pulse that
 * was lost or doubled would move the rest by 21 ms.
 */
TEST_F(clock, the_pulses_keep_their_places_through_many_orders)
{
	double first_us, moved_us;

	run_clock("120.5 -p A");
	first_us = phase_us(&a, 120.5, 40);
	for (int i = 0; i < 20; i++) {
		for (int j = 0; j < 10; j++)
			order("120.5\ncontinue\n+0");
		sleep_ms(1 + i % 5);
		MUST(kill(pid, SIGSTOP));
		sleep_ms(60);
		MUST(kill(pid, SIGCONT));
	}
	hear_pulses(&a, 80);
	moved_us = phase_us(&a, 120.5, 40) - first_us;
	test_note("the pulses have moved by %.0f us", moved_us);
	EXPECT_LT(abs((int)moved_us), 8000);
	MUST(kill(pid, SIGINT));
	EXPECT_TRUE(hears(&a, 0xfc, PROMPT_MS));
	EXPECT_EQ(0, child_wait(pid, PATIENCE_MS));
	EXPECT_STREQ("fa fc", a.transport);
}

/* At the old tempo, these pulses would take 3 s. */
TEST_F(clock, a_new_tempo_acts_at_once_and_outlasts_a_wrong_line_and_the_end_of_input)
{
	double first_us;
	int64_t asked_ms;

	run_clock("--stopped 20 -p A");
	hear_pulses(&a, 1);
	asked_ms = clock_ms();
	order(text_of("faster\n%0300d\ntempo 266\n-133", 1));
	close(orders);
	hear_pulses(&a, 24);
	EXPECT_LT(clock_ms() - asked_ms, patient_ms(450 + PROMPT_MS));
	first_us = phase_us(&a, 133, 30);
	EXPECT_LT(abs((int)(phase_us(&a, 133, 30) - first_us)), 8000);
	MUST(kill(pid, SIGTERM));
	EXPECT_TRUE(hears(&a, 0xfc, PROMPT_MS));
	EXPECT_EQ(2, child_wait(pid, PATIENCE_MS));
	EXPECT_STREQ("fc", a.transport);
	EXPECT_TRUE(has_said("'faster' is none of start,"));
	EXPECT_TRUE(has_said("000...' is not a tempo"));
}

TEST_F(clock, a_program_that_is_held_up_goes_on_without_a_rush)
{
	unsigned int before;
	int64_t woken_ms;

	run_clock("125 -p A");
	hear_pulses(&a, 1);
	MUST(kill(pid, SIGSTOP));
	while (hear(&a, 700) >= 0)
		;
	before = a.pulses;
	EXPECT_GE(before, 99);
	woken_ms = clock_ms();
	MUST(kill(pid, SIGCONT));
	hear_pulses(&a, 20);
	EXPECT_GE(clock_ms() - woken_ms, 19 * 20);
	EXPECT_TRUE(has_said("the clock stood still for"));
	child_stop(pid);
}

/* B has just been plugged in again. Its instrument played on, as far as it knows. */
static void expect_b_to_join(struct __test_metadata *_metadata)
{
	ASSERT_TRUE(hears(&b, 0xfb, PATIENCE_MS));
	hear_pulses(&b, 3);
	order("quit");
	EXPECT_EQ(5, child_wait(pid, PATIENCE_MS));
	hear_what_is_there(&a);
	hear_what_is_there(&b);
	EXPECT_STREQ("fa fc", a.transport);
	EXPECT_TRUE(expect_text(b.transport, "fa fc f2="));
	EXPECT_EQ(a.position, b.position);
	EXPECT_GT(a.pulses, b.pulses);
	EXPECT_TRUE(has_said("is back"));
}

static void unplug_b(struct __test_metadata *_metadata)
{
	hear_pulses(&b, 5);
	rig_unplug(&b.rig);
	EXPECT_TRUE(SOON(has_said("is unplugged or does not answer")));
	hear_what_is_there(&a);
	hear_pulses(&a, 10);
}

TEST_F(clock, a_port_that_is_unplugged_stops_no_other_and_comes_back_in_step)
{
	run_clock("240 -p B -p A");
	unplug_b(_metadata);
	rig_close(&b.rig);
	b.rig = rig_open("din", "B");
	expect_b_to_join(_metadata);
}

static struct rig plug_into(int card)
{
	struct dinmidi_attach request = { DINMIDI_MODE_DIN, .card = card };
	struct rig rig = rig_wire("din");

	request.flags = DINMIDI_ATTACH_TO_CARD;
	rig.card = card;
	MUST(rig_set_ldisc(&rig));
	MUST(ioctl(rig.tty, DINMIDI_IOCTL_ATTACH, &request));
	return rig;
}

TEST_F(clock, so_does_the_port_of_a_card_that_stays)
{
	struct dinmidi_attach card = { DINMIDI_MODE_DIN, .id = "Stays" };
	int cards = MUST(open("/dev/" DINMIDI_CARDS_DEVICE, O_RDWR));

	rig_close(&b.rig);
	MUST(ioctl(cards, DINMIDI_IOCTL_MAKE_CARD, &card));
	b.rig = plug_into(card.card);
	run_clock("240 -p A -p Stays");
	unplug_b(_metadata);
	b.rig = plug_into(card.card);
	expect_b_to_join(_metadata);
	MUST(ioctl(cards, DINMIDI_IOCTL_RELEASE_CARD, &card.card));
}

TEST_F(clock, on_a_terminal_enter_stops_and_continues_and_ctrl_d_ends)
{
	int terminal = MUST(posix_openpt(O_RDWR | O_NOCTTY));

	MUST(unlockpt(terminal));
	pid = child_start("dinmidi clock 240 -p A < %s 2> " SAID, ptsname(terminal));
	hear_pulses(&a, 1);
	MUST(dprintf(terminal, "\n+0.5\noops\n\n"));
	EXPECT_TRUE(hears(&a, 0xfb, PATIENCE_MS));
	MUST(dprintf(terminal, "\004"));
	EXPECT_EQ(0, child_wait(pid, PATIENCE_MS));
	hear_what_is_there(&a);
	EXPECT_FALSE(a.playing);
	EXPECT_TRUE(has_said("stopped at 240.5 BPM"));
}

TEST_F(clock, with_a_wrong_tempo_or_a_missing_port_nothing_starts)
{
	run_clock("1200 -p A");
	EXPECT_EQ(2, child_wait(pid, PATIENCE_MS));
	EXPECT_TRUE(has_said("from 10 to 999"));
	run_clock("120 -p A -p Missing");
	EXPECT_EQ(5, child_wait(pid, PATIENCE_MS));
	EXPECT_TRUE(expect_silence(a.rig.wire, 50));
}

TEST_HARNESS_MAIN
