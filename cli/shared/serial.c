// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/known.h"
#include "cli/shared/serial.h"
#include "lib/alsa/endpoint.h"

static int parse_settings(const struct cli_args *args, struct settings *settings,
			  struct error *err)
{
	const char *mode = cli_value(args, "mode"), *name = cli_value(args, "name");
	long baud = 0, ports = 0;

	if (args->endpoint)
		return error_set(err, ERR_USAGE, "-p chooses a card that exists: name a new one with %s",
				 "--name, or change one with dinmidi set");
	if (cli_number(args, "baud", BAUD_MIN, BAUD_MAX, &baud, err) ||
	    cli_number(args, "ports", 1, DINMIDI_PORTS_MAX, &ports, err) ||
	    (name && card_name_check(name, err)))
		return err->code;
	*settings = (struct settings){ .mode = mode ? mode_by_name(mode) : 0, .baud = baud, .ports = ports };
	if (mode && !settings->mode)
		return error_set(err, ERR_USAGE, "--mode: '%s' is not link, din or serial", mode);
	snprintf(settings->name, sizeof(settings->name), "%s", name ? name : "");
	return settings_check_choice(settings, err);
}

static int check_fit(const struct adapter *adapter, struct settings settings, struct error *err)
{
	settings_complete(&settings);
	if (adapter_is_console(adapter))
		return error_set(err, ERR_BUSY, "the kernel's console is on it: %s",
				 "take its console= off the kernel's command line");
	return speed_check(&adapter->uart, &settings, err);
}

static bool names_a_card(const char *word)
{
	static struct known known;
	struct endpoint endpoint;
	struct error ignored;
	unsigned int port;

	if (strchr(word, '/'))
		return false;
	if (!endpoint_find_ours(word, &endpoint, &ignored))
		return true;
	known_fetch(&known, &ignored);
	return known_by_port(&known, word, &port);
}

int serial_find_tty(const char *word, const char *advice, char path[PATH_MAX], dev_t *devnum,
		    struct error *err)
{
	if (!adapter_number(word, path, PATH_MAX, devnum, err))
		return 0;
	if (!names_a_card(word))
		return error_result(err);
	error_format(err, ERR_NO_PORT, "%s is an interface's name, not a serial port such as /dev/ttyUSB0: ",
		     word);
	return advice ? error_append(err, "%s", advice) : error_append(err, "write -p %s", word);
}

static int find_tty(const char *word, struct serial_choice *choice, struct error *err)
{
	const char *name = choice->settings.name;
	char advice[256];

	snprintf(advice, sizeof(advice), "to change %s, run dinmidi set -p %.128s%s%s",
		 *name ? "that name" : "its settings", word, *name ? " name=" : "", name);
	return serial_find_tty(word, advice, choice->path, &choice->devnum, err);
}

int serial_choose(const struct cli_args *args, struct serial_choice *choice, struct error *err)
{
	struct adapter adapter;

	if (parse_settings(args, &choice->settings, err) || find_tty(args->words[0], choice, err))
		return err->code;
	choice->has_hardware = adapter_by_number(choice->devnum, &adapter);
	if (!choice->has_hardware)
		return 0;
	if (adapter.no_uart)
		return error_set(err, ERR_NO_PORT, "%s: there is no UART behind this name",
				 choice->path);
	if (!check_fit(&adapter, choice->settings, err))
		return 0;
	error_prefix(err, "%s", choice->path);
	if (!cli_flag(args, "force"))
		return error_append(err, "; --force goes ahead all the same");
	cli_warn("%s", err->text);
	return 0;
}
