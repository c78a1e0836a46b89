// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port.h"

void midi_input_flush(struct midi_port *port)
{
	struct midi_input *input = &port->input;

	if (input->piece_length)
		port->ops->deliver(port, input->piece, input->piece_length);
	input->piece_length = 0;
}

static void take_message(struct midi_port *port, const struct midi_message *message)
{
	struct midi_input *input = &port->input;
	u8 first = message->bytes[0];

	if (midi_is_sysex_part(first)) {
		input->piece[input->piece_length++] = first;
		if (first == MIDI_SYSEX_END || input->piece_length == sizeof(input->piece))
			midi_input_flush(port);
		return;
	}
	if (first == MIDI_ACTIVE_SENSING) {
		input->sensing = true;
		input->sensing_lost = false;
		if (!port->settings.pass_sensing)
			return;
	}
	midi_input_flush(port);
	midi_held_track(&input->held, message);
	port->ops->deliver(port, message->bytes, message->length);
}

static void parse(struct midi_port *port, u8 byte)
{
	struct midi_message messages[MIDI_PARSE_MAX];
	u8 count = midi_parse(&port->input.parser, byte, messages), i;

	for (i = 0; i < count; i++)
		take_message(port, &messages[i]);
}

void midi_input_byte(struct midi_port *port, u8 byte, u64 now_ns)
{
	port->counters.in_bytes++;
	port->input.heard_ns = now_ns;
	parse(port, byte);
}

void midi_input_break(struct midi_port *port)
{
	parse(port, MIDI_STREAM_BREAK);
}

void midi_input_release(struct midi_port *port)
{
	struct midi_message message;

	midi_input_break(port);
	while (midi_held_release(&port->input.held, &message))
		port->ops->deliver(port, message.bytes, message.length);
	port->input.sensing = false;
}

u64 midi_input_run(struct midi_port *port, u64 now_ns)
{
	struct midi_input *input = &port->input;
	u64 deadline_ns = input->heard_ns + SENSING_LOST_NS;

	if (!input->sensing)
		return MIDI_NEVER;
	if (now_ns < deadline_ns)
		return deadline_ns;
	input->sensing = false;
	if (port->settings.watch_sensing) {
		input->sensing_lost = true;
		port->counters.sensing_losses++;
		midi_input_release(port);
	}
	return MIDI_NEVER;
}
