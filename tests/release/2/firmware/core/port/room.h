/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How much may be queued, and what becomes of a message when there is no room for it. */
#ifndef DINMIDI_CORE_PORT_ROOM_H
#define DINMIDI_CORE_PORT_ROOM_H

#include "core/port/writer.h"

#define MIDI_WRITER_BYTES_MAX	(512 * 1024)
#define MIDI_PORT_BYTES_MAX	(4 * 1024 * 1024)
/* What a block costs beyond its bytes, so that many tiny ones do not beat the port's limit. */
#define MIDI_BLOCK_COST		32

enum midi_admission {
	MIDI_ADMITTED,
	MIDI_REFUSED,
	MIDI_NEEDLESS,		/* a note off, and one for that note is queued already */
};

bool midi_pool_has_room(const struct midi_pool *pool, size_t length);
/* Whether so many more bytes are within the writer's limit and its port's. */
bool midi_writer_has_room(const struct midi_writer *writer, size_t length);

/*
 * For a writer that cannot be made to wait: whether to queue an event of @length bytes.
 * @message is that event, or has length 0 if the event is not one whole message.
 * A note off or a pedal up is never refused.
 */
enum midi_admission midi_writer_admit(struct midi_writer *writer, size_t length,
				      const struct midi_message *message);

#endif
