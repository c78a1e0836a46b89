// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An HD44780 with two rows, written four bits at a time. Unlike simavr's, it
 * holds the firmware to the data sheet's times, at the slowest clock.
 */
#include "sim/parts.h"

#define DATA_PINS	0x0f
#define E_PIN		0x10
#define RS_PIN		0x20

#define POWER_UP_NS	(40 * SIM_MS)
#define FIRST_WAKE_NS	(4100 * SIM_US)
#define SECOND_WAKE_NS	(100 * SIM_US)
/* 37 µs and 1.52 ms at 270 kHz, which may be 125; the address moves 1.5 clocks later still. */
#define INSTRUCTION_NS	(92 * SIM_US)
#define CLEAR_NS	(3284 * SIM_US)
#define E_HIGH_NS	450
#define E_CYCLE_NS	1000

#define SECOND_ROW	0x40

/* Returns how long it takes. */
static u64 execute(struct sim *sim, u8 byte, bool is_data)
{
	struct lcd *lcd = &sim->lcd;

	if (is_data) {
		lcd->ram[lcd->address++ % sizeof(lcd->ram)] = byte;
	} else if (byte & 0x80) {
		lcd->address = byte & 0x7f;
	} else if ((byte & 0xe0) == 0x20) {
		lcd->four_bits = !(byte & 0x10);
		lcd->two_lines = byte & 0x08;
		if (lcd->wakes < 2)
			return lcd->wakes++ ? SECOND_WAKE_NS : FIRST_WAKE_NS;
	} else if ((byte & 0xf8) == 0x08) {
		lcd->on = byte & 0x04;
	} else if (byte < 0x04) {
		if (byte == 0x01)
			memset(lcd->ram, ' ', sizeof(lcd->ram));
		lcd->address = 0;
		return CLEAR_NS;
	}
	return INSTRUCTION_NS;
}

static void latch(struct sim *sim, u8 nibble, bool is_data)
{
	struct lcd *lcd = &sim->lcd;

	if (lcd->rise_ns < lcd->busy_until_ns) {
		sim_fault(sim, "the display is written while it is busy");
	} else if (lcd->four_bits && !lcd->have_high) {
		lcd->high = nibble;
		lcd->have_high = true;
	} else {
		u8 byte = lcd->four_bits ? lcd->high << 4 | nibble : nibble << 4;

		lcd->have_high = false;
		lcd->busy_until_ns = sim_now(sim) + execute(sim, byte, is_data);
	}
}

static void write_port(avr_t *avr, avr_io_addr_t address, u8 value, void *context)
{
	struct sim *sim = context;
	struct lcd *lcd = &sim->lcd;
	u64 since_rise_ns = sim_now(sim) - lcd->rise_ns;
	u8 pins, changed;

	avr->data[address] = value;
	pins = avr->data[PORT_B + DDR] & avr->data[PORT_B + PORT];
	changed = pins ^ lcd->pins;
	lcd->pins = pins;
	if (!(changed & E_PIN))
		return;
	if (changed != E_PIN)
		sim_fault(sim, "the display's E changes together with another pin");
	if (since_rise_ns < (pins & E_PIN ? E_CYCLE_NS : E_HIGH_NS))
		sim_fault(sim, "the display's E is too quick");
	if (pins & E_PIN)
		lcd->rise_ns = sim_now(sim);
	else
		latch(sim, pins & DATA_PINS, pins & RS_PIN);
}

void lcd_init(struct sim *sim)
{
	chip_on_write(sim, PORT_B + DDR, write_port);
	chip_on_write(sim, PORT_B + PORT, write_port);
}

void lcd_power_up(struct sim *sim)
{
	memset(&sim->lcd, 0, sizeof(sim->lcd));
	memset(sim->lcd.ram, ' ', sizeof(sim->lcd.ram));
	sim->lcd.busy_until_ns = sim_now(sim) + POWER_UP_NS;
}

void sim_lcd_row(const struct sim *sim, unsigned int row, char text[SIM_LCD_COLUMNS + 1])
{
	const struct lcd *lcd = &sim->lcd;

	for (int i = 0; i < SIM_LCD_COLUMNS; i++) {
		char code = lcd->on && (!row || lcd->two_lines) ? lcd->ram[row * SECOND_ROW + i] :
								  ' ';

		/* Elsewhere the display's characters are not ASCII's. */
		text[i] = code >= ' ' && code <= '}' && code != '\\' ? code : '?';
	}
	text[SIM_LCD_COLUMNS] = 0;
}
