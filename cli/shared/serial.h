/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What attach and add share: the choice of an adapter and of its settings. */
#ifndef DINMIDI_CLI_SHARED_SERIAL_H
#define DINMIDI_CLI_SHARED_SERIAL_H

#include <limits.h>

#include "cli/cli.h"
#include "lib/serial/adapter.h"

#define SERIAL_OPTIONS										\
	{ "mode", 'm', "link|din|serial",							\
	  "link (the default) for a board with dinmidi's firmware; din for a UART wired to DIN sockets; serial for a ttymidi or Hairless sketch" }, \
	{ "baud", 'b', "N",									\
	  "the speed: 31250 for din and 115200 for serial unless given; in link mode, the highest that the board may choose" }, \
	{ "ports", 0, "N", "in serial mode, how many MIDI ports share the cable, as on a sound module's to-host socket: 1 to 16" }, \
	{ "name", 'n', "ID", "the card's name" },						\
	{ "force", 'f', NULL, "go ahead even if the port misses the speed by over 1 %, or is the system's console" }

struct serial_choice {
	char path[PATH_MAX];
	dev_t devnum;
	bool has_hardware;
	struct settings settings;	/* only what was given */
};

/*
 * As adapter_number(). If @word is a card's or a port's name instead, the error says so and
 * gives @advice, which for NULL is to use -p.
 */
int serial_find_tty(const char *word, const char *advice, char path[PATH_MAX], dev_t *devnum,
		    struct error *err);
/* Refuses a console or a wrong speed, unless forced. */
int serial_choose(const struct cli_args *args, struct serial_choice *choice, struct error *err);

#endif
