// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/avr/chip.h"
#include "firmware/avr/main.h"
#include "firmware/hal/eeprom.h"
#include "firmware/timer.h"

/* The ATmega16's names. */
#ifndef EEPE
#define EEPE	EEWE
#define EEMPE	EEMWE
#endif

#define POLL_TICKS	US_TO_TICKS(500)

u8 eeprom_get(u16 address)
{
	while (EECR & _BV(EEPE)) {
		if (BOARD_HAS_PANEL)
			panel_wait(POLL_TICKS);
		else
			serve(POLL_TICKS);
	}
	EEAR = address;
	EECR |= _BV(EERE);
	return EEDR;
}

void eeprom_put(u16 address, u8 byte)
{
	if (eeprom_get(address) == byte)
		return;
	EEDR = byte;
	cli();
	EECR |= _BV(EEMPE);
	EECR |= _BV(EEPE);
	sei();
}
