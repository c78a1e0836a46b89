// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/board.h"
#include "cli/shared/known.h"
#include "cli/shared/serial.h"
#include "util/escape.h"

/* The enrolment stands all the same: the board may be flashed or powered later. */
static void warn_of_silence(int card)
{
	struct dinmidi_status status;
	struct endpoint endpoint;
	struct error err;

	if (!endpoint_from_numbers(card, 0, -1, &endpoint, &err) &&
	    board_await(&endpoint, &status, &err) == ERR_TIMEOUT)
		cli_warn("%s: no board answers: give it firmware with dinmidi flash, or %s", endpoint.name,
			 "for plain MIDI add it again with --mode din or --mode serial");
}

static int await_card(const char *name, struct error *err)
{
	struct device_report device;

	if (known_await(name, &device, err))
		return err->code;
	if (device.phase == DEVICE_UNPLUGGED)
		return error_set(err, ERR_NO_PORT, "it is no longer plugged in");
	warn_of_silence(device.card);
	return 0;
}

static int refuse_old_daemon(const char *option, struct error *err)
{
	return error_set(err, ERR_UNSUPPORTED, "dinmidid does not know %s: %s", option,
			 "restart it after an upgrade, and add the port again");
}

static int run(const struct cli_args *args, struct error *err)
{
	static struct known known;
	const struct saved_device *saved = &known.devices[0].saved;
	struct device_request request = { .type = PACKET_ADD };
	struct serial_choice choice;

	if (serial_choose(args, &choice, err))
		return err->code;
	if (!choice.has_hardware)
		return error_set(err, ERR_NO_PORT, "%s: not a serial port that can be known again: %s",
				 choice.path, "for a pty, use dinmidi attach");
	request.devnum = choice.devnum;
	request.settings = choice.settings;
	request.settings.stay = cli_flag(args, "stay");
	if (known_change(&request, &known, err))
		return err->code;
	printf("%s is enrolled as hw:%s,0, in %s mode", ESCAPED(choice.path), saved->settings.name,
	       mode_name(saved->settings.mode));
	if (saved->settings.ports > 1)
		printf(", with %u ports", saved->settings.ports);
	puts(saved->settings.stay ? ", with a card that stays" : "");
	known_tell_of_socket(saved);
	if (request.settings.stay && !saved->settings.stay)
		return refuse_old_daemon("--stay", err);
	if (request.settings.ports > 1 && !saved->settings.ports)
		return refuse_old_daemon("--ports", err);
	if (!known.daemon_runs)
		cli_warn("dinmidid is not running: the card comes when it starts");
	else if (await_card(saved->settings.name, err))
		return error_prefix(err, "%s has no card yet", saved->settings.name);
	return 0;
}

static const struct cli_option options[] = {
	SERIAL_OPTIONS,
	{ "stay", 's', NULL, "keep the card while the device is unplugged, so that programs stay connected to it" },
	{ }
};

static const struct cli_example add_examples[] = {
	{ "Add a board that already has dinmidi's firmware",
	  "sudo dinmidi add /dev/ttyUSB0 --name Studio" },
	{ "Add a UART that is wired straight to MIDI sockets",
	  "sudo dinmidi add /dev/ttyAMA0 --mode din --name Rack" },
	{ }
};

CLI_COMMAND(add, .name = "add", .usage = "TTY",
	    .summary = "have a serial port become a MIDI card whenever it is plugged in",
	    .description = "A card is ALSA's word for one sound or MIDI device. From now on the daemon, dinmidid, makes a card of this serial port, always under the same name. It recognises the device by its USB serial number, or else by the USB socket that it is in. It needs root.\n"
			   "Add it again to change its mode, speed or number of ports. To change its name or other settings, use dinmidi set. In link mode the command warns if no board answers.",
	    .topic = TOPIC_SETUP,
	    .examples = add_examples,
	    .port = CLI_NO_PORT,
	    .options = options, .min_words = 1, .max_words = 1, .run = run);
