// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/block.h"

void midi_block_init(struct midi_block *block, u16 length, u64 due_ns)
{
	block->next = NULL;
	block->due_ns = due_ns;
	block->length = length;
	block->spare = 0;
	block->has_realtime = false;
	block->ends_stream = false;
}

static bool has_realtime(const u8 *bytes, size_t length)
{
	while (length--)
		if (midi_is_realtime(*bytes++))
			return true;
	return false;
}

void midi_blocks_fill(struct midi_cursor *to, const u8 *bytes, size_t length)
{
	while (length && to->block) {
		struct midi_block *block = to->block;
		size_t room = block->length - to->at, part = length < room ? length : room;

		memcpy(block->bytes + to->at, bytes, part);
		block->has_realtime |= has_realtime(block->bytes + to->at, part);
		midi_cursor_advance(to, part);
		bytes += part;
		length -= part;
	}
}
