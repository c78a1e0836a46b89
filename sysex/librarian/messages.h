/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Buffers of MIDI messages, of which the last may have been cut off. */
#ifndef DINMIDI_SYSEX_LIBRARIAN_MESSAGES_H
#define DINMIDI_SYSEX_LIBRARIAN_MESSAGES_H

#include "core/midi/midi.h"
#include "sysex/file/dump.h"

/* The length of the whole message at offset @at, or 0 if none is there. */
static inline size_t messages_step(const struct bytes *messages, size_t at)
{
	return at < messages->length ? dump_message_length(messages->data + at,
							   messages->length - at) : 0;
}

/* A SysEx that was cut off first gets an F7, or it would make all that follows unreadable. */
static inline void messages_join(struct bytes *messages, const struct bytes *more)
{
	messages->failed |= more->failed;
	if (!more->length)
		return;
	if (messages->length && messages->data[messages->length - 1] != MIDI_SYSEX_END)
		bytes_add(messages, MIDI_SYSEX_END);
	bytes_append(messages, more->data, more->length);
}

/* Frees @messages, which takes over the memory of @with. */
static inline void messages_replace(struct bytes *messages, struct bytes *with)
{
	with->failed |= messages->failed;
	bytes_free(messages);
	*messages = *with;
}

#endif
