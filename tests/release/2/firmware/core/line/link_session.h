/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Greets the board, watches it, and hands each of its frames to the part that it is for. */
#ifndef DINMIDI_CORE_LINE_LINK_SESSION_H
#define DINMIDI_CORE_LINE_LINK_SESSION_H

#include "core/line/link.h"

/* @link must be all zero. */
void link_session_init(struct link *link, struct midi_tty *tty, struct midi_port *port,
		       u8 tty_speeds);
void link_session_receive(struct link *link, u8 byte, u64 now_ns);
/* Returns the next deadline. */
u64 link_session_run(struct link *link, u64 now_ns);
/* Says goodbye, and greets no more until link_session_reopen(). */
void link_session_close(struct link *link, u64 now_ns);
void link_session_reopen(struct link *link);

#endif
