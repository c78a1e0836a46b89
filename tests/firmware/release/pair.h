/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A computer and a simulated board, of which one is today's and the other a
 * release's. release_board.c and each release_N_computer.c provide such a pair,
 * and pair_tests.c holds them all to the same tests. The computers have the
 * same names for different things, so nothing here shows what is in core/.
 */
#ifndef TESTS_FIRMWARE_RELEASE_PAIR_H
#define TESTS_FIRMWARE_RELEASE_PAIR_H

#include "sim/board.h"
#include "tests/firmware/lib/trace.h"

/* There is one pair at a time. */
struct pair {
	unsigned int release;	/* of the end that is not today's */
	struct sim *sim;
	struct trace *out;	/* from MIDI OUT, with the start bit's time */
	struct trace *in;	/* what readers got, and when */
};

/* What the computer knows. */
struct pair_state {
	bool connected;
	bool steady;		/* messages are timed by the board's clock */
	bool idle;		/* the board has reported all that was written as played */
	u32 steady_out_us, steady_in_us;
	u32 baud;
	const char *board;
	u64 framing_errors, resends, link_losses, late;
	u64 panics;		/* this and the next came with release 2 */
	u8 reset_cause;
};

/*
 * Powers the board up, and lets the computer begin to greet it. A released board gets the
 * firmware of @release.
 */
struct pair pair_start(const char *board, double clock_error_ppm, unsigned int release);
void pair_free(void);
void pair_run(u64 ns);
struct pair_state pair_state(void);

/* A program writes now. */
void pair_write(const u8 *bytes, size_t length);
void pair_ask_for_steady(void);
/* Returns the result, or -1 if none came, and adds the reply's data to @reply. */
int pair_command(u8 code, const u8 *data, u8 length, struct trace *reply);
/* The computer says BYE, as before a suspend, and later greets again. */
void pair_leave(void);
void pair_return(void);

#endif
