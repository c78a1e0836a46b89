// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One writer: what reaches MIDI OUT, at what pace, and what a drop leaves of it.
 *
 * matrix: atmega16 serdev
 */
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>

#include "tests/guest/lib/fixture.h"

/* The driver sends a status again after this long without a channel message. */
#define STATUS_REFRESH_MS 200

RIG_FIXTURE(parsing);
RIG_VARIANT(parsing, atmega16);
RIG_VARIANT(parsing, din);
RIG_VARIANT(parsing, serdev);

TEST_F(parsing, the_status_is_sent_again_after_sysex_common_and_reset)
{
	const char *all = "90 01 7f f0 7d f7 90 02 7f f1 00 90 03 7f f6 90 04 7f ff 90 05 7f";

	put_hex(card_writer(self->card), all);
	ASSERT_TRUE(expect_only(self->wire, all));
}

TEST_F(parsing, start_and_stop_leave_the_status_in_force)
{
	put_hex(card_writer(self->card), "90 01 7f fa 90 02 7f fc 03 7f");
	ASSERT_TRUE(expect_only(self->wire, "90 01 7f fa 02 7f fc 03 7f"));
}

TEST_F(parsing, the_status_is_sent_again_after_a_pause)
{
	int writer = card_writer(self->card);

	put_hex(writer, "90 01 7f");
	ASSERT_TRUE(expect_hex(self->wire, "90 01 7f"));
	sleep_ms(STATUS_REFRESH_MS + 20);
	put_hex(writer, "02 7f");
	ASSERT_TRUE(expect_only(self->wire, "90 02 7f"));
}

TEST_F(parsing, a_message_waits_for_its_last_byte_and_a_clock_inside_it_does_not)
{
	int writer = card_writer(self->card);

	put_hex(writer, "90 3c f8");
	ASSERT_TRUE(expect_only(self->wire, "f8"));
	put_hex(writer, "7f");
	ASSERT_TRUE(expect_only(self->wire, "90 3c 7f"));
}

TEST_F(parsing, a_sysex_that_another_status_ends_gets_its_f7)
{
	put_hex(card_writer(self->card), "f0 7d 01 90 3c 7f f0 7d 02 f0 7d 03 f6");
	ASSERT_TRUE(expect_only(self->wire, "f0 7d 01 f7 90 3c 7f f0 7d 02 f7 f0 7d 03 f7 f6"));
}

TEST_F(parsing, what_is_not_midi_is_never_sent)
{
	put_hex(card_writer(self->card), "01 02 f7 f4 f5 03 f9 fd 90 3c c0 05 f3 01 06");
	ASSERT_TRUE(expect_only(self->wire, "c0 05 f3 01"));
}

TEST_F(parsing, drain_inside_a_sysex_leaves_it_open)
{
	int writer = card_writer(self->card);

	put_hex(writer, "f0 7d 01");
	ASSERT_EQ(0, writer_drain(writer));
	ASSERT_TRUE(expect_only(self->wire, "f0 7d 01"));
	put_hex(writer, "02 f7");
	ASSERT_TRUE(expect_only(self->wire, "02 f7"));
}

TEST_F(parsing, drop_discards_the_queue_and_ends_the_sysex)
{
	struct bytes dump = test_sysex(4000, 3), got = {};
	int writer = card_writer(self->card);

	put_bytes(writer, dump);
	ASSERT_TRUE(get_until(self->wire, &got, 10));
	ASSERT_EQ(0, writer_drop(writer));
	ASSERT_TRUE(get_through(self->wire, &got, 0xf7));
	ASSERT_TRUE(expect_cut_short(dump, got));
	put_hex(writer, "90 3c 7f");
	ASSERT_TRUE(expect_only(self->wire, "90 3c 7f"));
}

RIG_FIXTURE(pace);
RIG_VARIANT(pace, din);
RIG_VARIANT(pace, serial);

/* A pty takes bytes at any rate, so all that it shows ahead of the wire's time sat in the tty. */
TEST_F(pace, the_tty_never_holds_more_than_2_ms_and_the_wire_is_kept_busy)
{
	struct bytes dump = test_sysex(4000, 4), got = {};
	int64_t start_us, byte_us = self->rig.byte_us;
	int writer = card_writer(self->card);

	start_us = clock_us();
	put_bytes(writer, dump);
	while (got.length < dump.length) {
		ASSERT_NE(0, get_some(self->wire, &got, SIZE_MAX, patient_ms(PATIENCE_MS)));
		/* The byte that is being shifted out is no longer held. */
		ASSERT_LE(((int64_t)got.length - 1) * byte_us, clock_us() - start_us + 2000);
	}
	EXPECT_LT((clock_us() - start_us) / 1000,
		  patient_ms(3 * dump.length * byte_us / 1000 + 500));
	ASSERT_TRUE(expect_same(dump, got));
}

static void interrupt(int signal)
{
}

TEST_F(pace, a_signal_interrupts_a_drain_and_loses_nothing)
{
	struct bytes dump = test_sysex(1000000 / self->rig.byte_us, 5);
	struct sigaction action = { .sa_handler = interrupt };
	int writer = card_writer(self->card);

	rawmidi_set_buffer(writer, 16384);
	sigaction(SIGALRM, &action, NULL);
	put_bytes(writer, dump);
	ualarm(20000, 20000);
	EXPECT_EQ(-1, writer_drain(writer));
	EXPECT_EQ(EINTR, errno);
	ualarm(0, 0);
	ASSERT_TRUE(expect_bytes(self->wire, dump));
}

/* The rest of that SysEx has no start, and so takes no time. */
TEST_F(pace, a_drop_wakes_a_write_that_waits_for_room)
{
	struct bytes dump = test_sysex(60000000 / self->rig.byte_us, 5), got = {};
	int writer = card_writer(self->card);
	pid_t sender = put_in_background(writer, dump);

	ASSERT_TRUE(get_until(self->wire, &got, 10));
	ASSERT_TRUE(SOON(child_sleeps(sender)));
	ASSERT_EQ(0, writer_drop(writer));
	ASSERT_EQ(0, child_wait(sender, patient_ms(PATIENCE_MS)));
	ASSERT_TRUE(get_through(self->wire, &got, 0xf7));
	EXPECT_TRUE(expect_cut_short(dump, got));
}

/*
 * A byte that was dropped and then queued again would be counted twice. And the
 * debug kernel warns if one is acknowledged, which short writes make likelier.
 */
TEST_F(pace, a_write_that_meets_a_drop_brings_back_nothing_that_was_dropped)
{
	int writer = card_writer(self->card);
	int64_t end_ms = clock_ms() + 6000;
	uint8_t tune_requests[16];
	long written = 0;
	pid_t dropper;

	memset(tune_requests, 0xf6, sizeof(tune_requests));
	MUST(fcntl(writer, F_SETFL, O_NONBLOCK));
	dropper = child_fork();
	if (!dropper) {
		for (; clock_ms() < end_ms; sleep_ms(2))
			MUST(writer_drop(writer));
		_exit(0);
	}
	while (clock_ms() < end_ms) {
		size_t length = clock_ms() / 1000 % 2 ? sizeof(tune_requests) : 1;
		ssize_t taken = write(writer, tune_requests, length);

		written += taken > 0 ? taken : 0;
	}
	ASSERT_EQ(0, child_wait(dropper, PATIENCE_MS));
	get_until_quiet(self->wire, 200);
	EXPECT_LT(0, card_counter(self->card, "out_dropped"));
	EXPECT_GE(written,
		  card_counter(self->card, "out_bytes") + card_counter(self->card, "out_dropped"));
}

TEST_F(pace, what_is_written_after_another_threads_drop_has_returned_goes_out)
{
	atomic_bool *dropping = mmap(NULL, sizeof(*dropping), PROT_READ | PROT_WRITE,
				     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	int64_t end_ms = clock_ms() + 3000;
	int writer = card_writer(self->card);

	ASSERT_NE(MAP_FAILED, dropping);
	if (!child_fork()) {
		for (;; sleep_ms(1)) {
			if (!*dropping)
				continue;
			MUST(writer_drop(writer));
			*dropping = false;
		}
	}
	while (clock_ms() < end_ms) {
		struct bytes got = {};

		for (*dropping = true; *dropping;)
			put_hex(writer, "F6 F6 F6");
		put_hex(writer, "F3 2A");
		ASSERT_TRUE(get_through(self->wire, &got, 0x2a));
	}
}

TEST_HARNESS_MAIN
