// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The chip's TWI as a master, with a 24LC16B on its bus. simavr's models have
 * no bit rate and no write cycle, and forget a transfer when the chip is reset.
 */
#include <stdlib.h>

#include "sim/parts.h"

/* TWCR */
#define TWINT	0x80
#define TWEA	0x40
#define TWSTA	0x20
#define TWSTO	0x10
#define TWEN	0x04

/* TWSR. Each ACK has its NACK 8 above it. */
#define START		0x08
#define REPEATED_START	0x10
#define WRITE_ACK	0x18
#define SENT_ACK	0x28
#define READ_ACK	0x40
#define RECEIVED_ACK	0x50
#define NACK		0x08

#define SCL		0x01
#define SDA		0x02
#define DDR_C		(PORT_C + DDR)

#define CONTROL_CODE	0xa0
#define WRITE_CYCLE_NS	(5 * SIM_MS)
#define BIT_NS_MIN	2500
#define TWBR_MIN	10
#define BYTE_CLOCKS	9

enum state { DEAF, CONTROL, WORD, WRITING, READING };

static bool busy(const struct sim *sim)
{
	return sim_now(sim) < sim->i2c.busy_until_ns;
}

static u16 page_start(const struct i2c *i2c)
{
	return i2c->address & ~(I2C_PAGE - 1);
}

static void stop(struct sim *sim)
{
	struct i2c *i2c = &sim->i2c;

	if (i2c->state == WRITING && i2c->page_mask) {
		i2c->busy_until_ns = sim_now(sim) + WRITE_CYCLE_NS;
		for (int i = 0; i < I2C_PAGE; i++)
			if (i2c->page_mask >> i & 1)
				eeprom_store(sim, page_start(i2c) + i, i2c->page[i]);
	}
	i2c->state = DEAF;
	i2c->bus_taken = false;
}

static u8 control_byte(struct sim *sim, u8 byte)
{
	struct i2c *i2c = &sim->i2c;
	u8 status = byte & 1 ? READ_ACK : WRITE_ACK;

	if ((byte & 0xf0) != CONTROL_CODE || sim->config.no_24lc16b || busy(sim)) {
		i2c->state = DEAF;
		return status + NACK;
	}
	i2c->address = (byte >> 1 & 7) << 8 | (i2c->address & 0xff);
	i2c->state = byte & 1 ? READING : WORD;
	return status;
}

/* Returns the status that it ends with. */
static u8 transfer(struct sim *sim, u8 *data, bool acknowledge)
{
	struct i2c *i2c = &sim->i2c;

	switch (i2c->state) {
	case CONTROL:
		return control_byte(sim, *data);
	case WORD:
		i2c->address = (i2c->address & ~0xff) | *data;
		i2c->page_mask = 0;
		i2c->state = WRITING;
		return SENT_ACK;
	case WRITING:
		i2c->page[i2c->address % I2C_PAGE] = *data;
		i2c->page_mask |= 1 << i2c->address % I2C_PAGE;
		i2c->address = page_start(i2c) | (i2c->address + 1) % I2C_PAGE;
		return SENT_ACK;
	case READING:
		*data = sim->config.eeprom[i2c->address];
		i2c->address = (i2c->address + 1) % SIM_24LC16B_SIZE;
		if (acknowledge)
			return RECEIVED_ACK;
		i2c->state = DEAF;
		return RECEIVED_ACK + NACK;
	}
	return SENT_ACK + NACK;
}

static avr_cycle_count_t done(avr_t *avr, avr_cycle_count_t when, void *context)
{
	struct sim *sim = context;
	struct i2c *i2c = &sim->i2c;
	u8 *control = &avr->data[i2c->io->r_twcr];

	if (*control & TWSTO) {
		stop(sim);
		*control &= ~TWSTO;
		return 0;
	}
	if (*control & TWSTA) {
		i2c->status = i2c->bus_taken ? REPEATED_START : START;
		i2c->bus_taken = true;
		i2c->state = CONTROL;
	} else {
		i2c->status = transfer(sim, &avr->data[i2c->io->r_twdr], *control & TWEA);
	}
	*control |= TWINT;
	return 0;
}

static void write_control(avr_t *avr, avr_io_addr_t address, u8 value, void *context)
{
	struct sim *sim = context;
	u8 rate = avr->data[sim->i2c.io->r_twbr];
	u32 bit_cycles = 16 + 2 * rate;

	avr->data[address] = value & ~TWINT;
	if (!(value & TWEN)) {
		avr_cycle_timer_cancel(avr, done, sim);
		sim->i2c.bus_taken = false;
		return;
	}
	if (!(value & TWINT))
		return;
	if (avr_cycle_timer_status(avr, done, sim))
		sim_fault(sim, "the TWI is given a job before it has finished the last");
	if (rate < TWBR_MIN || bit_cycles * sim->cycle_ns < BIT_NS_MIN)
		sim_fault(sim, "the TWI is too fast for a master, or for the 24LC16B");
	if (value & (TWSTA | TWSTO) && sim->i2c.state == READING)
		sim_fault(sim, "a read from the 24LC16B does not end with a NACK");
	/* With SDA held low, the TWI waits for ever for the bus. */
	if (!sim->i2c.clocks_owed)
		avr_cycle_timer_register(avr, bit_cycles * (value & (TWSTA | TWSTO) ? 1 :
							    BYTE_CLOCKS), done, sim);
}

static void write_data(avr_t *avr, avr_io_addr_t address, u8 value, void *context)
{
	struct sim *sim = context;

	if (avr->data[sim->i2c.io->r_twcr] & TWINT)
		avr->data[address] = value;
	else
		sim_fault(sim, "TWDR is written while TWINT is low");
}

static u8 read_status(avr_t *avr, avr_io_addr_t address, void *sim)
{
	return ((struct sim *)sim)->i2c.status;
}

static void write_direction(avr_t *avr, avr_io_addr_t address, u8 value, void *sim)
{
	struct i2c *i2c = &((struct sim *)sim)->i2c;

	if (i2c->clocks_owed && value & ~avr->data[address] & SCL)
		i2c->clocks_owed--;
	avr->data[address] = value;
}

u8 i2c_pins(const struct sim *sim)
{
	return ~sim->avr->data[DDR_C] & (sim->i2c.clocks_owed ? SCL : SCL | SDA);
}

void i2c_init(struct sim *sim)
{
	avr_twi_t *io = chip_find(sim, "twi");

	sim->i2c.io = io;
	chip_on_write(sim, io->r_twcr, write_control);
	chip_on_read(sim, io->r_twsr, read_status);
	chip_on_write(sim, io->r_twsr, NULL);
	chip_on_read(sim, io->r_twdr, NULL);
	chip_on_write(sim, io->r_twdr, write_data);
	chip_on_write(sim, DDR_C, write_direction);
}

/* The 24LC16B has no reset. At its worst, it has an ACK and a byte of zeros still to send. */
void i2c_reset(struct sim *sim)
{
	if (sim->i2c.state == READING)
		sim->i2c.clocks_owed = BYTE_CLOCKS;
	sim->i2c.state = DEAF;
	sim->i2c.bus_taken = false;
}

/* A write refreshes its whole page, so a cut spoils all of it. */
void i2c_power_cut(struct sim *sim)
{
	struct i2c *i2c = &sim->i2c;

	if (busy(sim))
		for (int i = 0; i < I2C_PAGE; i++)
			sim->config.eeprom[page_start(i2c) + i] = rand_r(&sim->seed);
	i2c->busy_until_ns = 0;
	i2c->state = DEAF;
	i2c->clocks_owed = 0;
}
