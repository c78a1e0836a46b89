/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The frames that serve several ports at once. A USB serial chip cannot carry a frame
 * for each message of three ports, so these are also spaced out in time.
 */
#ifndef DINMIDI_FIRMWARE_LINK_GATHER_H
#define DINMIDI_FIRMWARE_LINK_GATHER_H

#include "firmware/port/port.h"

#if PORTS > 1

/* Whether the computer has asked for these frames in this session. */
bool gathering(void);
void gather_start(void);
void gather_stop(void);
void gather_beat(void);

/* Takes the pieces of a GATHERED_DATA. Returns false, and takes none, if one has no room. */
bool gather_take_data(const u8 *pieces, u8 length);

bool gather_in_due(void);
/* Makes a GATHERED_IN, or one port's IN_GAP, and returns its length. */
u8 gather_in_frame(u8 *body);
/* Whether a MIDI IN is so far behind, after a RESEND or a flood of frames, that it must go first. */
bool gather_in_is_behind(void);

/* Whether a STATUS that nobody has asked for may follow the last one yet. */
bool gather_status_allowed(void);
/* Makes the gathered form of a STATUS or REJECT, and returns its length. */
u8 gather_status_frame(struct link_gathered_status *status, u8 kind, u8 next_sequence, bool whole,
		       u16 ticks);

#else

static inline bool gathering(void) { return false; }
static inline void gather_start(void) {}
static inline void gather_stop(void) {}
static inline void gather_beat(void) {}
static inline bool gather_take_data(const u8 *pieces, u8 length) { return true; }
static inline bool gather_in_due(void) { return false; }
static inline bool gather_in_is_behind(void) { return false; }
static inline u8 gather_in_frame(u8 *body) { return 0; }
static inline bool gather_status_allowed(void) { return true; }
static inline u8 gather_status_frame(void *status, u8 kind, u8 next_sequence, bool whole,
				     u16 ticks) { return 0; }

#endif
#endif
