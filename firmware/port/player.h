/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's MIDI OUT: the two queues, a preset between their messages, and who goes next. */
#ifndef DINMIDI_FIRMWARE_PORT_PLAYER_H
#define DINMIDI_FIRMWARE_PORT_PLAYER_H

#include "firmware/hal/din.h"
#include "firmware/port/port.h"

void player_step(struct port *port);

/* Whether a gap will open on the wire unless a step comes soon. */
static inline bool player_needs_step(const struct port *port)
{
	return din_out_taken(port_number(port)) && port->player.offer.source;
}

/* Whether any port's will. This is asked for each byte from the link, so a call costs too much. */
static inline __attribute__((__always_inline__)) bool players_need_step(void)
{
	return player_needs_step(port_at(0)) ||
	       (PORTS > 1 && (player_needs_step(port_at(1)) || player_needs_step(port_at(2))));
}

bool player_in_sysex(const struct port *port);
u8 player_data_room(const struct port *port);
/* These take the bytes of a frame, stamps and all. False means no room, and nothing taken. */
bool player_queue_data(struct port *port, const u8 *bytes, u8 length);
bool player_queue_realtime(struct port *port, const u8 *bytes, u8 length);
/* Queues it as data, in running status if MIDI OUT is behind. The caller has seen to the room. */
void player_queue_message(struct port *port, const struct midi_message *message);

/* A real-time byte is about to be queued: a data byte that would just beat it waits. */
void player_expect_realtime(struct port *port);

/*
 * Plays what is queued, then ends an open SysEx and all that is held. Nothing
 * may be queued until it has finished, and by then both played counts are zero.
 */
void player_finish(struct port *port);
bool player_finishing(const struct port *port);
/* Whether it has finished, down to the last stop bit. */
bool player_is_idle(const struct port *port);

/*
 * Merges a note off for all that is held, and lifts the pedals. Like any merge,
 * that waits for the end of a SysEx.
 */
void player_panic(struct port *port);

/*
 * Sends whole messages between two of the data queue's. @bytes is in use, and
 * no more may be merged, while player_merging().
 */
void player_merge(struct port *port, const u8 *bytes, u8 length);
bool player_merging(const struct port *port);

#endif
