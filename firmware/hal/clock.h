/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The board's time, and what wakes its main loop. */
#ifndef DINMIDI_FIRMWARE_HAL_CLOCK_H
#define DINMIDI_FIRMWARE_HAL_CLOCK_H

#include "core/types.h"

/* Ticks of LINK_TICK_US. It has to be called at least every 30 ms. */
u16 clock_ticks(void);

/* Whether a byte has come, an offer was taken or a nap ran out, since events_clear(). */
bool events_pending(void);
void events_clear(void);

#endif
