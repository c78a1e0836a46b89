// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link_in.h"
#include "core/line/link_steady.h"

/* When @byte, which follows a stamp, is due: a fixed delay after its stop bit. 0 means at once. */
static u64 stamped_time_ns(struct link *link, struct link_port *port, u8 byte, u64 now_ns)
{
	u64 delay_ns = MIDI_US(link_steady_delay_us(port->midi, &link->steady.in)), due_ns;
	const u8 *stamp = port->in.stamp;

	if (!link_port_is_steady(link, port))
		return 0;
	steady_delay_use(&link->steady.in, byte, now_ns);
	due_ns = board_clock_time_of_stamp(&link->clock, link_stamp_ticks(stamp[1], stamp[2]),
					   now_ns) + MIDI_US(MIDI_BYTE_US) + delay_ns;
	/* A byte cannot have come in the future: such a stamp is so old that it has wrapped. */
	if (due_ns >= now_ns && due_ns <= now_ns + delay_ns + MIDI_US(MIDI_BYTE_US))
		return due_ns;
	link_steady_count_late(port, &link->steady.in, 1);
	return 0;
}

static void take_byte(struct link *link, struct link_port *port, u8 byte, u64 now_ns)
{
	struct link_port_in *in = &port->in;
	u64 due_ns = 0;

	if (byte == LINK_STAMP) {
		in->stamp_length = 1;
		return;
	}
	if (in->stamp_length && in->stamp_length < LINK_STAMP_SIZE && !midi_is_status(byte)) {
		in->stamp[in->stamp_length++] = byte;
		return;
	}
	if (in->stamp_length == LINK_STAMP_SIZE)
		due_ns = stamped_time_ns(link, port, byte, now_ns);
	in->stamp_length = 0;
	if (byte == MIDI_STREAM_BREAK)
		midi_input_break(&port->midi->input, now_ns);
	else
		midi_input_byte(&port->midi->input, byte, due_ns, now_ns);
}

static bool is_ahead(const struct link_port_in *in, u16 offset)
{
	return (s16)(offset - in->offset) > 0;
}

void link_in_frame(struct link *link, struct link_port *port, const struct link_in *frame,
		   u8 length, bool after_gap, u64 now_ns)
{
	u16 offset = link_get16(frame->offset), at;
	struct link_port_in *in = &port->in;

	if (is_ahead(in, offset)) {
		in->missing = true;
		if (!after_gap)
			return;
		port->midi->counters.overruns++;
		in->offset = offset;
		in->stamp_length = 0;
		midi_input_break(&port->midi->input, now_ns);
	}
	/* A frame that is sent again may begin with bytes that we have. */
	for (at = in->offset - offset; at < length; at++) {
		take_byte(link, port, frame->bytes[at], now_ns);
		in->offset++;
		in->missing = false;
	}
}

void link_in_gathered(struct link *link, const u8 *pieces, u8 length, u64 now_ns)
{
	while (length > sizeof(struct link_in)) {
		const struct link_in *piece = (const struct link_in *)pieces;
		u8 count = link_without_port(piece->kind), size = sizeof(*piece) + count;

		if (size > length)
			return;
		if (link_port_of(piece->kind) < link->port_count)
			link_in_frame(link, &link->port[link_port_of(piece->kind)], piece, count,
				      false, now_ns);
		pieces += size;
		length -= size;
	}
}

bool link_in_status(struct link_port *port, u16 next_offset)
{
	port->in.missing = is_ahead(&port->in, next_offset);
	return (s16)(next_offset - port->in.offset) >= 0;
}

void link_in_ask_again(struct link *link, struct link_port *port, u64 now_ns)
{
	struct link_resend resend = { .kind = link_with_port(LINK_RESEND, port->midi->number) };
	struct link_port_in *in = &port->in;

	if (now_ns < in->resend_allowed_ns)
		return;
	link_put16(resend.offset, in->offset);
	link_send(link, &resend, sizeof(resend), now_ns);
	port->midi->counters.resends++;
	in->resend_allowed_ns = now_ns + LINK_RESEND_IN_NS;
}

u64 link_in_run(struct link *link, struct link_port *port, u64 now_ns)
{
	if (!port->in.missing)
		return MIDI_NEVER;
	link_in_ask_again(link, port, now_ns);
	return port->in.resend_allowed_ns;
}
