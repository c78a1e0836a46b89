// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/slab.h>

#include "driver/blocks.h"
#include "driver/thru.h"

/* Returns whether the writer took @blocks. The caller frees those that it did not. */
static bool append(struct dinmidi_thru *thru, struct midi_block *blocks, size_t length)
{
	if (!blocks || !dinmidi_writer_has_room(thru->writer, length)) {
		thru->face.port->midi.counters.out_refused++;
		return false;
	}
	dinmidi_writer_add(thru->writer, blocks);
	return true;
}

static void deliver(struct dinmidi_face *face, const u8 *bytes, size_t length)
{
	struct dinmidi_thru *thru = container_of(face, struct dinmidi_thru, face);
	struct midi_block *blocks;

	/* Active sensing is about one cable. */
	if (!thru->on || !face->port->card->line || bytes[0] == MIDI_ACTIVE_SENSING)
		return;
	blocks = dinmidi_blocks_alloc(length, GFP_ATOMIC);
	midi_blocks_fill(&(struct midi_cursor){ .block = blocks }, bytes, length);
	if (append(thru, blocks, length))
		return;
	dinmidi_blocks_free(blocks);
	if (midi_is_sysex_part(bytes[0]))
		midi_writer_break(thru->writer);
}

/* There can be thousands of keys, so their note offs are made without the lock. */
static void end_notes(struct dinmidi_thru *thru, struct midi_held *held)
{
	struct dinmidi_card *card = thru->face.port->card;
	struct midi_held uncounted = *held;
	struct midi_message message;
	struct midi_block *blocks;
	struct midi_cursor cursor;
	size_t length = 0;
	bool taken;

	while (midi_held_release(&uncounted, &message))
		length += message.length;
	if (!length)
		return;
	blocks = dinmidi_blocks_alloc(length, GFP_KERNEL);
	cursor = (struct midi_cursor){ .block = blocks };
	while (midi_held_release(held, &message))
		midi_blocks_fill(&cursor, message.bytes, message.length);

	spin_lock_irq(&card->lock);
	taken = append(thru, blocks, length);
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
	if (!taken)
		dinmidi_blocks_free(blocks);
}

bool dinmidi_thru_switch(struct dinmidi_thru *thru, bool on)
{
	struct dinmidi_port *port = thru->face.port;
	struct midi_held held;
	bool changed;

	spin_lock_irq(&port->card->lock);
	changed = thru->on != on;
	thru->on = on;
	held = port->midi.input.held;
	/* Half a SysEx must neither stay open nor be read with an old running status. */
	if (changed)
		midi_writer_break(thru->writer);
	dinmidi_card_run(port->card);
	spin_unlock_irq(&port->card->lock);

	/* The ends of the keys that are down would no longer get through. */
	if (changed && !on)
		end_notes(thru, &held);
	return changed;
}

static void free_thru(struct dinmidi_face *face)
{
	kfree(container_of(face, struct dinmidi_thru, face));
}

static const struct dinmidi_face_ops face_ops = {
	.deliver = deliver,
	.free = free_thru,
};

struct dinmidi_thru *dinmidi_thru_create(struct dinmidi_port *port)
{
	struct dinmidi_thru *thru = kzalloc(sizeof(*thru), GFP_KERNEL);

	if (!thru)
		return ERR_PTR(-ENOMEM);
	dinmidi_port_add_face(port, &thru->face, &face_ops);
	thru->writer = dinmidi_writer_open(port);
	return IS_ERR(thru->writer) ? ERR_CAST(thru->writer) : thru;
}
