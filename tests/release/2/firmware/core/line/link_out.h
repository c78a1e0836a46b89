/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The frames that have a sequence number: MIDI OUT, options and commands. */
#ifndef DINMIDI_CORE_LINE_LINK_OUT_H
#define DINMIDI_CORE_LINE_LINK_OUT_H

#include "core/line/link.h"

/* Starts a command, on a link that is up. @length is at most LINK_COMMAND_DATA_MAX. */
void link_out_command(struct link *link, u8 code, const u8 *data, u8 length);
/* Returns whether the STATUS or REJECT makes sense, and shows a board that keeps up. */
bool link_out_status(struct link *link, const struct link_status *status, u64 now_ns);
void link_out_reply(struct link *link, const struct link_reply *reply, u8 length);
/* Whether the board has yet to acknowledge a frame, or to play a byte. */
bool link_out_busy(const struct link *link);
/* Returns the next deadline. */
u64 link_out_run(struct link *link, u64 now_ns);

#endif
