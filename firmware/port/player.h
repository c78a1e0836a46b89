/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIDI OUT: the two queues, a preset between their messages, and who goes next. */
#ifndef DINMIDI_FIRMWARE_PORT_PLAYER_H
#define DINMIDI_FIRMWARE_PORT_PLAYER_H

#include "core/protocol/layouts.h"

/* Powers of two. */
#define PLAYER_DATA_CREDITS	64
#define PLAYER_REALTIME_CREDITS	8

/* Places that have become free, modulo 256. */
struct player_played {
	u8 data;
	u8 realtime;
};

extern struct player_played player_played;

void player_init(void);
void player_step(void);
/* Whether a gap will open on the wire unless a step comes soon. */
bool player_needs_step(void);

bool player_in_sysex(void);
u8 player_data_room(void);
/* These take the bytes of a frame, stamps and all. False means no room, and nothing taken. */
bool player_queue_data(const u8 *bytes, u8 length);
bool player_queue_realtime(const u8 *bytes, u8 length);

/* A real-time byte is about to be queued: a data byte that would just beat it waits. */
void player_expect_realtime(void);

/*
 * Plays what is queued, then ends an open SysEx and all that is held. Nothing
 * may be queued until it has finished, and by then player_played is zero.
 */
void player_finish(void);
bool player_finishing(void);

/*
 * Sends whole messages between two of the data queue's. @bytes is in use, and
 * no more may be merged, while player_merging().
 */
void player_merge(const u8 *bytes, u8 length);
bool player_merging(void);

#endif
