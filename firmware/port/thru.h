/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's MIDI IN merged into its MIDI OUT, while no computer is attached. */
#ifndef DINMIDI_FIRMWARE_PORT_THRU_H
#define DINMIDI_FIRMWARE_PORT_THRU_H

#include "firmware/port/port.h"

void thru_set(struct port *port, bool on);
void thru_message(struct port *port, const struct midi_message *message);
void thru_beat(struct port *port);
/* Call this when others have used MIDI OUT: the next message has its status. */
void thru_restart(struct port *port);

#endif
