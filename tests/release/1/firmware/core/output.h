/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Merges the writers into one stream, with the clock first. */
#ifndef DINMIDI_CORE_OUTPUT_H
#define DINMIDI_CORE_OUTPUT_H

#include "core/held.h"
#include "core/writer.h"

struct midi_output {
	struct midi_writer *writers;
	u32 writer_count;
	u32 queued, blocks;		/* the sums over all writers */
	u64 order;			/* counts opens and closes */
	u64 share;			/* that of the message last begun */

	struct midi_writer *sysex_owner;
	u64 sysex_moved_ns;
	u64 sysex_to;			/* the data lane's position after the last SysEx byte */
	bool sysex_end_owed;		/* a SysEx is open on the wire, and has no owner */

	u8 status_in_force;
	u64 status_expires_ns;
	u64 sensing_due_ns;

	struct midi_held held;		/* once all that was sent has left */
	struct midi_held maybe_held;	/* if some of it never does */
	bool panic;

	u64 sent[MIDI_LANES];		/* bytes given to the transport */
	u64 left[MIDI_LANES];		/* of those, the ones that have left the wire */
};

/* A message as it goes on the wire. */
struct midi_unit {
	u8 length;
	u8 bytes[3];
	bool continues_sysex;
	u64 written_ns;			/* MIDI_NEVER for one that we made */
};

/* For the port's owner. */

/* @writer must be all zero. */
void midi_output_open(struct midi_port *port, struct midi_writer *writer);
/* What is queued still goes out. Then midi_port_run() gives @writer to free_writer(). */
void midi_output_close(struct midi_port *port, struct midi_writer *writer);
/* Throws away what is queued, at the writer's wish. */
void midi_output_drop(struct midi_port *port, struct midi_writer *writer);
/* Throws away all that is queued, and counts it as lost. */
void midi_output_discard(struct midi_port *port);
/* Roughly the writer's bytes that have not left the wire; 0 exactly when all have. */
u32 midi_output_unsent(const struct midi_port *port, const struct midi_writer *writer);
/* The bytes of all writers that the transport has yet to take. */
u32 midi_output_queued(const struct midi_port *port);
/* Whether the writer waits for another, which can take minutes. */
bool midi_output_waits(const struct midi_port *port, const struct midi_writer *writer);
/* Whether nothing is queued, owed or on its way. */
bool midi_output_idle(const struct midi_port *port);

/* For the transports. */

/* Gives the next real-time byte that may pass queued data, and counts it to @lane. */
bool midi_output_pull_realtime(struct midi_port *port, enum midi_lane lane, u64 now_ns,
			       struct midi_unit *unit);
/* Gives the next message for the data lane, if it has at most @room bytes. */
bool midi_output_pull(struct midi_port *port, u32 room, u64 now_ns, struct midi_unit *unit);
void midi_output_left(struct midi_port *port, enum midi_lane lane, u32 count);
/* What was on its way will not be reported. Puts the wire in order when it is back. */
void midi_output_lost(struct midi_port *port);

/* For port.c. */

/* Ends a stalled SysEx. */
void midi_output_check_stall(struct midi_port *port, u64 now_ns);
/* Frees the closed writers that are done, and returns the next deadline after @now_ns. */
u64 midi_output_settle(struct midi_port *port, u64 now_ns);

#endif
