// SPDX-License-Identifier: GPL-2.0-or-later
#include <util/twi.h>

#include "firmware/avr/chip.h"
#include "firmware/panel/memory.h"
#include "firmware/panel/wait.h"

#define BUS_HZ		100000
#define BIT_TICKS	US_TO_TICKS(12)
#define BYTE_WAIT_TICKS	US_TO_TICKS(92)
#define STEP_WAITS_MAX	10
#define BYTE_CLOCKS	9

/* Bits 1 to 3 choose a block of 16 pages. */
#define CONTROL_CODE	0xa0
/* It does not answer during a write cycle. */
#define WRITE_CYCLE_MS_MAX	10

/*
 * A reset can catch the chip in the middle of sending, with SDA held low. It
 * lets go within a byte's clocks, and a START then ends the transfer.
 */
static void open_bus(void)
{
	u8 i;

	TWBR = (F_CPU / BUS_HZ - 16) / 2;
	for (i = 0; i < BYTE_CLOCKS && !(I2C_PIN & _BV(I2C_SDA_BIT)); i++) {
		I2C_DDR |= _BV(I2C_SCL_BIT);
		panel_wait(BIT_TICKS);
		I2C_DDR &= ~_BV(I2C_SCL_BIT);
		panel_wait(BIT_TICKS);
	}
}

/* Returns whether the step ended with @status. A bus without pull-ups never ends one. */
static bool step(u8 control, u8 status)
{
	u8 waits = STEP_WAITS_MAX;

	TWCR = _BV(TWINT) | _BV(TWEN) | control;
	do {
		panel_wait(control & _BV(TWSTA) ? BIT_TICKS : BYTE_WAIT_TICKS);
		if (TWCR & _BV(TWINT))
			return status == TW_STATUS;
	} while (--waits);
	TWCR = 0;
	return false;
}

static bool send(u8 byte, u8 status)
{
	TWDR = byte;
	return step(0, status);
}

static void stop(void)
{
	if (!(TWCR & _BV(TWEN)))
		return;
	TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
	/* For the STOP, and the time that the bus has to be free after it. */
	panel_wait(2 * BIT_TICKS);
}

static u8 control_byte(u8 page)
{
	return CONTROL_CODE | (page >> 4) << 1;
}

static bool address(u8 page)
{
	u8 waits = WRITE_CYCLE_MS_MAX;

	for (;;) {
		if (!(TWCR & _BV(TWEN)))
			open_bus();
		if (step(_BV(TWSTA), TW_START) && send(control_byte(page) | TW_WRITE, TW_MT_SLA_ACK))
			return send(page * MEMORY_PAGE_SIZE, TW_MT_DATA_ACK);
		if (!waits--)
			return false;
		stop();
		panel_wait(MS_TO_TICKS(1));
	}
}

bool memory_read(u8 page, u8 bytes[MEMORY_PAGE_SIZE])
{
	bool good = address(page) && step(_BV(TWSTA), TW_REP_START) &&
		    send(control_byte(page) | TW_READ, TW_MR_SLA_ACK);
	u8 i;

	for (i = 0; good && i < MEMORY_PAGE_SIZE; i++) {
		if (i < MEMORY_PAGE_SIZE - 1)
			good = step(_BV(TWEA), TW_MR_DATA_ACK);
		else
			good = step(0, TW_MR_DATA_NACK);
		bytes[i] = TWDR;
	}
	stop();
	return good;
}

bool memory_write(u8 page, const u8 bytes[MEMORY_PAGE_SIZE])
{
	bool good = address(page);
	u8 i;

	for (i = 0; good && i < MEMORY_PAGE_SIZE; i++)
		good = send(bytes[i], TW_MT_DATA_ACK);
	stop();
	return good;
}
