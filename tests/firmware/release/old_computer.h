/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A release's core on a plain cable to a board with today's firmware. old_computer.c has the cable,
 * and pair_start(), pair_run() and pair_free(). A release_N_computer.c has the rest of pair.h.
 */
#ifndef TESTS_FIRMWARE_RELEASE_OLD_COMPUTER_H
#define TESTS_FIRMWARE_RELEASE_OLD_COMPUTER_H

#include "tests/firmware/release/pair.h"

/* Lets the core act, as it must after any change. */
void old_computer_poke(void);
/* The core hands bytes to its readers. */
void old_computer_deliver(const u8 *bytes, u32 length);

/* Each release_N_computer.c has these. The first returns N, and the second a deadline. */
unsigned int old_core_start(struct sim *board);
u64 old_core_run(void);
void old_core_receive(u8 byte, u32 baud);
void old_core_free(void);

#endif
