// SPDX-License-Identifier: GPL-2.0-or-later
/* The busy flag cannot be read, so each wait is the data sheet's at the slowest clock, 125 kHz. */
#include <avr/pgmspace.h>

#include "firmware/avr/chip.h"
#include "firmware/panel/display.h"
#include "firmware/panel/wait.h"

#define DATA_PINS	0x0f
#define COLUMNS		16
#define SECOND_ROW	0x40

#define CLEAR		0x01
#define MOVE_RIGHT	0x06
#define DISPLAY_OFF	0x08
#define DISPLAY_ON	0x0c
#define FOUR_BITS	0x20
#define TWO_LINES	0x08
#define EIGHT_BITS	0x30
#define SET_ADDRESS	0x80

#define POWER_UP_MS	50
#define WAKE_MS		5
#define CLEAR_MS	4
#define INSTRUCTION_US	96
#define E_CYCLES	(F_CPU / 2000000)	/* 500 ns */

static u8 column;

static void wait_ms(u8 ms)
{
	while (ms--)
		panel_wait(MS_TO_TICKS(1));
}

static void write_nibble(u8 pins)
{
	DISPLAY_PORT = (DISPLAY_PORT & ~(DATA_PINS | _BV(DISPLAY_RS_BIT))) | pins;
	DISPLAY_PORT |= _BV(DISPLAY_E_BIT);
	__builtin_avr_delay_cycles(E_CYCLES);
	DISPLAY_PORT &= ~_BV(DISPLAY_E_BIT);
}

static void write_byte(u8 byte, u8 rs_pin)
{
	write_nibble(byte >> 4 | rs_pin);
	write_nibble((byte & DATA_PINS) | rs_pin);
	panel_wait(US_TO_TICKS(INSTRUCTION_US));
}

/* This sequence works from any state, also between two nibbles when only the chip was reset. */
void display_init(void)
{
	u8 i;

	DISPLAY_DDR |= DATA_PINS | _BV(DISPLAY_E_BIT) | _BV(DISPLAY_RS_BIT);
	wait_ms(POWER_UP_MS);
	for (i = 0; i < 3; i++) {
		write_nibble(EIGHT_BITS >> 4);
		wait_ms(i ? 1 : WAKE_MS);
	}
	write_nibble(FOUR_BITS >> 4);
	wait_ms(1);
	write_byte(FOUR_BITS | TWO_LINES, 0);
	write_byte(DISPLAY_OFF, 0);
	write_byte(CLEAR, 0);
	wait_ms(CLEAR_MS);
	write_byte(MOVE_RIGHT, 0);
	write_byte(DISPLAY_ON, 0);
}

void display_row(u8 row)
{
	write_byte(SET_ADDRESS | (row ? SECOND_ROW : 0), 0);
	column = 0;
}

void display_put(u8 character)
{
	write_byte(character, _BV(DISPLAY_RS_BIT));
	column++;
}

void display_text(const char *text)
{
	while (pgm_read_byte(text))
		display_put(pgm_read_byte(text++));
}

void display_end_row(void)
{
	while (column < COLUMNS)
		display_put(' ');
}
