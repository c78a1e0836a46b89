// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port.h"

static struct link_delayed_byte *delayed_at(struct link_in_stream *in, u32 index)
{
	return &in->delayed[(in->delayed_first + index) % LINK_DELAYED_MAX];
}

static void deliver_first(struct midi_port *port, u64 now_ns)
{
	struct link_in_stream *in = &port->link.in;
	u8 byte = delayed_at(in, 0)->byte;

	in->delayed_first++;
	in->delayed_count--;
	if (byte == MIDI_STREAM_BREAK)
		midi_input_break(port);
	else
		midi_input_byte(port, byte, now_ns);
}

static void deliver_until(struct midi_port *port, u64 until_ns, u64 now_ns)
{
	struct link_in_stream *in = &port->link.in;

	while (in->delayed_count && delayed_at(in, 0)->due_ns <= until_ns)
		deliver_first(port, now_ns);
	midi_input_flush(port);
}

void link_in_flush(struct midi_port *port, u64 now_ns)
{
	deliver_until(port, MIDI_NEVER, now_ns);
}

/* When the byte after a mark is due: a fixed delay after its stop bit. */
static u64 marked_time_ns(struct midi_port *port, u64 now_ns)
{
	const u8 *mark = port->link.in.mark;
	u64 delay_ns = MIDI_US(port->settings.steady_delay_us), due_ns;

	if (!midi_port_steady(port))
		return 0;
	due_ns = board_clock_time_of_mark(&port->link.clock, link_mark_ticks(mark[1], mark[2]),
					  now_ns) + MIDI_US(MIDI_BYTE_US) + delay_ns;
	/* A mark from the future is so old that it has wrapped. */
	if (due_ns >= now_ns && due_ns <= now_ns + delay_ns + MIDI_US(MIDI_BYTE_US))
		return due_ns;
	port->counters.late++;
	return 0;
}

static void take_byte(struct midi_port *port, u8 byte, u64 now_ns)
{
	struct link_in_stream *in = &port->link.in;
	struct link_delayed_byte *delayed;

	if (byte == LINK_MARK) {
		in->mark_length = 1;
		return;
	}
	if (in->mark_length && in->mark_length < LINK_MARK_SIZE && !midi_is_status(byte)) {
		in->mark[in->mark_length++] = byte;
		return;
	}
	if (in->delayed_count == LINK_DELAYED_MAX)
		deliver_first(port, now_ns);
	delayed = delayed_at(in, in->delayed_count++);
	delayed->byte = byte;
	delayed->due_ns = in->mark_length == LINK_MARK_SIZE ? marked_time_ns(port, now_ns) : 0;
	in->mark_length = 0;
}

static bool is_ahead(const struct link_in_stream *in, u16 offset)
{
	return (s16)(offset - in->offset) > 0;
}

void link_in_frame(struct midi_port *port, const struct link_in *frame, u8 length, u64 now_ns)
{
	struct link_in_stream *in = &port->link.in;
	u16 offset = link_get16(frame->offset), at;

	if (is_ahead(in, offset)) {
		in->missing = true;
		if (frame->kind != LINK_IN_GAP)
			return;
		port->counters.overruns++;
		in->offset = offset;
		in->mark_length = 0;
		take_byte(port, MIDI_STREAM_BREAK, now_ns);
	}
	/* A frame that is sent again may begin with bytes that we have. */
	for (at = in->offset - offset; at < length; at++) {
		take_byte(port, frame->bytes[at], now_ns);
		in->offset++;
		in->missing = false;
	}
	deliver_until(port, now_ns, now_ns);
}

void link_in_status(struct midi_port *port, const struct link_status *status)
{
	port->link.in.missing = is_ahead(&port->link.in, link_get16(status->in_offset));
}

void link_in_ask_again(struct midi_port *port, u64 now_ns)
{
	struct link_in_stream *in = &port->link.in;
	struct link_resend resend = { .kind = LINK_RESEND };

	if (now_ns < in->resend_allowed_ns)
		return;
	link_put16(resend.offset, in->offset);
	link_session_send(port, &resend, sizeof(resend), now_ns);
	port->counters.resends++;
	in->resend_allowed_ns = now_ns + LINK_RESEND_IN_NS;
}

u64 link_in_run(struct midi_port *port, u64 now_ns)
{
	struct link_in_stream *in = &port->link.in;
	u64 deadline_ns = MIDI_NEVER;

	deliver_until(port, now_ns, now_ns);
	if (in->delayed_count)
		deadline_ns = delayed_at(in, 0)->due_ns;
	if (!in->missing)
		return deadline_ns;
	link_in_ask_again(port, now_ns);
	return midi_earlier(deadline_ns, in->resend_allowed_ns);
}
