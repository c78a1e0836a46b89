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
	/*
	 * Once all that the tty has received by now has been given to the line, the owner
	 * sets @caught_up_ns and runs the port. NULL if input is never held up.
	 */
	void (*catch_up)(struct midi_tty *tty);
};

struct midi_tty {
	const struct midi_tty_ops *ops;
	u32 baud;
	u64 caught_up_ns;
};

/*
 * Input reaches us through an ordinary thread, which a busy computer can hold up for
 * long, while our timer still fires. So hearing nothing until @due_ns is no proof that
 * nothing came. Returns a time up to @now_ns once it is proven, and else the time at
 * which to ask again.
 */
u64 midi_tty_silent_at_ns(struct midi_tty *tty, u64 due_ns, u64 now_ns);

#endif
