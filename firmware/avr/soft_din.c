// SPDX-License-Identifier: GPL-2.0-or-later
/* A port made of two pins and timer 1. Its two software UARTs are in interrupts.S. */
#include "firmware/avr/din_out.h"

void din_init(void)
{
	din_out_init();
	TIFR1 = _BV(ICF1);
	TIMSK1 = TIMSK1_WAITING;
}
