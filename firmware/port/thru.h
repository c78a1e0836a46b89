/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIDI IN merged into MIDI OUT, while no computer is attached. */
#ifndef DINMIDI_FIRMWARE_PORT_THRU_H
#define DINMIDI_FIRMWARE_PORT_THRU_H

#include "core/midi/midi.h"

void thru_init(void);
void thru_set(bool on);
void thru_message(const struct midi_message *message);
void thru_beat(void);
/* Call this when others have used MIDI OUT: the next message has its status. */
void thru_restart(void);

#endif
