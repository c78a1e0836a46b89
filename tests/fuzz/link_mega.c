// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The same as link_board, built with three ports. It also sends no gathered frame,
 * and none for another port than 0, to a computer that has not asked for them.
 *
 * runs: 500
 */
#define PORTS 3
#include "tests/fuzz/link_board.c"
