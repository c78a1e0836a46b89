/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The link from the computer: the greeting, and the frames of a session. */
#ifndef DINMIDI_FIRMWARE_LINK_SESSION_H
#define DINMIDI_FIRMWARE_LINK_SESSION_H

#include "core/types.h"

void session_init(void);
/*
 * Takes one frame at most, and less if MIDI OUT needs its next byte. Returns
 * whether more may be waiting.
 */
bool session_step(void);
void session_beat(void);

#endif
