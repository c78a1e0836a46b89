/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The buffers of open rawmidi substreams. ALSA's helpers serve a driver that takes
 * bytes only as its hardware sends them, and we need more. So rawmidi_buffer.c uses
 * ALSA's private state, and no other file may. It lists what it assumes.
 *
 * Calls on a buffer are made under the card's lock, unless they say otherwise.
 */
#ifndef DINMIDI_DRIVER_ALSA_RAWMIDI_BUFFER_H
#define DINMIDI_DRIVER_ALSA_RAWMIDI_BUFFER_H

#include <sound/rawmidi.h>

#include "core/port/block.h"

/* What an open callback gave as @owner. It needs no lock. */
void *dinmidi_buffer_owner(struct snd_rawmidi_substream *substream);

/*
 * A writer's buffer is a ring, which programs fill from left to right:
 *
 *	    |<----- taken ----->|<---------- untaken ---------->|
 *	----+-------------------+-------------------+-----------+----------
 *	    | copied to the     | written, and not  | claimed   |  free
 *	    | writer's queue    | copied yet        | by a write|  (avail)
 *	----+-------------------+-------------------+-----------+----------
 *	    ^ release() frees from here                         ^ appl_ptr
 *
 * The fields are as of the last call.
 */
struct dinmidi_out_buffer {
	struct snd_rawmidi_substream *substream;
	size_t taken, untaken;
	size_t wiped;		/* untaken bytes that a change of size lost; the caller clears it */
	bool shut;		/* no write gets in until ALSA has reset the buffer */
	bool draining;		/* a drain may be waiting in ALSA for an empty buffer */
	unsigned int drains;	/* the caller counts the drains that are in its callback */
};

/* For the open callback. It needs no lock. */
void dinmidi_out_buffer_init(struct dinmidi_out_buffer *buffer,
			     struct snd_rawmidi_substream *substream, void *owner);
/* Returns a copy of up to @most new bytes in one block, or NULL if none can be had now. */
struct midi_block *dinmidi_out_buffer_take(struct dinmidi_out_buffer *buffer, size_t most);
/* Frees the taken bytes but for the last @keep, and wakes those who wait for that. */
void dinmidi_out_buffer_release(struct dinmidi_out_buffer *buffer, size_t keep);
/*
 * Before ALSA resets the buffer: keeps writes out, which the reset would wipe. Fails
 * if bytes are untaken or the buffer is shut already. Until a later call has seen
 * the reset, writes that came meanwhile stay asleep.
 */
bool dinmidi_out_buffer_try_shut(struct dinmidi_out_buffer *buffer);
/* The same, for a buffer that is not shut. Returns the number of untaken bytes that it gave up. */
size_t dinmidi_out_buffer_shut(struct dinmidi_out_buffer *buffer);
bool dinmidi_out_buffer_is_shut(struct dinmidi_out_buffer *buffer);
/* Whether the last descriptor is being closed. It needs no lock. */
bool dinmidi_out_buffer_is_closing(const struct dinmidi_out_buffer *buffer);

struct dinmidi_in_buffer {
	struct snd_rawmidi_substream *substream;
	size_t room;		/* at least so much of ALSA's buffer is free */
};

/* For the open callback. It needs no lock. */
void dinmidi_in_buffer_init(struct dinmidi_in_buffer *buffer,
			    struct snd_rawmidi_substream *substream, void *owner);
/* The number of MIDI bytes that one dinmidi_in_buffer_put() can add now. */
size_t dinmidi_in_buffer_room(struct dinmidi_in_buffer *buffer);
void dinmidi_in_buffer_put(struct dinmidi_in_buffer *buffer, const u8 *bytes, size_t length);
/* Shows the program, in its status, that it has lost so many bytes. */
void dinmidi_in_buffer_count_lost(struct dinmidi_in_buffer *buffer, size_t length);
bool dinmidi_in_buffer_is_empty(struct dinmidi_in_buffer *buffer);
void dinmidi_in_buffer_wake(struct dinmidi_in_buffer *buffer);

#endif
