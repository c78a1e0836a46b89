// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port.h"

/* The driver calls us with interrupts off, so no call parses more bytes than these. */
#define PREPARE_MAX	256
#define DISCARD_MAX	4096

void midi_writer_append(struct midi_port *port, struct midi_writer *writer,
			struct midi_block *block)
{
	struct midi_cursor start = { .block = block };

	block->next = NULL;
	if (writer->read.block)
		writer->tail->next = block;
	else
		writer->read = start;
	if (!writer->scan.block)
		writer->scan = start;
	writer->tail = block;
	writer->queued += block->length;
	writer->blocks++;
	port->output.queued += block->length;
	port->output.blocks++;
}

void midi_writer_break(struct midi_writer *writer)
{
	if (writer->read.block)
		writer->tail->ends_stream = true;
	else
		writer->ending = true;
}

static void advance(struct midi_cursor *cursor)
{
	if (++cursor->at < cursor->block->length)
		return;
	cursor->block = cursor->block->next;
	cursor->at = 0;
}

static void retire(struct midi_port *port, struct midi_writer *writer, struct midi_block *block)
{
	writer->ending = block->ends_stream;
	writer->blocks--;
	port->output.blocks--;
	port->ops->free_block(port, block);
}

static void consume(struct midi_port *port, struct midi_writer *writer)
{
	struct midi_block *block = writer->read.block;

	if (writer->scan.block == block && writer->scan.at == writer->read.at)
		advance(&writer->scan);
	advance(&writer->read);
	writer->queued--;
	port->output.queued--;
	if (writer->read.block != block)
		retire(port, writer, block);
}

/* Gives a SysEx its F7 as a byte of its own, so that no byte makes two messages. */
static u8 next_byte(struct midi_port *port, struct midi_writer *writer)
{
	u8 byte;

	if (writer->ending) {
		writer->ending = false;
		if (writer->parser.in_sysex && !writer->skipping)
			port->counters.sysex_cut++;
		return MIDI_STREAM_BREAK;
	}
	byte = writer->read.block->bytes[writer->read.at];
	writer->ready_written_ns = writer->read.block->written_ns;
	if (midi_cuts_sysex(&writer->parser, byte))
		return MIDI_SYSEX_END;
	consume(port, writer);
	return byte;
}

static void skip_ready(struct midi_port *port, struct midi_writer *writer)
{
	if (!writer->ready.length || !midi_is_sysex_part(writer->ready.bytes[0]))
		return;
	writer->skipping = writer->ready.bytes[0] != MIDI_SYSEX_END;
	writer->ready.length = 0;
	port->counters.out_lost++;
}

bool midi_writer_prepare(struct midi_port *port, struct midi_writer *writer)
{
	struct midi_message parsed[MIDI_PARSE_MAX];
	int budget = PREPARE_MAX;

	while (!writer->ready.length && midi_writer_has_more(writer) && budget--) {
		if (midi_parse(&writer->parser, next_byte(port, writer), parsed))
			writer->ready = parsed[0];
		if (writer->skipping)
			skip_ready(port, writer);
	}
	return writer->ready.length;
}

u8 midi_writer_take_clock(struct midi_writer *writer, u64 *written_ns)
{
	struct midi_cursor *scan = &writer->scan;

	for (; scan->block; advance(scan)) {
		u8 byte = scan->block->bytes[scan->at];

		if (midi_is_barrier(byte))
			break;
		if (midi_passes_data(byte)) {
			scan->block->bytes[scan->at] = MIDI_FILLER;
			*written_ns = scan->block->written_ns;
			return byte;
		}
	}
	return 0;
}

void midi_writer_skip_sysex(struct midi_port *port, struct midi_writer *writer)
{
	writer->skipping = writer->parser.in_sysex;
	skip_ready(port, writer);
}

static u32 discard_unread(struct midi_port *port, struct midi_writer *writer)
{
	u32 discarded = writer->queued;

	while (writer->read.block) {
		struct midi_block *block = writer->read.block;

		writer->read = (struct midi_cursor){ .block = block->next };
		retire(port, writer, block);
	}
	writer->scan = writer->read;
	writer->queued = 0;
	port->output.queued -= discarded;
	memset(&writer->parser, 0, sizeof(writer->parser));
	return discarded;
}

/* A short queue goes through the parser, so that later bytes keep their running status. */
u32 midi_writer_discard(struct midi_port *port, struct midi_writer *writer)
{
	u32 discarded = writer->queued > DISCARD_MAX ? discard_unread(port, writer) : 0;

	while (midi_writer_has_more(writer)) {
		midi_writer_prepare(port, writer);
		discarded += writer->ready.length;
		writer->ready.length = 0;
	}
	writer->skipping = writer->parser.in_sysex;
	return discarded;
}
