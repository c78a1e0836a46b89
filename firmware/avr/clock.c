// SPDX-License-Identifier: GPL-2.0-or-later
/* Time and sleep. Timer 1 is the clock, and timer 0 ends a nap. */
#include <avr/sleep.h>

#include "firmware/avr/chip.h"
#include "firmware/hal/clock.h"

#define TICKS_PER_WRAP		(0x10000UL / COUNTS_PER_TICK)
#define NAP_PRESCALER		64
#define TICKS_PER_NAP_COUNT	((u8)(NAP_PRESCALER / 8 / COUNTS_PER_TICK))
#define NAP_MIN_COUNTS		2

void clock_init(void)
{
	TCCR1A = 0;
	TCCR1B = _BV(ICNC1) | _BV(CS11);
	TCCR0B = _BV(CS01) | _BV(CS00);
#ifdef TIMSK0
	TIMSK0 = _BV(TOIE0);
#endif
	set_sleep_mode(SLEEP_MODE_IDLE);
	sleep_enable();
}

u16 clock_ticks(void)
{
	static u16 ticks;
	u16 counts;

	/* The timer's 16-bit registers share one latch with the handlers. */
	cli();
	counts = TCNT1;
	sei();
	ticks += (counts / COUNTS_PER_TICK - ticks) & (TICKS_PER_WRAP - 1);
	return ticks;
}

bool events_pending(void)
{
	return !fixed_get(NO_EVENTS);
}

void events_clear(void)
{
	fixed_set(NO_EVENTS, 1);
}

void clock_nap(u16 tick)
{
	s16 ahead;

	if (events_pending())
		return;
	ahead = tick - clock_ticks();
	if (ahead < NAP_MIN_COUNTS * TICKS_PER_NAP_COUNT)
		return;
	TCNT0 = -((u8)ahead / TICKS_PER_NAP_COUNT);
	/* The instruction after sei always runs, so no event can come between test and sleep. */
	cli();
	while (!events_pending())
		asm volatile("sei\n\tsleep\n\tcli");
	sei();
}
