// SPDX-License-Identifier: GPL-2.0-or-later
/* A chip's own EEPROM. simavr's is written in no time, so no power cut could hit it. */
#include <stdlib.h>

#include "sim/parts.h"

/* EECR */
#define EEMWE	0x04
#define EEWE	0x02
#define EERE	0x01

#define ATMEGA16_WRITE_NS	(8500 * SIM_US)
#define WRITE_NS	(3400 * SIM_US)
#define ENABLE_CYCLES	4
#define READ_CYCLES	4
#define WRITE_CYCLES	2

static bool busy(const struct sim *sim)
{
	return sim_now(sim) < sim->eeprom.busy_until_ns;
}

void eeprom_store(struct sim *sim, unsigned int address, u8 byte)
{
	sim->config.eeprom[address] = byte;
	if (sim->config.eeprom_write)
		sim->config.eeprom_write(sim->config.context, address);
}

static u8 read_control(avr_t *avr, avr_io_addr_t address, void *sim)
{
	return busy(sim) ? EEWE : 0;
}

static void write_control(avr_t *avr, avr_io_addr_t address, u8 value, void *context)
{
	struct sim *sim = context;
	struct eeprom *eeprom = &sim->eeprom;
	const avr_eeprom_t *io = eeprom->io;

	if (busy(sim)) {
		sim_fault(sim, "the EEPROM is used while a write is under way");
		return;
	}
	eeprom->address = SIM_24LC16B_SIZE +
			  (avr->data[io->r_eearh] << 8 | avr->data[io->r_eearl]) % io->size;
	if (eeprom->address >= SIM_EEPROM_SIZE) {
		sim_fault(sim, "the EEPROM is used beyond the part that is simulated");
		return;
	}
	if (value & EERE) {
		avr->data[io->r_eedr] = sim->config.eeprom[eeprom->address];
		avr->cycle += READ_CYCLES;
	} else if (value & EEWE) {
		if (avr->sreg[S_I] || avr->cycle - eeprom->enabled_cycle > ENABLE_CYCLES) {
			sim_fault(sim, "EEWE does not follow EEMWE at once, with interrupts off");
			return;
		}
		eeprom->busy_until_ns = sim_now(sim) +
					(sim->model->panel ? ATMEGA16_WRITE_NS : WRITE_NS);
		eeprom_store(sim, eeprom->address, avr->data[io->r_eedr]);
		avr->cycle += WRITE_CYCLES;
	} else if (value & EEMWE) {
		eeprom->enabled_cycle = avr->cycle;
	}
	/* Brings simavr back to its timers, which the halt may have passed. */
	avr->run_cycle_count = 0;
}

void eeprom_init(struct sim *sim)
{
	sim->eeprom.io = chip_find(sim, "eeprom");
	chip_on_read(sim, sim->eeprom.io->r_eecr, read_control);
	chip_on_write(sim, sim->eeprom.io->r_eecr, write_control);
}

void eeprom_power_cut(struct sim *sim)
{
	if (busy(sim))
		sim->config.eeprom[sim->eeprom.address] = rand_r(&sim->seed);
	sim->eeprom.busy_until_ns = 0;
}
