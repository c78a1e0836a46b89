// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * simavr's processor and timers, with what it gets wrong put right:
 *
 * - it enters an interrupt in no time, where the chip takes 4 cycles, or 8 from sleep;
 * - it runs two instructions after sei or reti, where the chip runs one;
 * - a write to a timer's flags clears them all, not only those written as 1;
 * - enabling an interrupt whose flag is set does nothing;
 * - its 16-bit registers share no latch, so it forgives their use with interrupts on;
 * - it sleeps without SE, and its timers and UART run in every sleep mode;
 * - its RAM starts as zeros;
 * - it forgets the cause of a reset.
 */
#include <math.h>
#include <stdlib.h>

#include "sim/parts.h"

#define INTERRUPT_CYCLES	4
#define WAKE_CYCLES		4
#define RAM_PAINT		0xa7
#define REGISTERS		32
#define JUMP_TO_ITSELF		0xcfff
#define POWER_DOWN		0x05
/* Far fewer than it takes to run through an empty flash. */
#define BLANK_RUN_CYCLES	1000

void chip_part_on_read(struct sim *sim, avr_io_addr_t address, avr_io_read_t read, void *part)
{
	sim->avr->io[AVR_DATA_TO_IO(address)].r.c = read;
	sim->avr->io[AVR_DATA_TO_IO(address)].r.param = part;
}

void chip_part_on_write(struct sim *sim, avr_io_addr_t address, avr_io_write_t write, void *part)
{
	sim->avr->io[AVR_DATA_TO_IO(address)].w.c = write;
	sim->avr->io[AVR_DATA_TO_IO(address)].w.param = part;
}

void chip_on_read(struct sim *sim, avr_io_addr_t address, avr_io_read_t read)
{
	chip_part_on_read(sim, address, read, sim);
}

void chip_on_write(struct sim *sim, avr_io_addr_t address, avr_io_write_t write)
{
	chip_part_on_write(sim, address, write, sim);
}

void *chip_find(struct sim *sim, const char *kind)
{
	avr_io_t *io = sim->avr->io_port;

	while (strcmp(io->kind, kind))
		io = io->next;
	return io;
}

static avr_int_vector_t *timer_vector(struct sim *sim, unsigned int number)
{
	avr_timer_t *timer = sim->chip.timers[1];
	avr_int_vector_t *vectors[] = {
		&timer->icr, &timer->comp[0].interrupt, &timer->comp[1].interrupt,
		&timer->overflow, &sim->chip.timers[0]->overflow,
		timer->comp[2].r_ocr ? &timer->comp[2].interrupt : NULL, NULL
	};

	return vectors[number];
}

static void write_timer_flags(avr_t *avr, avr_io_addr_t address, u8 value, void *sim)
{
	avr_int_vector_t *vector;

	for (int i = 0; (vector = timer_vector(sim, i)); i++)
		if (vector->raised.reg == address && value >> vector->raised.bit & 1)
			avr_clear_interrupt(avr, vector);
}

static void write_timer_mask(avr_t *avr, avr_io_addr_t address, u8 value, void *sim)
{
	avr_int_vector_t *vector;

	avr->data[address] = value;
	for (int i = 0; (vector = timer_vector(sim, i)); i++)
		if (avr_regbit_get(avr, vector->enable) && avr_regbit_get(avr, vector->raised))
			avr_raise_interrupt(avr, vector);
}

static void check_latch(struct sim *sim)
{
	if (sim->avr->sreg[S_I])
		sim_fault(sim, "a 16-bit register of timer 1 is used with interrupts on");
}

static u8 read_count(avr_t *avr, avr_io_addr_t address, void *context)
{
	struct sim *sim = context;

	check_latch(sim);
	return sim->chip.read_count(avr, address, sim->chip.timers[1]);
}

static void write_compare_high(avr_t *avr, avr_io_addr_t address, u8 value, void *sim)
{
	check_latch(sim);
	avr->data[address] = value;
}

static void mend_timers(struct sim *sim)
{
	avr_timer_t *timer;

	for (avr_io_t *io = sim->avr->io_port; io; io = io->next) {
		timer = (avr_timer_t *)io;
		if (strcmp(io->kind, "timer") || timer->name > '1')
			continue;
		sim->chip.timers[timer->name - '0'] = timer;
		chip_on_write(sim, timer->overflow.raised.reg, write_timer_flags);
		chip_on_write(sim, timer->overflow.enable.reg, write_timer_mask);
	}
	timer = sim->chip.timers[1];
	sim->chip.read_count = sim->avr->io[AVR_DATA_TO_IO(timer->r_tcnt)].r.c;
	chip_on_read(sim, timer->r_tcnt, read_count);
	for (int i = 0; i < AVR_TIMER_COMP_COUNT && timer->comp[i].r_ocrh; i++)
		chip_on_write(sim, timer->comp[i].r_ocrh, write_compare_high);
}

/* simavr's own would write to standard output. */
__printf(3, 0)
static void log_errors(avr_t *avr, const int level, const char *format, va_list arguments)
{
	if (level <= LOG_ERROR)
		vfprintf(stderr, format, arguments);
}

int chip_init(struct sim *sim, struct error *err)
{
	const struct sim_model *model = sim->model;

	avr_global_logger_set(log_errors);
	sim->avr = avr_make_mcu_by_name(model->chip);
	if (!sim->avr)
		return error_set(err, ERR_UNSUPPORTED, "this simavr has no %s", model->chip);
	avr_init(sim->avr);
	sim->avr->frequency = model->clock_hz;
	mend_timers(sim);
	return 0;
}

void chip_free(struct sim *sim)
{
	if (sim->avr)
		avr_terminate(sim->avr);
	free(sim->avr);
}

void chip_power_up(struct sim *sim)
{
	avr_t *avr = sim->avr;

	memset(avr->data, RAM_PAINT, REGISTERS);
	memset(avr->data + avr->ioend + 1, RAM_PAINT, avr->ramend - avr->ioend);
}

unsigned int sim_spare_ram(const struct sim *sim)
{
	unsigned int longest = 0, run = 0;

	for (unsigned int at = sim->avr->ioend + 1; at <= sim->avr->ramend; at++) {
		run = sim->avr->data[at] == RAM_PAINT ? run + 1 : 0;
		longest = MAX(longest, run);
	}
	return longest;
}

/* The C library ends every program with such a loop. */
bool sim_hang(struct sim *sim)
{
	avr_t *avr = sim->avr;

	for (u32 at = 0; at < avr->flashend; at += 2) {
		if ((avr->flash[at] | avr->flash[at + 1] << 8) != JUMP_TO_ITSELF)
			continue;
		avr->pc = at;
		avr->state = cpu_Running;
		avr_sreg_set(avr, S_I, 1);
		return true;
	}
	return false;
}

/* Does nothing, but simavr stops its run of instructions for it. */
static avr_cycle_count_t stop_timer(avr_t *avr, avr_cycle_count_t when, void *sim)
{
	return 0;
}

void chip_stop_by(struct sim *sim, u64 ns)
{
	avr_t *avr = sim->avr;
	double cycle = ceil((ns + 0.5) / sim->cycle_ns);

	if (cycle >= sim->chip.stop_cycle)
		return;
	sim->chip.stop_cycle = MAX((u64)cycle, avr->cycle);
	avr_cycle_timer_register(avr, sim->chip.stop_cycle - avr->cycle, stop_timer, sim);
}

static void take_interrupt(struct sim *sim)
{
	avr_t *avr = sim->avr;

	if (avr->interrupt_state < -1)
		avr->interrupt_state = -1;
	avr_service_interrupts(avr);
	if (avr->sreg[S_I])
		return;
	avr->cycle += INTERRUPT_CYCLES + (sim->chip.slept ? WAKE_CYCLES : 0);
	avr_cycle_timer_process(avr);
}

bool sim_powered_down(const struct sim *sim)
{
	return sim->model->usb && sim->avr->state == cpu_Sleeping &&
	       (sim->avr->data[sim->model->sleep_register] & sim->model->sleep_mask) == POWER_DOWN;
}

/* Only USB can end this sleep. Here the rest runs on, so all of it has to be masked or off. */
static void check_power_down(struct sim *sim)
{
	const struct uart *uart = &sim->din[0].uart;
	bool busy = uart->sending_count || avr_regbit_get(sim->avr, uart->io->rxen);
	avr_int_vector_t *vector;

	for (int i = 0; (vector = timer_vector(sim, i)); i++)
		busy |= avr_regbit_get(sim->avr, vector->enable);
	if (busy || !controller_is_frozen(sim))
		sim_fault(sim, "the chip powers down while a timer, the UART or USB is in use");
	if (sim->usb.bus == BUS_UNPOWERED && sim->usb.pulled_up)
		sim_fault(sim, "D+ is pulled up with no VBUS");
}

/* A firmware that goes to sleep has had time to set its pins up. */
static void check_sleep(struct sim *sim)
{
	const struct sim_model *model = sim->model;
	const u8 *data = sim->avr->data;

	if (sim_powered_down(sim))
		check_power_down(sim);
	else if ((data[model->sleep_register] & model->sleep_mask) != model->sleep_idle)
		sim_fault(sim, "sleep is not enabled, or its mode stops the timers");
	for (size_t i = 0; i < ARRAY_SIZE(model->open); i++) {
		const u8 *port = data + model->open[i].port;
		u8 floating = model->open[i].pins & ~(port[DDR] | port[PORT]);

		if (floating)
			sim_fault(sim, "P%c%d is an input that floats", (int)('A' + i),
				  ffs(floating) - 1);
	}
}

void chip_run(struct sim *sim, u64 until_ns)
{
	struct chip *chip = &sim->chip;
	avr_t *avr = sim->avr;
	bool held = sim_now(sim) < chip->held_until_ns;
	u64 first_cycle = avr->cycle, asleep = 0;

	avr->run_cycle_limit = flash_is_blank(sim) ? BLANK_RUN_CYCLES : UINT32_MAX;
	chip->stop_cycle = SIM_NEVER;
	chip_stop_by(sim, held ? MIN(until_ns, chip->held_until_ns) : until_ns);
	if (held) {
		avr->cycle = chip->stop_cycle;
		return;
	}

	while (avr->cycle < chip->stop_cycle) {
		if (flash_is_blank(sim) && !sim_in_boot_loader(sim)) {
			/* With no program, nothing happens until the next reset. */
			chip->held_until_ns = SIM_NEVER;
			break;
		} else if (avr->state == cpu_Running) {
			chip->slept = false;
			avr->pc = avr_run_one(avr);
		} else if (avr->state == cpu_Sleeping) {
			/* The stop timer is still to come, so there is one. */
			u64 next_cycle = MAX(avr->cycle_timers.timer->when, avr->cycle);

			if (!chip->slept)
				check_sleep(sim);
			asleep += next_cycle - avr->cycle;
			avr->cycle = next_cycle;
			chip->slept = true;
		} else {
			sim_fault(sim, "the firmware has crashed");
			sim_reset(sim, SIM_S);
			break;
		}
		avr_cycle_timer_process(avr);
		if (sim->watchdog.resets) {
			parts_reset(sim, WDRF, 0);
			break;
		}
		if (avr->interrupt_state && avr->sreg[S_I])
			take_interrupt(sim);
	}
	sim->stats.awake_ns += (avr->cycle - first_cycle - asleep) * sim->cycle_ns;
}
