// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/slab.h>

#include "driver/blocks.h"

/* What a block costs beyond its bytes, so that tiny writes do not beat the limits. */
#define BLOCK_COST	32
#define PORT_BYTES_MAX	SZ_4M

void dinmidi_blocks_free(struct midi_block *blocks)
{
	while (blocks) {
		struct midi_block *next = blocks->next;

		kfree(blocks);
		blocks = next;
	}
}

struct midi_block *dinmidi_blocks_alloc(size_t length, gfp_t gfp)
{
	struct midi_block *blocks = NULL, **end = &blocks;
	u64 now_ns = ktime_get_ns();

	while (length) {
		size_t part = min(length, DINMIDI_BLOCK_BYTES_MAX);
		struct midi_block *block;

		block = kmalloc(struct_size(block, bytes, part), gfp | __GFP_NOWARN);
		if (!block) {
			dinmidi_blocks_free(blocks);
			return NULL;
		}
		midi_block_init(block, part, now_ns);
		*end = block;
		end = &block->next;
		length -= part;
	}
	return blocks;
}

static bool pool_has_room(const struct midi_pool *pool, size_t length)
{
	return pool->queued + pool->blocks * BLOCK_COST + length <= PORT_BYTES_MAX;
}

size_t dinmidi_writer_cost(const struct midi_writer *writer)
{
	return writer->queued + writer->blocks * BLOCK_COST;
}

bool dinmidi_writer_has_room(const struct midi_writer *writer, size_t length)
{
	return dinmidi_writer_cost(writer) + length <= DINMIDI_WRITER_BYTES_MAX &&
	       pool_has_room(writer->pool, length);
}

struct midi_writer *dinmidi_writer_open(struct dinmidi_port *port)
{
	struct midi_output *output = &port->midi.output;
	struct midi_writer *writer;

	if (port->card->gone)
		return ERR_PTR(-ENODEV);
	if (output->writer_count >= MIDI_WRITERS_MAX || !pool_has_room(&output->pool, 0))
		return ERR_PTR(-ENOSPC);
	writer = kzalloc(sizeof(*writer), GFP_ATOMIC);
	if (!writer)
		return ERR_PTR(-ENOMEM);
	midi_output_open(output, writer);
	return writer;
}
