// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/room.h"

bool midi_pool_has_room(const struct midi_pool *pool, size_t length)
{
	return pool->queued + pool->blocks * MIDI_BLOCK_COST + length <= MIDI_PORT_BYTES_MAX;
}

bool midi_writer_has_room(const struct midi_writer *writer, size_t length)
{
	return writer->queued + length <= writer->pool->writer_bytes_max &&
	       midi_pool_has_room(writer->pool, length);
}

/*
 * A full queue takes one note off for each key. No note on can come between that and
 * a second one, so the second would end nothing. The queue thus passes its limit by
 * 6 KiB at most.
 */
enum midi_admission midi_writer_admit(struct midi_writer *writer, size_t length,
				      const struct midi_message *message)
{
	struct midi_key key;

	if (midi_writer_has_room(writer, length)) {
		writer->overfull = false;
		return MIDI_ADMITTED;
	}
	if (!message->length || !midi_key_of(message, &key) || key.down)
		return MIDI_REFUSED;
	if (!writer->overfull)
		memset(&writer->ended_overfull, 0, sizeof(writer->ended_overfull));
	writer->overfull = true;
	if (midi_held_has(&writer->ended_overfull, key))
		return MIDI_NEEDLESS;
	midi_held_set(&writer->ended_overfull, key, true);
	return MIDI_ADMITTED;
}
