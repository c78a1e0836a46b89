/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One program's output: its queue of bytes, read as whole messages. */
#ifndef DINMIDI_CORE_WRITER_H
#define DINMIDI_CORE_WRITER_H

#include "core/parser.h"

struct midi_port;

/* Bytes as a program wrote them. The port's owner allocates it and fills all but @next. */
struct midi_block {
	struct midi_block *next;
	u64 written_ns;
	u16 length;		/* at least 1 */
	bool ends_stream;	/* false */
	u8 bytes[];
};

/* On a link, real-time bytes pass data that is already on the board. */
enum midi_lane {
	MIDI_LANE_DATA,
	MIDI_LANE_REALTIME,
	MIDI_LANES
};

struct midi_cursor {
	struct midi_block *block;	/* NULL at the end of the queue */
	u16 at;
};

struct midi_writer {
	struct midi_cursor read;	/* the parser's next byte */
	struct midi_cursor scan;	/* no clock lies between @read and here */
	struct midi_block *tail;
	u32 queued;			/* bytes from @read on */
	u32 blocks;

	struct midi_parser parser;
	struct midi_message ready;	/* the next message, if its length is not 0 */
	u64 ready_written_ns;
	bool ending;			/* the stream breaks before the next byte */
	bool skipping;			/* the rest of this SysEx is thrown away */

	/* The rest belongs to output.c. */
	struct midi_writer *next;
	u64 opened, closed;		/* places in the order of opens and closes */
	u64 share;			/* bytes sent, on a scale common to all writers */
	u64 sent_to[MIDI_LANES];	/* each lane's position after our last byte */
	u64 realtime_ns;		/* runs ahead of the clock by what it has let pass */
	u64 barrier_to;			/* the data lane's, after our last barrier */
};

/*
 * Clock and active sensing pass all that was written before them. The other
 * real-time messages are barriers: they pass nothing, and clocks do not pass them.
 */
static inline bool midi_passes_data(u8 byte)
{
	return byte == MIDI_CLOCK || byte == MIDI_ACTIVE_SENSING;
}

static inline bool midi_is_barrier(u8 byte)
{
	return midi_is_realtime(byte) && !midi_passes_data(byte) && !midi_is_undefined(byte);
}

void midi_writer_append(struct midi_port *port, struct midi_writer *writer,
			struct midi_block *block);

/* After what is queued, ends an open SysEx and forgets an unfinished message. */
void midi_writer_break(struct midi_writer *writer);

/* Fills @ready, if it can. Among bytes that make no message it gets only so far in one call. */
bool midi_writer_prepare(struct midi_port *port, struct midi_writer *writer);

/* Takes out the first clock that lies before any barrier, and returns it or 0. */
u8 midi_writer_take_clock(struct midi_writer *writer, u64 *written_ns);

/* Throws away the rest of the SysEx that is being read. */
void midi_writer_skip_sysex(struct midi_port *port, struct midi_writer *writer);

/* Empties the queue, and returns how many bytes that lost. */
u32 midi_writer_discard(struct midi_port *port, struct midi_writer *writer);

static inline bool midi_writer_has_more(const struct midi_writer *writer)
{
	return writer->queued || writer->ready.length || writer->ending;
}

/* Whether more bytes could still become part of a SysEx on the wire. */
static inline bool midi_writer_may_continue_sysex(const struct midi_writer *writer)
{
	return writer->queued || (writer->parser.in_sysex && !writer->skipping && !writer->ending);
}

#endif
