/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A port is one MIDI IN and one MIDI OUT, with their settings and counters. It
 * knows no tty. A line puts bytes into its input and pulls messages from its
 * output, and the port never calls the line: see core/line/line.h.
 */
#ifndef DINMIDI_CORE_PORT_PORT_H
#define DINMIDI_CORE_PORT_PORT_H

#include "core/port/input.h"
#include "core/port/merge.h"
#include "core/timeouts.h"

struct midi_port {
	struct midi_settings settings;	/* the owner may change these */
	struct midi_counters counters;

	bool connected;			/* a line is there, and takes bytes */
	u64 outage_ns;			/* if not, when output starts to be discarded */
	bool discarding;		/* that time has come */

	struct midi_input input;
	struct midi_output output;
};

/* @port must be all zero. It begins with no line. */
void midi_port_init(struct midi_port *port,
		    void (*deliver)(struct midi_input *input, const u8 *bytes, u32 length),
		    const struct midi_output_ops *output_ops, u64 now_ns);

/* The rest is for the lines. */

/* The two halves of a run. The line pulls between them. The second returns the next deadline. */
void midi_port_begin_run(struct midi_port *port, u64 now_ns);
u64 midi_port_end_run(struct midi_port *port, u64 now_ns);

/* @since_ns is when an outage began. */
void midi_port_set_connected(struct midi_port *port, bool connected, u64 since_ns);
/* The line is about to stop: from now on, what programs write is discarded. */
void midi_port_finish(struct midi_port *port);
/* Undoes that. */
void midi_port_resume(struct midi_port *port, u64 now_ns);
/* The line is gone. Ends the notes from MIDI IN, and discards the output without waiting. */
void midi_port_lose_line(struct midi_port *port, u64 now_ns);

#endif
