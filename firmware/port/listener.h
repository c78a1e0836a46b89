/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's MIDI IN: keeps what came, and says when it is worth a frame. */
#ifndef DINMIDI_FIRMWARE_PORT_LISTENER_H
#define DINMIDI_FIRMWARE_PORT_LISTENER_H

#include "firmware/port/port.h"

void listener_step(struct port *port);

/* Forwarding starts at offset 0. */
void listener_start(struct port *port);
void listener_stop(struct port *port);

/* Where the next frame will start. */
u16 listener_offset(const struct port *port);
/* Goes back to @offset. Returns false if nothing has been sent past it. */
bool listener_rewind(struct port *port, u16 offset);
/* The bytes that have yet to be sent. */
u16 listener_backlog(const struct port *port);
bool listener_has_frame(const struct port *port);
/* Whether that frame will be an IN_GAP. */
bool listener_has_gap(const struct port *port);
/* Makes that IN or IN_GAP frame, of @most bytes of MIDI or fewer, and returns its length. */
u8 listener_frame(struct port *port, struct link_in *frame, u8 most);

#endif
