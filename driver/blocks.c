// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/log2.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "driver/blocks.h"

void dinmidi_blocks_free(struct midi_block *blocks)
{
	while (blocks) {
		struct midi_block *next = blocks->next;

		kfree(blocks);
		blocks = next;
	}
}

static struct midi_block *block_alloc(size_t length, size_t spare, u64 due_ns, gfp_t gfp)
{
	struct midi_block *block;

	block = kmalloc(struct_size(block, bytes, length + spare), gfp | __GFP_NOWARN);
	if (!block)
		return NULL;
	midi_block_init(block, length, due_ns);
	block->spare = spare;
	return block;
}

struct midi_block *dinmidi_blocks_alloc(size_t length, gfp_t gfp)
{
	struct midi_block *blocks = NULL, **end = &blocks;
	u64 now_ns = ktime_get_ns();

	while (length) {
		size_t part = min(length, DINMIDI_BLOCK_BYTES_MAX);

		*end = block_alloc(part, 0, now_ns, gfp);
		if (!*end) {
			dinmidi_blocks_free(blocks);
			return NULL;
		}
		end = &(*end)->next;
		length -= part;
	}
	return blocks;
}

/* Each such block is about twice the last, so that the room that is never used stays small. */
static struct midi_block *copy_with_room(const struct midi_block *block, size_t last_length)
{
	size_t size = roundup_pow_of_two(sizeof(*block) + last_length + block->length);
	size_t room = min(size - sizeof(*block), DINMIDI_BLOCK_BYTES_MAX);
	struct midi_block *copy;

	copy = block_alloc(block->length, room - block->length, block->due_ns, GFP_ATOMIC);
	midi_blocks_fill(&(struct midi_cursor){ .block = copy }, block->bytes, block->length);
	return copy;
}

void dinmidi_writer_add(struct midi_writer *writer, struct midi_block *blocks)
{
	struct midi_block *copy;

	if (!midi_writer_may_gather(writer, blocks)) {
		midi_writer_append(writer, blocks);
	} else if (midi_writer_gather(writer, blocks)) {
		kfree(blocks);
	} else {
		copy = copy_with_room(blocks, writer->tail->length);
		midi_writer_append(writer, copy ?: blocks);
		if (copy)
			kfree(blocks);
	}
}

size_t dinmidi_writer_cost(const struct midi_writer *writer)
{
	return writer->queued + writer->blocks * MIDI_BLOCK_COST;
}

struct midi_writer *dinmidi_writer_open(struct dinmidi_port *port)
{
	struct midi_output *output = &port->midi.output;
	struct midi_writer *writer;

	if (port->card->gone)
		return ERR_PTR(-ENODEV);
	if (output->writer_count >= output->writers_max || !midi_pool_has_room(&output->pool, 0))
		return ERR_PTR(-ENOSPC);
	writer = kzalloc(sizeof(*writer), GFP_ATOMIC);
	if (!writer)
		return ERR_PTR(-ENOMEM);
	midi_output_open(output, writer);
	return writer;
}

/* The low bits of an exit code are the signal. exit() in one thread kills the others with none. */
enum midi_leaving dinmidi_how_current_leaves(void)
{
	const struct signal_struct *signal = current->signal;

	if ((READ_ONCE(signal->flags) & SIGNAL_GROUP_EXIT) &&
	    (READ_ONCE(signal->group_exit_code) & 0x7f))
		return MIDI_DEAD;
	return MIDI_CLOSED;
}
