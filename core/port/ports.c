// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/ports.h"

/* However many ports there are, each can have the raw writers and a few sequencer clients. */
#define WRITERS_LEAST		32
#define DELIVERIES_LEAST	4

static u32 divide(u32 whole, u32 parts, u32 least)
{
	return whole / parts > least ? whole / parts : least;
}

void midi_ports_add(struct midi_ports *ports, struct midi_port *port)
{
	port->number = ports->count;
	ports->at[ports->count++] = port;
	midi_for_each_port(port, ports) {
		port->output.writers_max = divide(MIDI_WRITERS_MAX, ports->count, WRITERS_LEAST);
		port->output.pool.read_steps_max = MIDI_READ_STEPS_MAX / ports->count;
		port->output.freed_blocks_max = MIDI_FREED_BLOCKS_MAX / ports->count;
		port->input.deliveries_max = divide(MIDI_INPUT_DELIVERIES, ports->count,
						    DELIVERIES_LEAST);
	}
}

void midi_ports_panic(struct midi_ports *ports, struct midi_port *port, u32 flags, u64 now_ns)
{
	struct midi_port *other;

	midi_output_panic(&port->output, flags, now_ns);
	if (!(flags & MIDI_PANIC_NOW) || !port->output.wire_taken || !port->output.pool.notes.owing)
		return;
	midi_for_each_port(other, ports)
		if (other->output.sysex_owner)
			midi_output_panic(&other->output, MIDI_PANIC_NOW, now_ns);
}

bool midi_ports_input_is_behind(const struct midi_ports *ports, u64 now_ns)
{
	const struct midi_port *port;

	midi_for_each_port(port, ports)
		if (midi_input_is_behind(&port->input, now_ns))
			return true;
	return false;
}
