/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's MIDI IN: puts its frames in order, and gives each byte its time. */
#ifndef DINMIDI_CORE_LINE_LINK_IN_H
#define DINMIDI_CORE_LINE_LINK_IN_H

#include "core/line/link.h"

void link_in_frame(struct link *link, struct link_port *port, const struct link_in *frame,
		   u8 length, u64 now_ns);
void link_in_status(struct link_port *port, const struct link_status *status);
/* Asks for whatever follows the bytes that we have. */
void link_in_ask_again(struct link *link, struct link_port *port, u64 now_ns);
/* Returns the next deadline. */
u64 link_in_run(struct link *link, struct link_port *port, u64 now_ns);

#endif
