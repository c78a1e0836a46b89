// SPDX-License-Identifier: GPL-2.0-or-later
/* The main loop's side of the two software UARTs in interrupts.S. */
#include "firmware/avr/chip.h"
#include "firmware/hal/board.h"
#include "firmware/hal/clock.h"
#include "firmware/hal/din.h"

_Static_assert(PORTS == 1, "timer 1 can serve only one port");

/* From reading the timer in din_out_offer() until its compare is set, and a margin. */
#define OFFER_COUNTS		5
#define STOP_SAMPLE_COUNTS	(9 * BIT_COUNTS + IN_SAMPLE_COUNTS)

/* The offer. The handler clears din_out_offered as it takes it. */
FOR_HANDLERS volatile u8 din_out_offered;
FOR_HANDLERS volatile u8 din_out_byte;
FOR_HANDLERS volatile u16 din_out_compare;

/* The handler writes these three. The head is the newest entry's index. */
FOR_HANDLERS volatile struct {
	u8 bytes[DIN_IN_RING];
	u8 stop_low[DIN_IN_RING];	/* the count at which the stop bit was sampled */
	u8 stop_high[DIN_IN_RING];
} din_in_ring;
FOR_HANDLERS volatile u8 din_in_head;
FOR_HANDLERS volatile u8 din_in_bad_stop_bits;

static u8 in_tail, in_overruns, bad_stop_bits_told;

void din_init(void)
{
	fixed_set(OUT_EDGES, 0);
	/* High first: a low moment would be a start bit. */
	DIN_OUT_PORT |= _BV(DIN_OUT_BIT);
	DIN_OUT_DDR |= _BV(DIN_OUT_BIT);
	TIFR1 = _BV(ICF1);
	TIMSK1 = TIMSK1_WAITING;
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
	if (!fixed_get(OUT_EDGES) && (DIN_OUT_PORT & _BV(DIN_OUT_BIT))) {
		OCR1A = compare;
		TIFR1 = _BV(OCF1A);
	}
	din_out_compare = compare;
	din_out_offered = true;
	sei();
	asm volatile("" : "+r" (compare));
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

bool din_in_receive(u8 port, u8 *byte)
{
	u8 waiting = din_in_head - in_tail;

	if (!waiting)
		return false;
	/* One entry short of full, since the handler may fill one more while this is read. */
	if (waiting >= DIN_IN_RING) {
		in_tail += waiting - 1;
		in_overruns++;
		*byte = MIDI_STREAM_BREAK;
		return true;
	}
	*byte = din_in_ring.bytes[++in_tail % DIN_IN_RING];
	return true;
}

u16 din_in_start(u8 port)
{
	u8 index = in_tail % DIN_IN_RING;
	u16 start = (din_in_ring.stop_high[index] << 8 | din_in_ring.stop_low[index]) -
		    STOP_SAMPLE_COUNTS;
	u16 now = clock_ticks();

	return now - (u16)(now * COUNTS_PER_TICK - start + COUNTS_PER_TICK / 2) / COUNTS_PER_TICK;
}

u8 din_in_overruns(u8 port)
{
	u8 count = in_overruns;

	in_overruns = 0;
	return count;
}

u8 din_in_framing_errors(u8 port)
{
	u8 count = din_in_bad_stop_bits - bad_stop_bits_told;

	bad_stop_bits_told += count;
	return count;
}
