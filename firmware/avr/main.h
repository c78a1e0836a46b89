/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The main loop, which a board's panel runs from its own. */
#ifndef DINMIDI_FIRMWARE_AVR_MAIN_H
#define DINMIDI_FIRMWARE_AVR_MAIN_H

#include "core/types.h"

/* Runs the interface for at least @ticks. */
void serve(u16 ticks);

/* panel/ provides these on a board with BOARD_HAS_PANEL. The first never returns. */
void panel_run(void);
/* Takes at least @ticks, which should be no more than a beat. */
void panel_wait(u16 ticks);

#endif
