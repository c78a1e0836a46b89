// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/hal/din.h"
#include "firmware/port/alone.h"
#include "firmware/port/listener.h"
#include "firmware/timer.h"

#define SYSEX_BATCH	8
/* A byte with so many ahead of it misses its time anyway, and a stamp would add to the load. */
#define STAMPS_BACKLOG_MAX	32
#define PAUSE_TICKS	(2 * BYTE_TICKS)

static void keep(struct port *port, u8 byte)
{
	struct listener *listener = &port->listener;

	listener->history[listener->written++ % LISTENER_HISTORY] = byte;
	if (listener->kept < LISTENER_HISTORY)
		listener->kept++;
}

void listener_start(struct port *port)
{
	struct listener *listener = &port->listener;
	const struct midi_parser *parser = &listener->parser;
	u8 i;

	listener->forwarding = true;
	/* A keyboard need never repeat the status that it sent before the computer came. */
	if (!parser->partial.length && parser->running_status)
		keep(port, parser->running_status);
	for (i = 0; i < parser->partial.length; i++)
		keep(port, parser->partial.bytes[i]);
	listener->pause_ends = timer.now;
}

void listener_stop(struct port *port)
{
	struct listener *listener = &port->listener;

	listener->forwarding = false;
	listener->sent = 0;
	listener->ready = 0;
	listener->written = 0;
	listener->kept = 0;
}

static void forward(struct port *port, u8 byte, bool ends_message)
{
	struct listener *listener = &port->listener;

	if (ends_message && port->steady &&
	    (u16)(listener->written - listener->sent) < STAMPS_BACKLOG_MAX) {
		u8 stamp[LINK_STAMP_SIZE];

		link_put_stamp(stamp, din_in_start(port_number(port)));
		keep(port, stamp[0]);
		keep(port, stamp[1]);
		keep(port, stamp[2]);
	}
	keep(port, byte == LINK_STAMP ? MIDI_STREAM_BREAK : byte);
	if (ends_message || (u8)(listener->written - listener->ready) >= SYSEX_BATCH)
		listener->ready = listener->written;
	listener->pause_ends = timer.now + PAUSE_TICKS;
}

static void receive(struct port *port, u8 byte)
{
	struct listener *listener = &port->listener;
	struct midi_message messages[MIDI_PARSE_MAX];
	u8 count = midi_parse(&listener->parser, byte, messages), i;

	if (listener->forwarding) {
		forward(port, byte, count && midi_is_status(messages[0].bytes[0]) &&
				    messages[0].bytes[0] != MIDI_SYSEX);
		return;
	}
	for (i = 0; i < count; i++)
		alone_message(port, &messages[i]);
}

void listener_step(struct port *port)
{
	struct listener *listener = &port->listener;
	u8 byte;

	while (din_in_receive(port_number(port), &byte))
		receive(port, byte);
	if (listener->ready != listener->written && timer_due(listener->pause_ends))
		listener->ready = listener->written;
}

u16 listener_offset(const struct port *port)
{
	return port->listener.sent;
}

bool listener_rewind(struct port *port, u16 offset)
{
	struct listener *listener = &port->listener;

	if ((s16)(listener->sent - offset) <= 0)
		return false;
	listener->sent = offset;
	return true;
}

u16 listener_backlog(const struct port *port)
{
	return port->listener.written - port->listener.sent;
}

bool listener_has_frame(const struct port *port)
{
	return port->listener.sent != port->listener.ready;
}

bool listener_has_gap(const struct port *port)
{
	return listener_backlog(port) > port->listener.kept;
}

u8 listener_frame(struct port *port, struct link_in *frame, u8 most)
{
	struct listener *listener = &port->listener;
	u8 length, from, i;

	frame->kind = link_with_port(LINK_IN, port_number(port));
	if (listener_has_gap(port)) {
		frame->kind = link_with_port(LINK_IN_GAP, port_number(port));
		listener->sent = listener->written - listener->kept;
	}
	length = listener->ready - listener->sent;
	if (!length)
		return 0;
	if (length > most)
		length = most;
	link_put16(frame->offset, listener->sent);
	from = listener->sent;
	for (i = 0; i < length; i++)
		frame->bytes[i] = listener->history[from++ % LISTENER_HISTORY];
	listener->sent += length;
	return sizeof(*frame) + length;
}
