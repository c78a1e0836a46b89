/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A port of a card: core/'s port, and the faces through which programs use it.
 * The card's lock guards it. Only before the port joins its card's runs, and when the
 * card is freed, are these functions called without that lock.
 */
#ifndef DINMIDI_DRIVER_PORT_H
#define DINMIDI_DRIVER_PORT_H

#include <linux/list.h>

#include "core/port/ports.h"

struct dinmidi_card;
struct dinmidi_face;
struct dinmidi_senders;
struct dinmidi_thru;

/* Each may be NULL, but a face that is never removed needs free(). */
struct dinmidi_face_ops {
	/* From MIDI IN: one whole message with its status, or a piece of one SysEx. */
	void (*deliver)(struct dinmidi_face *face, const u8 *bytes, size_t length);
	/* After each run of the port. Returns the face's next deadline, or MIDI_NEVER. */
	u64 (*run)(struct dinmidi_face *face, u64 now_ns);
	/* Whether a program has yet to read what was delivered. A card that goes waits a little. */
	bool (*has_unread)(struct dinmidi_face *face);
	/* Frees a face that lasts as long as its card. Nothing else is running then. */
	void (*free)(struct dinmidi_face *face);
	/* For the port's tap: a copy of what goes to MIDI OUT. */
	void (*sent)(struct dinmidi_face *face, const struct midi_message *message, u64 now_ns);
};

/* A face is one way to use a port, such as an open rawmidi substream or the controls. */
struct dinmidi_face {
	const struct dinmidi_face_ops *ops;
	struct dinmidi_port *port;
	struct list_head list;
};

struct dinmidi_port {
	struct dinmidi_card *card;
	struct midi_port midi;
	struct list_head faces;
	struct dinmidi_face *tap;	/* the face that wants a copy of the output, or NULL */
	struct dinmidi_thru *thru;
	struct dinmidi_senders *senders;	/* NULL in a kernel with no sequencer */
};

static inline struct dinmidi_port *dinmidi_port_of(struct midi_port *midi)
{
	return midi ? container_of(midi, struct dinmidi_port, midi) : NULL;
}

/* Returns NULL if there is no memory. */
struct dinmidi_port *dinmidi_port_new(struct dinmidi_card *card, unsigned int number);
void dinmidi_port_free(struct dinmidi_port *port);

void dinmidi_port_add_face(struct dinmidi_port *port, struct dinmidi_face *face,
			   const struct dinmidi_face_ops *ops);
void dinmidi_port_remove_face(struct dinmidi_face *face);
/* Returns the earliest of the faces' deadlines. */
u64 dinmidi_port_run_faces(struct dinmidi_port *port, u64 now_ns);
bool dinmidi_port_has_unread(struct dinmidi_port *port);

#endif
