/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An outlet makes one stream for a MIDI OUT of what the router passes to it. thru.c is that
 * of a board with one port, and merger.c that of a board with more. @from is an IN's port.
 * Whatever an outlet has to leave out, it never leaves a note sounding or a SysEx open.
 */
#ifndef DINMIDI_FIRMWARE_PORT_OUTLET_H
#define DINMIDI_FIRMWARE_PORT_OUTLET_H

#include "firmware/port/port.h"

void outlets_init(void);
void outlet_put(struct port *to, u8 from, const struct midi_message *message);
/* The same for a data byte of a SysEx, in less time. Only a board with several ports has it. */
void outlet_put_sysex_data(struct port *to, u8 from, const struct midi_message *message);
/* A message with this status will be put when one more byte has come. */
void outlet_announce(struct port *to, u8 from, u8 status);
void outlets_step(void);
/* The sender has gone: ends its SysEx, its notes and its pedals. */
void outlet_release(struct port *to, u8 from);
/* The sender has long been still: ends its SysEx, if something waits for that. */
void outlet_stalled(struct port *to, u8 from);

/* Start and Continue must not pass one of these, so real-time bytes queue up behind it. */
static inline bool outlet_is_cue(u8 first)
{
	return first == MIDI_SONG_POSITION || first == MIDI_SONG_SELECT;
}

/* A Reset ends running status, so it has to come between two messages. */
static inline bool outlet_may_pass_data(u8 first)
{
	return midi_is_realtime(first) && first != MIDI_RESET;
}

#endif
