/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Merges the writers of an output into one stream, with the clock first. */
#ifndef DINMIDI_CORE_PORT_MERGE_H
#define DINMIDI_CORE_PORT_MERGE_H

#include "core/port/output.h"

/* A message as it goes on the wire. */
struct midi_unit {
	u8 length;
	u8 bytes[3];
	bool continues_sysex;
	u64 due_ns;			/* MIDI_NEVER for one that we made */
};

/* Whether the writer waits for another, which can take minutes. */
bool midi_output_waits(const struct midi_output *output, const struct midi_writer *writer);

/*
 * For the lines. A pull also gives nothing once the run has done its share of
 * work, and the run's deadline is then a near one.
 */

/* Gives the next real-time byte that may pass queued data, and counts it to @lane. */
bool midi_output_pull_realtime(struct midi_output *output, enum midi_lane lane, u64 now_ns,
			       struct midi_unit *unit);
/* Gives the next message for the data lane, if it has at most @room bytes. */
bool midi_output_pull(struct midi_output *output, u32 room, u64 now_ns, struct midi_unit *unit);

/* For port.c. */

/* Ends a stalled SysEx. */
void midi_output_check_stall(struct midi_output *output, u64 now_ns);
/* After the line's pulls: when there will be more to pull that the line would not wake us for. */
u64 midi_output_pull_due_ns(struct midi_output *output, u64 now_ns);

#endif
