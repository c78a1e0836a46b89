/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's MIDI IN: puts its frames in order, and gives each byte its time. */
#ifndef DINMIDI_CORE_LINE_LINK_IN_H
#define DINMIDI_CORE_LINE_LINK_IN_H

#include "core/line/link.h"

void link_in_frame(struct link *link, struct link_port *port, const struct link_in *frame,
		   u8 length, bool after_gap, u64 now_ns);
/* Takes what follows the kind in a GATHERED_IN. */
void link_in_gathered(struct link *link, const u8 *pieces, u8 length, u64 now_ns);
/*
 * Takes the offset in a STATUS, which shows whether we have missed bytes. Returns false if it
 * is lower than ours, as it should be only while the board is resending.
 */
bool link_in_status(struct link_port *port, u16 next_offset);
/* Asks for whatever follows the bytes that we have. */
void link_in_ask_again(struct link *link, struct link_port *port, u64 now_ns);
/* Returns the next deadline. */
u64 link_in_run(struct link *link, struct link_port *port, u64 now_ns);

#endif
