/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What attach and add share: the choice of an adapter and of its settings. */
#ifndef DINMIDI_CLI_SHARED_SERIAL_H
#define DINMIDI_CLI_SHARED_SERIAL_H

#include <limits.h>

#include "cli/cli.h"
#include "lib/serial/adapter.h"

extern const struct cli_option serial_options[];

struct serial_choice {
	char path[PATH_MAX];
	dev_t devnum;
	bool has_hardware;
	struct settings settings;	/* only what was given */
};

/* Refuses a console or a wrong speed, unless forced. */
int serial_choose(const struct cli_args *args, struct serial_choice *choice, struct error *err);

#endif
