/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The serial device under a line, as far as core/ knows it. */
#ifndef DINMIDI_CORE_LINE_TTY_H
#define DINMIDI_CORE_LINE_TTY_H

#include "core/types.h"

struct midi_tty;

/* None may call back into the line or its port. */
struct midi_tty_ops {
	/* Gives bytes to the tty, and returns how many it took. */
	u32 (*write)(struct midi_tty *tty, const u8 *bytes, u32 length);
	/* The bytes that the tty still holds, as far as it can tell. */
	u32 (*backlog)(struct midi_tty *tty);
	/* A link has changed @baud. The tty has to follow, now or soon. */
	void (*set_speed)(struct midi_tty *tty);
};

struct midi_tty {
	const struct midi_tty_ops *ops;
	u32 baud;
};

#endif
