/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What becomes of MIDI IN while no link has the port. A board is built with alone.c, which
 * gives it to the router, or with usb/cable.c, which does so only if no USB host wants it.
 */
#ifndef DINMIDI_FIRMWARE_PORT_ALONE_H
#define DINMIDI_FIRMWARE_PORT_ALONE_H

#include "firmware/port/port.h"

/* Whether a USB host has the ports, as an ordinary MIDI cable. */
bool alone_has_cable(void);
void alone_message(struct port *port, const struct midi_message *message);
void alone_beat(struct port *port);
/* MIDI OUT has been told to finish, and what was under way is abandoned. */
void alone_restart(struct port *port);

#endif
