/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIDI IN: keeps what came, and says when it is worth a frame. */
#ifndef DINMIDI_FIRMWARE_PORT_LISTENER_H
#define DINMIDI_FIRMWARE_PORT_LISTENER_H

#include "core/protocol/layouts.h"

/* A power of two. */
#define LISTENER_HISTORY	128

void listener_init(void);
void listener_step(void);

/* Forwarding starts at offset 0. */
void listener_start(void);
void listener_stop(void);

/* Where the next frame will start. */
u16 listener_offset(void);
/* Goes back to @offset. Returns false if nothing has been sent past it. */
bool listener_rewind(u16 offset);
bool listener_has_frame(void);
/* Makes that IN or IN_GAP frame, and returns its length. */
u8 listener_frame(struct link_in *frame);

#endif
