// SPDX-License-Identifier: GPL-2.0-or-later
/* The memory of the writers' queues, its limits, and soft thru, which is a writer too. */
#include <linux/sizes.h>
#include <linux/slab.h>

#include "driver/dinmidi.h"

#define BLOCK_BYTES_MAX	(SZ_4K - sizeof(struct midi_block))
/* What a block costs beyond its bytes, so that tiny writes do not beat the limits. */
#define BLOCK_COST	32
#define CARD_BYTES_MAX	SZ_4M
#define WRITERS_MAX	256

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
		size_t part = min(length, BLOCK_BYTES_MAX);
		struct midi_block *block;

		block = kmalloc(struct_size(block, bytes, part), gfp | __GFP_NOWARN);
		if (!block) {
			dinmidi_blocks_free(blocks);
			return NULL;
		}
		block->next = NULL;
		block->written_ns = now_ns;
		block->length = part;
		block->ends_stream = false;
		*end = block;
		end = &block->next;
		length -= part;
	}
	return blocks;
}

int dinmidi_blocks_fill(void *cursor, void *bytes, int length)
{
	struct midi_cursor *to = cursor;

	while (length > 0 && to->block) {
		int part = min(length, to->block->length - to->at);

		memcpy(to->block->bytes + to->at, bytes, part);
		bytes += part;
		length -= part;
		to->at += part;
		if (to->at == to->block->length)
			*to = (struct midi_cursor){ .block = to->block->next };
	}
	return 0;
}

void dinmidi_queue_blocks(struct dinmidi *dm, struct midi_writer *queue, struct midi_block *blocks)
{
	while (blocks) {
		struct midi_block *next = blocks->next;

		midi_writer_append(&dm->port, queue, blocks);
		blocks = next;
	}
}

static bool card_has_room(struct dinmidi *dm, size_t length)
{
	const struct midi_output *output = &dm->port.output;

	return output->queued + output->blocks * BLOCK_COST + length <= CARD_BYTES_MAX;
}

bool dinmidi_queue_has_room(struct dinmidi *dm, const struct midi_writer *queue, size_t length)
{
	return queue->queued + queue->blocks * BLOCK_COST + length <= DINMIDI_WRITER_BYTES_MAX &&
	       card_has_room(dm, length);
}

struct midi_writer *dinmidi_queue_open(struct dinmidi *dm)
{
	struct midi_writer *queue;

	if (dm->port.unplugged)
		return ERR_PTR(-ENODEV);
	if (dm->port.output.writer_count >= WRITERS_MAX || !card_has_room(dm, 0))
		return ERR_PTR(-ENOSPC);
	queue = kzalloc(sizeof(*queue), GFP_ATOMIC);
	if (!queue)
		return ERR_PTR(-ENOMEM);
	midi_output_open(&dm->port, queue);
	return queue;
}

static void thru_write(struct dinmidi *dm, const u8 *bytes, size_t length)
{
	struct midi_block *block = NULL;

	if (dinmidi_queue_has_room(dm, dm->thru, length))
		block = dinmidi_blocks_alloc(length, GFP_ATOMIC);
	if (block) {
		memcpy(block->bytes, bytes, length);
		dinmidi_queue_blocks(dm, dm->thru, block);
		return;
	}
	dm->port.counters.out_refused++;
	if (midi_is_sysex_part(bytes[0]))
		midi_writer_break(dm->thru);
}

void dinmidi_thru_deliver(struct dinmidi *dm, const u8 *bytes, size_t length)
{
	BUILD_BUG_ON(MIDI_INPUT_PIECE_MAX > BLOCK_BYTES_MAX);
	/* Active sensing is about one cable. */
	if (dm->soft_thru && !dm->port.unplugged && bytes[0] != MIDI_ACTIVE_SENSING)
		thru_write(dm, bytes, length);
}

void dinmidi_thru_switched(struct dinmidi *dm)
{
	struct midi_held held = dm->port.input.held;
	struct midi_message message;

	/* Half a SysEx must neither stay open nor be read with an old running status. */
	midi_writer_break(dm->thru);
	/* The ends of the keys that are down would no longer get through. */
	while (!dm->soft_thru && midi_held_release(&held, &message))
		thru_write(dm, message.bytes, message.length);
}
