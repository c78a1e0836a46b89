/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The link from the computer: the greeting, and the frames of a session. */
#ifndef DINMIDI_FIRMWARE_LINK_SESSION_H
#define DINMIDI_FIRMWARE_LINK_SESSION_H

#include "core/protocol/layouts.h"

/* Bytes of frames that the computer may have under way; uart_receive() holds 16 more. */
#define SESSION_WINDOW	48

void session_init(void);
/*
 * Takes one frame at most, and less if MIDI OUT needs its next byte. Returns
 * whether more may be waiting.
 */
bool session_step(void);
void session_beat(void);

/* From a HELLO until the session ends. */
bool session_attached(void);
bool session_steady(void);
u8 session_next_sequence(void);

#endif
