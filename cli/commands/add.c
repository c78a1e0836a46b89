// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/known.h"
#include "cli/shared/serial.h"
#include "util/clock.h"
#include "util/escape.h"

static int await_card(const char *name, struct known *known, struct error *err)
{
	uint64_t start_us = clock_now_us();

	do {
		const struct device_report *device = known->devices;

		if (known_fetch(known, err))
			return err->code;
		while (device < known->devices + known->count &&
		       strcmp(device->saved.settings.name, name))
			device++;
		if (device == known->devices + known->count || device->phase == DEVICE_UNPLUGGED)
			return error_set(err, ERR_NO_PORT, "it is no longer plugged in");
		if (device->phase == DEVICE_FAILED)
			return error_set(err, ERR_FAILED, "%s", device->failure);
		if (device->phase == DEVICE_ATTACHED)
			return 0;
	} while (known_wait(start_us));
	return error_set(err, ERR_TIMEOUT, "the port does not open");
}

static int run(const struct cli_args *args, struct error *err)
{
	static struct known known;
	struct serial_choice choice;
	struct saved_device saved;

	if (serial_choose(args, &choice, err))
		return err->code;
	if (!choice.has_hardware)
		return error_set(err, ERR_NO_PORT, "%s: not a serial port that can be known again: %s",
				 choice.path, "for a pty, use dinmidi attach");
	if (known_add(&(struct device_request){ choice.devnum, choice.settings }, &known, err))
		return err->code;
	saved = known.devices[0].saved;
	printf("%s is enrolled as hw:%s,0, in %s mode\n", ESCAPED(choice.path), saved.settings.name,
	       mode_name(saved.settings.mode));
	if (!strncmp(saved.identity, "path:", strlen("path:")))
		puts("It has no serial number of its own, so keep it in this USB socket.");
	if (!known.daemon_runs)
		cli_warn("dinmidid is not running: the card comes when it starts");
	else if (await_card(saved.settings.name, &known, err))
		return error_prefix(err, "%s has no card yet", saved.settings.name);
	return 0;
}

CLI_COMMAND(add, .name = "add", .usage = "TTY",
	    .summary = "enrol a serial port, so that it always becomes a card",
	    .description = "From now on dinmidid makes a card of it, under the same name, whenever it is plugged in. It is known by its USB serial number, or else by the socket that it is in. Adding it again changes its name, or its mode and speed. It needs root.",
	    .options = serial_options, .min_words = 1, .max_words = 1, .run = run);
