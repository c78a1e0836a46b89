/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs the routes while no computer is attached: decides which OUTs get a message from an IN. */
#ifndef DINMIDI_FIRMWARE_PORT_ROUTER_H
#define DINMIDI_FIRMWARE_PORT_ROUTER_H

#include "core/port/route.h"
#include "firmware/port/port.h"

/* It starts with no routes, or with only port 0's thru. No link may have the ports. */
void router_start(bool with_thru);
void router_add(const struct midi_route *route);
/* The caller has every MIDI OUT finish, which ends the notes. */
void router_stop(void);
bool router_runs(void);
/* Whether it runs, and router_add() has given it any. */
bool router_has_routes(void);

/* These do nothing while it does not run. */
void router_message(struct port *from, const struct midi_message *message);
void router_step(void);
void router_beat(struct port *from);

#endif
