// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/ktime.h>
#include <linux/slab.h>

#include "driver/port.h"

static void deliver(struct midi_input *input, const u8 *bytes, u32 length)
{
	struct dinmidi_port *port = container_of(input, struct dinmidi_port, midi.input);
	struct dinmidi_face *face;

	list_for_each_entry(face, &port->faces, list)
		if (face->ops->deliver)
			face->ops->deliver(face, bytes, length);
}

static void sent(struct midi_output *output, const struct midi_message *message, u64 now_ns)
{
	struct dinmidi_face *tap = container_of(output, struct dinmidi_port, midi.output)->tap;

	if (tap)
		tap->ops->sent(tap, message, now_ns);
}

static void free_block(struct midi_output *output, struct midi_block *block)
{
	kfree(block);
}

static void free_writer(struct midi_output *output, struct midi_writer *writer)
{
	kfree(writer);
}

static const struct midi_output_ops output_ops = {
	.sent = sent,
	.free_block = free_block,
	.free_writer = free_writer,
};

struct dinmidi_port *dinmidi_port_new(struct dinmidi_card *card, unsigned int number)
{
	struct dinmidi_port *port = kvzalloc(sizeof(*port), GFP_KERNEL);

	if (!port)
		return NULL;
	port->card = card;
	INIT_LIST_HEAD(&port->faces);
	midi_port_init(&port->midi, deliver, &output_ops, ktime_get_ns());
	port->midi.number = number;
	return port;
}

void dinmidi_port_free(struct dinmidi_port *port)
{
	struct dinmidi_face *face, *next;

	list_for_each_entry_safe(face, next, &port->faces, list)
		face->ops->free(face);
	midi_output_free(&port->midi.output);
	kvfree(port);
}

void dinmidi_port_add_face(struct dinmidi_port *port, struct dinmidi_face *face,
			   const struct dinmidi_face_ops *ops)
{
	face->ops = ops;
	face->port = port;
	list_add_tail(&face->list, &port->faces);
}

void dinmidi_port_remove_face(struct dinmidi_face *face)
{
	list_del(&face->list);
}

u64 dinmidi_port_run_faces(struct dinmidi_port *port, u64 now_ns)
{
	u64 deadline_ns = MIDI_NEVER;
	struct dinmidi_face *face;

	list_for_each_entry(face, &port->faces, list)
		if (face->ops->run)
			deadline_ns = midi_earlier(deadline_ns, face->ops->run(face, now_ns));
	return deadline_ns;
}

bool dinmidi_port_has_unread(struct dinmidi_port *port)
{
	struct dinmidi_face *face;

	list_for_each_entry(face, &port->faces, list)
		if (face->ops->has_unread && face->ops->has_unread(face))
			return true;
	return false;
}
