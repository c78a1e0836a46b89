// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/block.h"

void midi_block_init(struct midi_block *block, u16 length, u64 due_ns)
{
	block->next = NULL;
	block->due_ns = due_ns;
	block->length = length;
	block->spare = 0;
	block->has_realtime = false;
	block->has_note_on = false;
	block->ends_stream = false;
}

static void note_kinds(struct midi_block *block, const u8 *bytes, size_t length)
{
	bool realtime = false, note_on = false;

	for (; length--; bytes++) {
		realtime |= midi_is_realtime(*bytes);
		note_on |= (*bytes & 0xf0) == MIDI_NOTE_ON;
	}
	block->has_realtime |= realtime;
	block->has_note_on |= note_on;
}

void midi_blocks_fill(struct midi_cursor *to, const u8 *bytes, size_t length)
{
	while (length && to->block) {
		struct midi_block *block = to->block;
		size_t room = block->length - to->at, part = length < room ? length : room;

		memcpy(block->bytes + to->at, bytes, part);
		note_kinds(block, block->bytes + to->at, part);
		midi_cursor_advance(to, part);
		bytes += part;
		length -= part;
	}
}
