/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines of standard input. Each is carried out when the one before has had its effect. */
#ifndef DINMIDI_SIM_PROGRAM_CONSOLE_H
#define DINMIDI_SIM_PROGRAM_CONSOLE_H

#include <poll.h>

#include "sim/board.h"

struct console {
	char text[128];
	size_t length;
	bool ended;
	bool skipping;		/* the rest of a line that is too long */
	u64 busy_until_ns;
};

void console_prepare(const struct console *console, struct pollfd *poll);
void console_read(struct console *console, const struct pollfd *poll);
/* A break waits while @din_waits. Returns true if there is more to do. */
bool console_run(struct console *console, struct sim *sim, bool din_waits);

#endif
