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

/* A board has two queues for MIDI OUT, so that real-time bytes can pass data that it holds. */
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
	u32 fillers;			/* of those, the ones left in place of a clock sent early */
	u32 blocks;
	u32 unscanned_realtime;		/* roughly, the clocks that wait beyond @scan */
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

	/* output.c and merge.c keep the fields from here to @claim. */
	struct midi_writer *next;
	bool ends_notes;		/* its notes end once it is closed and has been played */
	u64 opened, closed;		/* output->order at each; @closed is 0 while it is open */
	u64 share;			/* bytes sent, on a scale common to all writers */
	u64 sent_to[MIDI_LANES];	/* each lane's position after our last byte */
	u64 realtime_ns;		/* limits the rate of its clocks: see floods() in merge.c */
	u64 barrier_to;			/* the data lane's position after our last barrier */
	struct midi_claim claim;

	bool overfull;			/* see room.c */
	struct midi_held ended_overfull;
};

/*
 * Clock and active sensing overtake the data that was written before them. The other real-time
 * messages, such as Start, are barriers. A Start must follow the Song Position that was
 * written before it, and the first clock must follow the Start. So a barrier overtakes nothing
 * from its own writer, and that writer's clocks do not overtake it.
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
 * The same for the writer's next message. The port's delay is there to line music up, so it is
 * not applied to SysEx from a writer that plays no notes. Such a writer is probably a
 * librarian, and an instrument in a handshake would give up waiting for its answer.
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

/*
 * Reads the next message into @ready, and returns whether there is one. It can return false
 * with bytes still queued, since one run may read only so many that make no message.
 */
bool midi_writer_prepare(struct midi_writer *writer);

/* Takes out the first clock that is due and lies before any barrier, and returns it or 0. */
u8 midi_writer_take_clock(struct midi_writer *writer, u64 now_ns, u64 *due_ns);

/* Throws away the rest of the SysEx that is being read. */
void midi_writer_skip_sysex(struct midi_writer *writer);

/*
 * Throws away all that is queued now, and counts it as lost. The count may grow over the next
 * few runs, as midi_writer_prepare() reads past those bytes.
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

/* Whether it has played notes, and its death or a panic has muted all that it has queued. */
static inline bool midi_writer_is_called_off(const struct midi_writer *writer)
{
	return writer->plays_notes && writer->to_mute && writer->to_mute >= writer->queued;
}

/*
 * For a program that sends one SysEx as several events: whether the SysEx that it began @back
 * bytes ago is still open. If we have cut it since, the next event must be refused.
 */
static inline bool midi_writer_may_continue_sysex(const struct midi_writer *writer, u64 back)
{
	if (writer->queued >= back)
		return true;
	return !writer->skipping && (writer->queued || (writer->parser.in_sysex && !writer->ending));
}

#endif
