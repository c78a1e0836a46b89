// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/avr/din_out.h"
#include "firmware/avr/led.h"
#include "firmware/hal/board.h"
#include "firmware/hal/din.h"

_Static_assert(PORTS == 1, "timer 1 can serve only one port");

/* From reading the timer in din_out_offer() until its compare is set, and a margin. */
#define OFFER_COUNTS	5

/* The handler clears the first as it takes the byte. */
FOR_HANDLERS volatile u8 din_out_offered;
FOR_HANDLERS volatile u8 din_out_byte;
FOR_HANDLERS volatile u16 din_out_compare;

void din_out_init(void)
{
	fixed_set(OUT_EDGES, 0);
	/* High first: a low moment would be a start bit. */
	DIN_OUT_PORT |= _BV(DIN_OUT_BIT);
	DIN_OUT_DDR |= _BV(DIN_OUT_BIT);
}

/* In the middle of a byte, the handler needs the timer. It sets the compare after the last edge. */
static void set_compare(u16 count)
{
	if (!fixed_get(OUT_EDGES) && (DIN_OUT_PORT & _BV(DIN_OUT_BIT))) {
		OCR1A = count;
		TIFR1 = _BV(OCF1A);
	}
	din_out_compare = count;
}

u16 din_out_offer(u8 port, u8 byte, u16 start)
{
	u16 wanted = start * COUNTS_PER_TICK - OUT_EARLY_COUNTS, compare = wanted, soonest;

	din_out_byte = byte;
	/* Keeps the arithmetic above out of the time with interrupts off. */
	asm volatile("" : "+r" (compare));
	cli();
	soonest = TCNT1 + OFFER_COUNTS;
	if ((s16)(compare - soonest) < 0)
		compare = soonest;
	set_compare(compare);
	din_out_offered = true;
	sei();
	asm volatile("" : "+r" (compare));
	led_show(byte);
	return start + (u16)(compare - wanted + COUNTS_PER_TICK - 1) / COUNTS_PER_TICK;
}

bool din_out_taken(u8 port)
{
	return !din_out_offered;
}

bool din_out_withdraw(u8 port)
{
	u8 offered;

	cli();
	offered = din_out_offered;
	din_out_offered = false;
	sei();
	return offered;
}
