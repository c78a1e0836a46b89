// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Three ports on the ATmega2560's UARTs 1 to 3. Each has one of timer 1's compares.
 *
 * A UART begins a byte only at its next bit time. So the three bit clocks are started
 * together with the timer, and each start is rounded to one of their bit times. Bytes
 * with the same tick then begin together, although their handlers run in turn.
 */
#include "firmware/avr/din_in.h"
#include "firmware/avr/led.h"
#include "firmware/hal/din.h"

_Static_assert(PORTS == 3, "timer 1 has three compares");

#define BIT_TICKS	(BIT_COUNTS / COUNTS_PER_TICK)
/* A handler runs just after the bit time before, which leaves it most of a bit to be late by. */
#define EARLY_COUNTS	(BIT_COUNTS - 2 * COUNTS_PER_US)
/* From reading the timer in din_out_offer() until its compare is set, and a margin. */
#define OFFER_COUNTS	6

/* The handler clears the first as it takes the byte. */
static volatile u8 offered[PORTS], offers[PORTS];

#define HANDLERS(port, uart, compare)			\
ISR(USART##uart##_RX_vect)				\
{							\
	u8 flags = UCSR##uart##A;			\
							\
	din_in_take(port, flags, UDR##uart);		\
}							\
							\
ISR(TIMER1_COMP##compare##_vect)			\
{							\
	if (offered[port])				\
		UDR##uart = offers[port];		\
	offered[port] = false;				\
	fixed_set(NO_EVENTS, 0);			\
}

HANDLERS(0, 1, A)
HANDLERS(1, 2, B)
HANDLERS(2, 3, C)

void din_init(void)
{
	const u8 divisor = F_CPU / 16 / MIDI_BAUD - 1, on = _BV(RXCIE1) | _BV(RXEN1) | _BV(TXEN1);

	TCNT1 = 0;
	UBRR1L = divisor;
	UBRR2L = divisor;
	UBRR3L = divisor;
	UCSR1B = on;
	UCSR2B = on;
	UCSR3B = on;
	TIMSK1 = _BV(OCIE1A) | _BV(OCIE1B) | _BV(OCIE1C);
}

u16 din_out_offer(u8 port, u8 byte, u16 start)
{
	/* The three compares follow each other, and so do their flags. */
	volatile u16 *compare_register = &OCR1A + port;
	u8 flag = _BV(OCF1A) << port;
	u16 wanted, compare;
	s16 late;

	start = (start + BIT_TICKS / 2) & -BIT_TICKS;
	wanted = start * COUNTS_PER_TICK - EARLY_COUNTS;
	compare = wanted;
	offers[port] = byte;
	/* Keeps the arithmetic above out of the time with interrupts off. */
	asm volatile("" : "+r" (compare), "+r" (flag), "+r" (compare_register));
	cli();
	late = TCNT1 + OFFER_COUNTS - compare;
	if (late > 0)
		compare += (late + BIT_COUNTS - 1) & -BIT_COUNTS;
	*compare_register = compare;
	TIFR1 = flag;
	offered[port] = true;
	sei();
	asm volatile("" : "+r" (compare));
	led_show(byte);
	return start + (u16)(compare - wanted) / COUNTS_PER_TICK;
}

bool din_out_taken(u8 port)
{
	return !offered[port];
}

bool din_out_withdraw(u8 port)
{
	u8 was_offered;

	cli();
	was_offered = offered[port];
	offered[port] = false;
	sei();
	return was_offered;
}
