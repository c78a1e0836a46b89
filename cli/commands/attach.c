// SPDX-License-Identifier: GPL-2.0-or-later
#include <signal.h>

#include "cli/shared/serial.h"
#include "lib/alsa/endpoint.h"
#include "lib/serial/attach.h"
#include "util/escape.h"
#include "util/loop.h"

static bool hung_up;

static void signal_caught(int number)
{
	loop_quit();
}

static void card_went(struct loop_watch *watch, short revents)
{
	hung_up = true;
	loop_quit();
}

static void announce(const struct serial_choice *choice, int card)
{
	const struct settings *settings = &choice->settings;
	struct error ignored;
	struct endpoint endpoint;

	if (endpoint_from_numbers(card, 0, -1, &endpoint, &ignored))
		snprintf(endpoint.name, sizeof(endpoint.name), "hw:%d,0", card);
	else if (settings->name[0] && strcmp(endpoint.id, settings->name))
		cli_warn("another card is called %s, so this one is %s", settings->name,
			 endpoint.id);
	printf("%s is %s, in %s mode", ESCAPED(choice->path), endpoint.name, mode_name(settings->mode));
	if (settings->ports > 1)
		printf(", with %u ports", settings->ports);
	puts(", until this command is stopped");
	fflush(stdout);
}

static int run(const struct cli_args *args, struct error *err)
{
	struct loop_watch hangup = { 0 };
	struct serial_choice choice;
	int fd, card = -1, ret;

	signal(SIGPIPE, SIG_IGN);
	if (serial_choose(args, &choice, err) || loop_catch_signals(signal_caught, err))
		return err->code;
	settings_complete(&choice.settings);
	if (attach_tty(choice.path, &choice.settings, &fd, &card, err))
		return err->code;
	announce(&choice, card);
	loop_watch(&hangup, fd, 0, card_went);
	ret = loop_run(err);
	loop_unwatch(&hangup);
	attach_end(fd);
	if (!ret && hung_up)
		return error_set(err, ERR_NO_PORT, "%s: unplugged or hung up: %s", choice.path,
				 "dinmidi add makes a card that comes back");
	return ret;
}

static const struct cli_option options[] = {
	SERIAL_OPTIONS,
	{ }
};

static const struct cli_example attach_examples[] = {
	{ "Try a board that has dinmidi's firmware, until Ctrl-C",
	  "sudo dinmidi attach /dev/ttyUSB0" },
	{ "Use an Arduino with a ttymidi or Hairless sketch",
	  "sudo dinmidi attach /dev/ttyACM0 --mode serial" },
	{ }
};

CLI_COMMAND(attach, .name = "attach", .usage = "TTY",
	    .summary = "make a MIDI card of a serial port, until Ctrl-C",
	    .description = "Use it to try a port, or on a system without the daemon; dinmidi add makes a card that lasts. When the command is stopped, it ends the notes that are held on MIDI OUT, and the card goes. It needs root, and does not need the daemon.",
	    .topic = TOPIC_SETUP,
	    .examples = attach_examples,
	    .port = CLI_NO_PORT,
	    .options = options, .min_words = 1, .max_words = 1, .run = run);
