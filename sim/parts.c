// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts a board together from its parts, and lets time pass for all of them. */
#include <stdarg.h>
#include <stdlib.h>

#include "sim/images.h"
#include "sim/parts.h"

/* Past these, a firmware that is plainly broken would only fill a log. */
#define FAULTS_TOLD_MAX	20

#define ATMEGA328P_BOARD								\
	.chip = "atmega328p", .clock_hz = 16000000,					\
	.ports = 1, .din = { { 0x23, 1, 0x23, 0 } },					\
	.led_port = 0x23, .led_bit = 5,							\
	.open = { { 0 }, { 0x23, 0x3f }, { 0x26, 0x3f }, { 0x29, 0xff } },		\
	.sleep_register = 0x53, .sleep_mask = 0x0f, .sleep_idle = 0x01

static const struct sim_model models[] = {
	{
		.name = "atmega16", .chip = "atmega16", .clock_hz = 8000000,
		.image = sim_image_atmega16, .image_end = sim_image_atmega16_end,
		.ports = 1, .din = { { 0x39, 7, 0x30, 6 } },
		.open = { { 0x39, 0xff }, { 0x36, 0xef }, { 0x33, 0xfc }, { 0x30, 0xff } },
		.sleep_register = 0x55, .sleep_mask = 0xf0, .sleep_idle = 0x40,
		.panel = true, .plain_watchdog = true,
	}, {
		.name = "uno", .image = sim_image_uno, .image_end = sim_image_uno_end,
		ATMEGA328P_BOARD,
	}, {
		.name = "nano", .image = sim_image_nano, .image_end = sim_image_nano_end,
		ATMEGA328P_BOARD,
	}, {
		.name = "leonardo", .chip = "atmega32u4", .clock_hz = 16000000,
		.image = sim_image_leonardo, .image_end = sim_image_leonardo_end,
		.ports = 1, .din = { { 0x29, 3, 0x29, 2, '1' } },
		.led_port = 0x26, .led_bit = 7,
		.open = {
			{ 0 }, { 0x23, 0xfe }, { 0x26, 0xc0 }, { 0x29, 0xdf }, { 0x2c, 0x40 },
			{ 0x2f, 0xf3 }
		},
		.sleep_register = 0x53, .sleep_mask = 0x0f, .sleep_idle = 0x01,
		.usb = true,
	}, {
		.name = "mega", .chip = "atmega2560", .clock_hz = 16000000,
		.image = sim_image_mega, .image_end = sim_image_mega_end,
		.ports = 3,
		.din = {
			{ 0x29, 3, 0x29, 2, '1' }, { 0x100, 1, 0x100, 0, '2' }, { 0x103, 1, 0x103, 0, '3' }
		},
		.led_port = 0x23, .led_bit = 7,
		/* The chip has no port I. */
		.open = {
			{ 0x20, 0xff }, { 0x23, 0xff }, { 0x26, 0xff }, { 0x29, 0xff }, { 0x2c, 0xff },
			{ 0x2f, 0xff }, { 0x32, 0x3f }, { 0x100, 0xff }, { 0 }, { 0x103, 0xff },
			{ 0x106, 0xff }, { 0x109, 0xff }
		},
		.sleep_register = 0x53, .sleep_mask = 0x0f, .sleep_idle = 0x01,
		.usb_product = 0x0042, .usb_name = "Arduino Mega 2560",
	},
};

static const struct sim_model *find_model(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		if (!strcmp(models[i].name, name))
			return &models[i];
	return NULL;
}

struct sim *sim_new(const struct sim_config *config, struct error *err)
{
	const struct sim_model *model = find_model(config->board);
	struct sim *sim;

	if (!model) {
		error_format(err, ERR_USAGE,
			     "there is no board '%s': choose atmega16, uno, nano, leonardo or mega",
			     config->board);
		return NULL;
	}
	sim = calloc(1, sizeof(*sim));
	if (!sim) {
		error_no_memory(err);
		return NULL;
	}
	sim->config = *config;
	sim->model = model;
	sim->cycle_ns = 1e9 / (model->clock_hz * (1 + config->clock_error_ppm / 1e6));
	memset(sim->own_eeprom, 0xff, sizeof(sim->own_eeprom));
	if (!config->eeprom)
		sim->config.eeprom = sim->own_eeprom;
	host_init(sim);
	if (chip_init(sim, err) || flash_init(sim, err) ||
	    (config->usb_chip && bridge_init(sim, config->usb_chip, err))) {
		chip_free(sim);
		free(sim);
		return NULL;
	}
	watchdog_init(sim);
	sim->line.next_ns = SIM_NEVER;
	if (!model->usb)
		uart_init(sim, &sim->uart, '0');
	din_init(sim);
	if (model->usb)
		controller_init(sim);
	eeprom_init(sim);
	if (model->panel) {
		i2c_init(sim);
		lcd_init(sim);
		buttons_init(sim);
	}
	vcd_begin(sim);
	sim_power_cut(sim);
	return sim;
}

void sim_free(struct sim *sim)
{
	if (!sim)
		return;
	sim_vcd_flush(sim);
	chip_free(sim);
	free(sim);
}

u64 sim_now(const struct sim *sim)
{
	return (s64)((s64)sim->avr->cycle * sim->cycle_ns);
}

void sim_run(struct sim *sim, u64 until_ns)
{
	sim->until_ns = until_ns;
	while (sim_now(sim) < sim->until_ns) {
		u64 next_ns = MIN(MIN(sim->line.next_ns, din_next_ns(sim)), host_next_ns(sim));

		chip_run(sim, MIN(next_ns, sim->until_ns));
		uart_step(sim);
		din_step(sim);
		host_step(sim);
	}
}

void sim_stop_by(struct sim *sim, u64 ns)
{
	sim->until_ns = MIN(sim->until_ns, ns);
	chip_stop_by(sim, ns);
}

/* Only a power cut clears the flags of earlier resets. */
void parts_reset(struct sim *sim, u8 cause, u64 hold_ns)
{
	u8 earlier = cause & PORF ? 0 : sim->avr->data[MCUSR] & RESET_FLAGS;

	avr_reset(sim->avr);
	sim->avr->data[MCUSR] = earlier | cause;
	sim->chip.held_until_ns = sim_now(sim) + hold_ns;
	watchdog_reset(sim);
	uart_reset(&sim->uart);
	din_reset(sim);
	if (sim->model->panel) {
		i2c_reset(sim);
		sim->buttons.jtag_off = false;
		sim->lcd.pins = 0;
	}
	if (sim->model->usb)
		controller_reset(sim);
	if (sim->flash.caterina)
		caterina_start(sim);
}

void sim_reset(struct sim *sim, u64 hold_ns)
{
	parts_reset(sim, EXTRF, hold_ns);
}

void sim_brown_out(struct sim *sim)
{
	parts_reset(sim, BORF, 0);
}

void sim_power_cut(struct sim *sim)
{
	eeprom_power_cut(sim);
	if (sim->model->panel) {
		i2c_power_cut(sim);
		lcd_power_up(sim);
	}
	if (sim->bridge.type) {
		host_pull_up(sim, false);
		host_pull_up(sim, true);
	}
	chip_power_up(sim);
	/* The supply rises through the brown-out detector's level. */
	parts_reset(sim, PORF | BORF, 0);
}

bool sim_has_usb(const struct sim *sim)
{
	return sim->usb.device;
}

bool sim_led(const struct sim *sim)
{
	const u8 *port = sim->avr->data + sim->model->led_port;

	return sim->model->led_port && (port[DDR] & port[PORT]) >> sim->model->led_bit & 1;
}

struct sim_stats *sim_stats(struct sim *sim)
{
	return &sim->stats;
}

bool sim_has_panel(const struct sim *sim)
{
	return sim->model->panel;
}

void sim_fault(struct sim *sim, const char *format, ...)
{
	va_list arguments;

	if (++sim->stats.faults > FAULTS_TOLD_MAX)
		return;
	fprintf(stderr, "%s at %.6f s, address %04x: ", sim->model->name, sim_now(sim) / 1e9,
		sim->avr->pc);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputc('\n', stderr);
}
