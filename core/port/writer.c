// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/writer.h"

/* A call may take this many steps even if the run has none left, so it can read one message. */
#define OWN_STEPS	3
/* The bytes that the search for a clock looks at in one step. */
#define SCAN_STEP	8
/*
 * A block for each small event would waste memory in a long queue. So such events are gathered
 * into the last block, where they lose their own due time. That is harmless only if they will
 * be late anyway. Behind 256 bytes they wait 80 ms on a wire, which is far longer than any
 * delay of steady mode.
 */
#define GATHER_BEHIND		256
#define GATHER_REALTIME_BEHIND	64
#define GATHER_LENGTH_MAX	256
/*
 * A port's delay makes the queue longer without making anything late. So the limits above grow
 * with the delay, by as many bytes and clocks as a fast line carries in that time.
 */
#define HELD_BYTE_US		32
#define HELD_CLOCK_US		((u32)(REALTIME_SPACING_NS / MIDI_US(1)))
/* midi_writer_discard() may cut off a queue that is longer than this without parsing it. */
#define DISCARD_READ_MAX 4096

static bool take_step(struct midi_pool *pool, int *own_steps)
{
	if ((*own_steps)-- <= 0 && pool->steps >= pool->read_steps_max) {
		pool->cut_short = true;
		return false;
	}
	pool->steps++;
	return true;
}

/* @from is the place of the first of @block's bytes, which may have been copied there. */
static void count_added(struct midi_writer *writer, struct midi_cursor from,
			const struct midi_block *block)
{
	if (!writer->scan.block) {
		writer->scan = from;
		writer->unscanned_realtime = 0;
	}
	writer->unscanned_realtime += block->has_realtime;
	writer->plays_notes |= block->has_note_on;
	writer->queued += block->length;
	writer->pool->queued += block->length;
}

void midi_writer_append(struct midi_writer *writer, struct midi_block *blocks)
{
	if (writer->read.block)
		writer->tail->next = blocks;
	else
		writer->read = (struct midi_cursor){ .block = blocks };
	for (; blocks; blocks = blocks->next) {
		count_added(writer, (struct midi_cursor){ .block = blocks }, blocks);
		writer->tail = blocks;
		writer->blocks++;
		writer->pool->blocks++;
	}
}

bool midi_writer_may_gather(const struct midi_writer *writer, const struct midi_block *block)
{
	u32 delay_us = writer->pool->delay_us;

	if (block->length > GATHER_LENGTH_MAX || block->next ||
	    writer->queued < GATHER_BEHIND + delay_us / HELD_BYTE_US || writer->tail->ends_stream)
		return false;
	/*
	 * A clock overtakes the queue, so it can be on time however long that is. It therefore
	 * needs its own due time, unless many other clocks are waiting too.
	 */
	return !block->has_realtime ||
	       (writer->scan.block &&
		writer->unscanned_realtime >= GATHER_REALTIME_BEHIND + delay_us / HELD_CLOCK_US);
}

bool midi_writer_gather(struct midi_writer *writer, const struct midi_block *block)
{
	struct midi_block *tail = writer->tail;
	struct midi_cursor end = { .block = tail, .at = tail->length };

	if (block->length > tail->spare)
		return false;
	count_added(writer, end, block);
	tail->length += block->length;
	tail->spare -= block->length;
	midi_blocks_fill(&end, block->bytes, block->length);
	return true;
}

void midi_writer_break(struct midi_writer *writer)
{
	if (writer->read.block)
		writer->tail->ends_stream = true;
	else
		writer->ending = true;
}

/* Hands the @count blocks from @first to @last to the pool, to be freed. */
static void retire(struct midi_writer *writer, struct midi_block *first, struct midi_block *last,
		   u32 count)
{
	struct midi_pool *pool = writer->pool;

	writer->ending = last->ends_stream;
	writer->blocks -= count;
	pool->blocks -= count;
	last->next = pool->spent;
	pool->spent = first;
}

static void consume(struct midi_writer *writer)
{
	struct midi_block *block = writer->read.block;
	bool scan_is_here = writer->scan.block == block && writer->scan.at == writer->read.at;

	midi_cursor_advance(&writer->read, 1);
	if (scan_is_here)
		writer->scan = writer->read;
	writer->queued--;
	writer->pool->queued--;
	writer->to_discard -= !!writer->to_discard;
	writer->to_mute -= !!writer->to_mute;
	writer->to_drop -= !!writer->to_drop;
	if (writer->read.block != block)
		retire(writer, block, block, 1);
}

/*
 * Returns the next byte for the parser. A status byte that cuts a SysEx short could make two
 * messages, the F7 and its own, and @ready has room for only one. So the parser first gets an
 * F7, and that byte stays in the queue.
 */
static u8 next_byte(struct midi_writer *writer)
{
	u8 byte;

	if (writer->ending) {
		writer->ending = false;
		if (writer->parser.in_sysex && !writer->skipping && !writer->to_drop)
			writer->pool->counters->sysex_cut++;
		return MIDI_STREAM_BREAK;
	}
	byte = writer->read.block->bytes[writer->read.at];
	writer->ready_due_ns = writer->read.block->due_ns;
	if (midi_cuts_sysex(&writer->parser, byte))
		return MIDI_SYSEX_END;
	if (byte == MIDI_FILLER && writer->fillers && !writer->to_drop)
		writer->fillers--;
	consume(writer);
	return byte;
}

static void skip_ready(struct midi_writer *writer)
{
	if (!writer->ready.length || !midi_is_sysex_part(writer->ready.bytes[0]))
		return;
	writer->skipping = writer->ready.bytes[0] != MIDI_SYSEX_END;
	writer->ready.length = 0;
	writer->pool->counters->out_lost++;
}

static void discard_ready(struct midi_writer *writer)
{
	writer->pool->counters->out_lost += writer->ready.length;
	writer->ready.length = 0;
	if (writer->to_discard || writer->ending)
		return;
	writer->discarding = false;
	writer->skipping = writer->parser.in_sysex;
}

/*
 * Keeps a note or pedal message in @ready from being sent. A note off must still end its note
 * if that is sounding, so notes.c is told of it. Returns whether the message was a note on or
 * a pedal down.
 */
static bool withhold_key(struct midi_writer *writer)
{
	struct midi_pool *pool = writer->pool;
	struct midi_key key;

	if (!writer->ready.length || !midi_key_of(&writer->ready, &key))
		return false;
	writer->ready.length = 0;
	if (!key.down)
		pool->steps += midi_notes_let_go(&pool->notes, &writer->claim, key);
	return key.down;
}

static void mute_ready(struct midi_writer *writer)
{
	writer->pool->counters->notes_dropped += withhold_key(writer);
}

static void drop_ready(struct midi_writer *writer)
{
	withhold_key(writer);
	writer->ready.length = 0;
	if (!writer->to_drop)
		memset(&writer->parser, 0, sizeof(writer->parser));
}

static void read_byte(struct midi_writer *writer)
{
	bool muted = writer->to_mute, dropped = writer->to_drop;
	struct midi_message parsed[MIDI_PARSE_MAX];

	if (midi_parse(&writer->parser, next_byte(writer), parsed))
		writer->ready = parsed[0];
	if (dropped)
		drop_ready(writer);
	if (writer->skipping)
		skip_ready(writer);
	if (writer->discarding)
		discard_ready(writer);
	if (muted)
		mute_ready(writer);
}

bool midi_writer_prepare(struct midi_writer *writer)
{
	/* Bytes that are discarded make no message, and an unplug has every writer read them. */
	int own_steps = writer->discarding ? 1 : OWN_STEPS;

	while (!writer->ready.length && midi_writer_has_more(writer) &&
	       take_step(writer->pool, &own_steps))
		read_byte(writer);
	return writer->ready.length;
}

/* Moves @scan on by one step. Returns the clock or barrier that it stopped at, or 0. */
static u8 scan_step(struct midi_cursor *scan)
{
	struct midi_block *block = scan->block;
	int count;

	if (!block->has_realtime) {
		midi_cursor_advance(scan, block->length - scan->at);
		return 0;
	}
	for (count = 0; count < SCAN_STEP && scan->block == block; count++) {
		u8 byte = block->bytes[scan->at];

		if (midi_is_realtime(byte) && !midi_is_undefined(byte))
			return byte;
		midi_cursor_advance(scan, 1);
	}
	return 0;
}

u8 midi_writer_take_clock(struct midi_writer *writer, u64 now_ns, u64 *due_ns)
{
	struct midi_cursor *scan = &writer->scan;
	int own_steps = OWN_STEPS;
	u8 byte = 0;

	while (!byte && scan->block &&
	       midi_is_due(midi_pool_release_ns(writer->pool, scan->block->due_ns), now_ns) &&
	       take_step(writer->pool, &own_steps))
		byte = scan_step(scan);
	if (!midi_passes_data(byte))
		return 0;
	/* Closing the gap would mean moving bytes, so leave one that the parser ignores. */
	scan->block->bytes[scan->at] = MIDI_FILLER;
	writer->fillers++;
	writer->unscanned_realtime -= !!writer->unscanned_realtime;
	*due_ns = scan->block->due_ns;
	return byte;
}

void midi_writer_skip_sysex(struct midi_writer *writer)
{
	writer->skipping = writer->parser.in_sysex;
	skip_ready(writer);
}

void midi_writer_clear(struct midi_writer *writer)
{
	if (writer->read.block)
		retire(writer, writer->read.block, writer->tail, writer->blocks);
	writer->read = (struct midi_cursor){ };
	writer->scan = writer->read;
	writer->pool->queued -= writer->queued;
	writer->queued = 0;
	writer->fillers = 0;
	writer->to_mute = 0;
	writer->to_drop = 0;
	memset(&writer->parser, 0, sizeof(writer->parser));
}

void midi_writer_discard(struct midi_writer *writer)
{
	/*
	 * Bytes that are written later may rely on a running status in the part that we discard. So
	 * the queue is parsed as it is thrown away. That work is spared only for a long queue whose
	 * writer has closed, or plays no notes.
	 */
	if (writer->queued > DISCARD_READ_MAX && (writer->closed || !writer->plays_notes)) {
		writer->pool->counters->out_lost += midi_writer_backlog(writer);
		midi_writer_clear(writer);
	}
	writer->discarding = true;
	writer->to_discard = writer->queued + writer->unqueued;
	discard_ready(writer);
}

void midi_writer_forget_unqueued(struct midi_writer *writer)
{
	writer->unqueued = 0;
	if (writer->to_discard <= writer->queued)
		return;
	writer->to_discard = writer->queued;
	discard_ready(writer);
}

void midi_writer_mute(struct midi_writer *writer)
{
	writer->to_mute = writer->queued + writer->unqueued;
	mute_ready(writer);
}

void midi_writer_drop(struct midi_writer *writer)
{
	writer->pool->counters->out_dropped += writer->ready.length + midi_writer_backlog(writer);
	/* If the writer has notes sounding, its queue is still read, for their note offs. */
	if (midi_claim_is_empty(&writer->claim))
		midi_writer_clear(writer);
	writer->to_drop = writer->queued;
	drop_ready(writer);
	writer->fillers = 0;
	writer->ending = false;
	writer->discarding = false;
	writer->to_discard = 0;
	writer->to_mute = 0;
	/* The writer chose to give up its SysEx, so the rest of that must not count as lost. */
	writer->skipping = false;
}
