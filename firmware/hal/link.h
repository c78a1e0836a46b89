/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whatever carries the link's bytes to and from the computer. */
#ifndef DINMIDI_FIRMWARE_HAL_LINK_H
#define DINMIDI_FIRMWARE_HAL_LINK_H

#include "core/types.h"

/*
 * Bytes of frames that the computer may have under way. link_receive() has room for 16 more.
 * The build gives more where there is RAM, so that notes need not wait for an acknowledgment.
 */
#ifndef LINK_WINDOW
#define LINK_WINDOW	48
#endif
/* The same on a board with several ports, for a computer that uses them. */
#define LINK_WIDE_WINDOW	240

/* There is no session, and a HELLO may come. */
void link_await_greeting(void);
/*
 * A WELCOME has been given to link_send(), with this enum link_speed. Returns
 * false while it is too soon for the session to begin, and is then called again.
 */
bool link_begin_session(u8 speed);

/* Returns false if no byte waits. */
bool link_receive(u8 *byte);
/* Returns how often bytes were lost since the last call. */
u8 link_overruns(void);

/*
 * Whether a REALTIME frame has begun to arrive since the last clearing, perhaps
 * behind others. It is only a hint, which hardware may miss.
 */
bool link_realtime_coming(void);
/* The port of that frame. Only a board with several has this. */
u8 link_realtime_port(void);
void link_realtime_clear(void);

bool link_can_send(void);
/* Hardware that gathers bytes into packets sends what it has after each LINK_END. */
void link_send(u8 byte);

#endif
