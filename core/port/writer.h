/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A writer is one source of output: its queue of bytes, read as whole messages. */
#ifndef DINMIDI_CORE_PORT_WRITER_H
#define DINMIDI_CORE_PORT_WRITER_H

#include "core/midi/parser.h"
#include "core/port/block.h"
#include "core/port/counters.h"
#include "core/port/notes.h"
#include "core/timeouts.h"

/*
 * The driver runs a port with interrupts off, so the work of one run is counted
 * in steps, each of which is about as costly as parsing a byte. Once a run has
 * taken this many, a writer reads no further than its next message needs.
 * Several ports divide the steps among them.
 */
#define MIDI_READ_STEPS_MAX	1024

/* What all the writers of a port share. */
struct midi_pool {
	struct midi_counters *counters;
	struct midi_notes notes;
	u32 queued, blocks;		/* the sums over all writers */
	u32 writer_bytes_max;
	struct midi_block *spent;	/* blocks that have been read, and wait to be freed */
	u32 steps, read_steps_max;	/* taken in this run, and the port's share */
	u32 delay_us;			/* the port's setting, as of this run */
	bool cut_short;			/* this run has left work for the next */
};

/* On a link, real-time bytes pass data that is already on the board. */
enum midi_lane {
	MIDI_LANE_DATA,
	MIDI_LANE_REALTIME,
	MIDI_LANES
};

struct midi_writer {
	struct midi_pool *pool;
	struct midi_cursor read;	/* the parser's next byte */
	struct midi_cursor scan;	/* no clock lies between @read and here */
	struct midi_block *tail;
	u32 queued;			/* bytes from @read on */
	u32 fillers;			/* of those, the ones that stand for a clock taken out */
	u32 blocks;
	u32 unscanned_realtime;		/* blocks with such bytes, since @scan was at the end */
	u32 unqueued;			/* bytes that the owner has accepted, and will add later */
	bool plays_notes;		/* it has written a note on */

	struct midi_parser parser;
	struct midi_message ready;	/* the next message, if its length is not 0 */
	u64 ready_due_ns;
	bool ending;			/* the stream breaks before the next byte */
	bool skipping;			/* the rest of this SysEx is thrown away */
	bool discarding;		/* so are the next @to_discard bytes */
	u32 to_discard;
	u32 to_mute;			/* bytes whose notes and pedals are left out */
	u32 to_drop;			/* bytes taken back, which are read only for their note offs */

	/* The rest belongs to output.c, but for the last two. */
	struct midi_writer *next;
	bool ends_notes;		/* when it is closed and has been played */
	u64 opened, closed;		/* places in the order of opens and closes */
	u64 share;			/* bytes sent, on a scale common to all writers */
	u64 sent_to[MIDI_LANES];	/* each lane's position after our last byte */
	u64 realtime_ns;		/* runs ahead of the clock by what it has let pass */
	u64 barrier_to;			/* the data lane's, after our last barrier */
	struct midi_claim claim;

	bool overfull;			/* see room.c */
	struct midi_held ended_overfull;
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

/* When bytes whose block has @due_ns go to the line. */
static inline u64 midi_pool_release_ns(const struct midi_pool *pool, u64 due_ns)
{
	return due_ns + MIDI_US(pool->delay_us);
}

/*
 * The same for the writer's next message. The delay is for music, so it spares the SysEx of
 * a writer that plays no notes: an instrument waits only moments for a librarian's answer.
 */
static inline u64 midi_writer_release_ns(const struct midi_writer *writer)
{
	if (!writer->plays_notes && midi_is_sysex_part(writer->ready.bytes[0]))
		return writer->ready_due_ns;
	return midi_pool_release_ns(writer->pool, writer->ready_due_ns);
}

static inline bool midi_is_due(u64 release_ns, u64 now_ns)
{
	return release_ns <= now_ns + DUE_SLACK_NS;
}

/* Adds a list of blocks to the queue. */
void midi_writer_append(struct midi_writer *writer, struct midi_block *blocks);

/*
 * Whether this one block's bytes may join the queue's last block, and take its due
 * time. They may if they are few, and so far behind that they cannot be on time.
 */
bool midi_writer_may_gather(const struct midi_writer *writer, const struct midi_block *block);
/* Copies such a block's bytes to the last block's spare room. Returns false if it has too little. */
bool midi_writer_gather(struct midi_writer *writer, const struct midi_block *block);

/* After what is queued, ends an open SysEx and forgets an unfinished message. */
void midi_writer_break(struct midi_writer *writer);

/* Fills @ready, if it can. Among bytes that make no message it gets only so far in one run. */
bool midi_writer_prepare(struct midi_writer *writer);

/* Takes out the first clock that is due and lies before any barrier, and returns it or 0. */
u8 midi_writer_take_clock(struct midi_writer *writer, u64 now_ns, u64 *due_ns);

/* Throws away the rest of the SysEx that is being read. */
void midi_writer_skip_sysex(struct midi_writer *writer);

/*
 * Nothing that is queued now will be played. It counts as lost, which can take
 * midi_writer_prepare() some runs.
 */
void midi_writer_discard(struct midi_writer *writer);

/* The bytes in @unqueued will never be added. */
void midi_writer_forget_unqueued(struct midi_writer *writer);

/* No note or pedal that is queued now will be played. All else will. */
void midi_writer_mute(struct midi_writer *writer);

/*
 * Empties the queue, because its own program wishes it, and counts that as dropped.
 * A note that sounds is still ended if its note off was in the queue.
 */
void midi_writer_drop(struct midi_writer *writer);

/* Before the writer is freed: gives all its blocks to the pool. */
void midi_writer_clear(struct midi_writer *writer);

/* The bytes in the queue that are meant to be played. */
static inline u32 midi_writer_backlog(const struct midi_writer *writer)
{
	return writer->queued - writer->to_drop - writer->fillers;
}

static inline bool midi_writer_has_more(const struct midi_writer *writer)
{
	return writer->queued || writer->ready.length || writer->ending;
}

/* Whether it played notes, and all that it has queued is muted. */
static inline bool midi_writer_is_called_off(const struct midi_writer *writer)
{
	return writer->plays_notes && writer->to_mute && writer->to_mute >= writer->queued;
}

/* Whether more bytes could still join, on the wire, a SysEx that began @back bytes ago. */
static inline bool midi_writer_may_continue_sysex(const struct midi_writer *writer, u64 back)
{
	if (writer->queued >= back)
		return true;
	return !writer->skipping && (writer->queued || (writer->parser.in_sysex && !writer->ending));
}

#endif
