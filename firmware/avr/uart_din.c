// SPDX-License-Identifier: GPL-2.0-or-later
/* A port on the ATmega32U4's UART. Timer 1 gives each byte its time, both ways. */
#include "firmware/avr/din_in.h"
#include "firmware/avr/din_out.h"

ISR(USART1_RX_vect)
{
	u8 flags = UCSR1A;

	din_in_take(0, flags, UDR1);
}

ISR(TIMER1_COMPA_vect)
{
	if (din_out_offered)
		UDR1 = din_out_byte;
	din_out_offered = false;
	TIMSK1 = 0;
	fixed_set(NO_EVENTS, 0);
}

void din_out_set_compare(u16 count)
{
	OCR1A = count;
	TIFR1 = _BV(OCF1A);
	TIMSK1 = _BV(OCIE1A);
}

void din_init(void)
{
	TIMSK1 = 0;
	UBRR1 = F_CPU / 16 / MIDI_BAUD - 1;
	UCSR1A = 0;
	UCSR1B = _BV(RXCIE1) | _BV(RXEN1) | _BV(TXEN1);
}

void din_stop(void)
{
	TIMSK1 = 0;
	UCSR1B = 0;
	/* What comes meanwhile is missed, and may change the running status. */
	din_in_keep(0, MIDI_STREAM_BREAK);
}
