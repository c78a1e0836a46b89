// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/slab.h>

#include "driver/blocks.h"
#include "driver/thru.h"

struct dinmidi_path {
	struct dinmidi_port *to;
	struct midi_writer *writer;
	struct midi_route_map routes;
	struct midi_route_map map;	/* those and soft thru */
	bool is_ending;
	struct midi_held ending;	/* notes of routes that have gone, which may still be queued */
};

static struct dinmidi_thru *thru_of(struct dinmidi_face *face)
{
	return container_of(face, struct dinmidi_thru, face);
}

static void refuse(struct dinmidi_path *path, const u8 *bytes)
{
	path->to->midi.counters.out_refused++;
	if (midi_is_sysex_part(bytes[0]))
		midi_writer_break(path->writer);
}

static void queue(struct dinmidi_path *path, const u8 *bytes, size_t length)
{
	struct midi_message message = midi_message_of(bytes, length);
	struct midi_block *blocks;
	struct midi_key key;

	if (midi_writer_admit(path->writer, length, &message) != MIDI_ADMITTED) {
		refuse(path, bytes);
		return;
	}
	blocks = dinmidi_blocks_alloc(length, GFP_ATOMIC);
	if (!blocks) {
		refuse(path, bytes);
		midi_output_salvage(&path->to->midi.output, path->writer, &message);
		return;
	}
	midi_blocks_fill(&(struct midi_cursor){ .block = blocks }, bytes, length);
	dinmidi_writer_add(path->writer, blocks);
	if (midi_key_of(&message, &key) && key.down)
		midi_held_set(&path->ending, key, false);
}

/* Returns how many copies that made. */
static u32 pass(struct dinmidi_path *path, const u8 *bytes, size_t length)
{
	u16 copies = midi_route_copies(&path->map, bytes[0]);
	u8 copy[MIDI_INPUT_PIECE_MAX];
	u32 count;

	memcpy(copy, bytes, length);
	for (count = 0; copies; count++) {
		copy[0] = midi_route_next_copy(&copies, bytes[0]);
		queue(path, copy, length);
	}
	return count;
}

static void deliver(struct dinmidi_face *face, const u8 *bytes, size_t length)
{
	struct dinmidi_card *card = face->port->card;
	struct dinmidi_thru *thru = thru_of(face);
	u32 to, copies = 0;

	if (!card->line)
		return;
	for (to = 0; to < card->ports.count; to++)
		if (thru->paths[to])
			copies += pass(thru->paths[to], bytes, length);
	/* Each further copy counts as a delivery, so that many routes do not make a run long. */
	if (copies > 1)
		face->port->midi.input.deliveries += copies - 1;
}

/* The route decides whether active sensing passes, and not the switch that is for readers. */
static void deliver_withheld(struct midi_input *input, const u8 *bytes, u32 length)
{
	deliver(&container_of(input, struct dinmidi_port, midi.input)->thru->face, bytes, length);
}

/* A note that was queued when its route went is ended as soon as it has been sent. */
static u64 end_notes(struct dinmidi_face *face, u64 now_ns)
{
	struct dinmidi_thru *thru = thru_of(face);
	u64 deadline_ns = MIDI_NEVER;
	u32 to;

	for (to = 0; to < face->port->card->ports.count; to++) {
		struct dinmidi_path *path = thru->paths[to];
		struct midi_notes *notes;

		if (!path || !path->is_ending)
			continue;
		notes = &path->to->midi.output.pool.notes;
		midi_notes_end_some(notes, &path->writer->claim, &path->ending);
		if (notes->newly_owing)
			deadline_ns = now_ns + WORK_PAUSE_NS;
		path->is_ending = midi_writer_has_more(path->writer);
	}
	return deadline_ns;
}

static void remap(struct dinmidi_thru *thru, struct dinmidi_path *path)
{
	struct dinmidi_port *from = thru->face.port;
	struct midi_route_map old = path->map;

	path->map = path->routes;
	/* Active sensing is about one cable. */
	if (thru->on && path->to == from)
		midi_route_map_add_thru(&path->map, MIDI_ROUTE_SENSING);

	/* Half a SysEx must neither stay open nor be read with an old running status. */
	if ((old.kinds ^ path->map.kinds) & MIDI_ROUTE_SYSEX)
		midi_writer_break(path->writer);
	if (!midi_route_map_is_used(&path->map)) {
		midi_output_end_notes(&path->to->midi.output, path->writer);
		return;
	}
	if (!path->is_ending)
		memset(&path->ending, 0, sizeof(path->ending));
	path->is_ending |= midi_route_strands(&old, &path->map, &from->midi.input.held, &path->ending);
}

bool dinmidi_thru_switch(struct dinmidi_thru *thru, bool on)
{
	struct dinmidi_port *port = thru->face.port;
	bool changed;

	spin_lock_irq(&port->card->lock);
	changed = thru->on != on;
	thru->on = on;
	if (changed)
		remap(thru, thru->paths[port->midi.number]);
	dinmidi_card_run(port->card);
	spin_unlock_irq(&port->card->lock);
	return changed;
}

void dinmidi_thru_route(struct dinmidi_thru *thru, unsigned int to,
			const struct midi_route_map *routes)
{
	struct dinmidi_port *from = thru->face.port;
	struct dinmidi_path *path = thru->paths[to];

	if (!path)
		return;
	spin_lock_irq(&from->card->lock);
	path->routes = *routes;
	remap(thru, path);
	if (!midi_route_map_is_used(routes) && path->to != from) {
		midi_output_close(&path->to->midi.output, path->writer, MIDI_DISCONNECTED);
		thru->paths[to] = NULL;
		kfree(path);
	}
	dinmidi_card_run(from->card);
	spin_unlock_irq(&from->card->lock);
}

int dinmidi_thru_open(struct dinmidi_thru *thru, struct dinmidi_port *to)
{
	struct dinmidi_path *path;
	int err;

	if (thru->paths[to->midi.number])
		return 0;
	path = kzalloc(sizeof(*path), GFP_KERNEL);
	if (!path)
		return -ENOMEM;
	path->to = to;
	spin_lock_irq(&to->card->lock);
	path->writer = dinmidi_writer_open(to);
	err = PTR_ERR_OR_ZERO(path->writer);
	if (!err)
		thru->paths[to->midi.number] = path;
	spin_unlock_irq(&to->card->lock);
	if (err)
		kfree(path);
	return err;
}

/* The writers are freed with the ports that they write to. */
static void free_thru(struct dinmidi_face *face)
{
	struct dinmidi_thru *thru = thru_of(face);
	unsigned int to;

	for (to = 0; to < ARRAY_SIZE(thru->paths); to++)
		kfree(thru->paths[to]);
	kfree(thru);
}

static const struct dinmidi_face_ops face_ops = {
	.deliver = deliver,
	.run = end_notes,
	.free = free_thru,
};

struct dinmidi_thru *dinmidi_thru_create(struct dinmidi_port *port)
{
	struct dinmidi_thru *thru = kzalloc(sizeof(*thru), GFP_KERNEL);
	int err;

	if (!thru)
		return ERR_PTR(-ENOMEM);
	dinmidi_port_add_face(port, &thru->face, &face_ops);
	port->thru = thru;
	port->midi.input.deliver_withheld = deliver_withheld;
	err = dinmidi_thru_open(thru, port);
	return err ? ERR_PTR(err) : thru;
}
