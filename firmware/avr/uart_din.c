// SPDX-License-Identifier: GPL-2.0-or-later
/* The ATmega32U4's port: MIDI IN on its UART, and MIDI OUT on a pin. Their handlers are in interrupts.S. */
#include "firmware/avr/din_in.h"
#include "firmware/avr/din_out.h"

void din_init(void)
{
	din_out_init();
	TIMSK1 = TIMSK1_ALWAYS;
	UBRR1 = F_CPU / 16 / MIDI_BAUD - 1;
	UCSR1A = 0;
	UCSR1B = _BV(RXCIE1) | _BV(RXEN1);
}

void din_stop(void)
{
	TIMSK1 = 0;
	UCSR1B = 0;
	/* What comes meanwhile is missed, and may change the running status. */
	din_in_keep(0, MIDI_STREAM_BREAK);
}
