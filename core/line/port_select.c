// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/port_select.h"

/* Each change of port costs two bytes, so a port may finish a chord before the next has a turn. */
#define TURN_BYTES	24

static bool is_shared(const struct midi_ports *ports)
{
	return ports->count > 1;
}

/*
 * Sound modules take 00 for their first port, so we do too. Bytes for a port that the card
 * lacks also go to the first, so that they are not lost.
 */
static void take_number(struct port_select_in *in, struct midi_ports *ports, u8 nn, u64 now_ns)
{
	u8 number = nn ? nn - 1 : 0;

	in->port = number < ports->count ? number : 0;
	if (in->port || number == in->first_port_number)
		return;
	/*
	 * The first port now gets another sender's bytes, which must not continue the message or
	 * the running status of the one before.
	 */
	in->first_port_number = number;
	midi_input_break(&ports->at[0]->input, now_ns);
}

static void receive_shared(struct port_select_in *in, struct midi_ports *ports, u8 byte, u64 now_ns)
{
	struct midi_port *port;

	if (byte == MIDI_ACTIVE_SENSING) {
		/* Active sensing shows that the whole cable is alive, so every port gets it. */
		midi_for_each_port(port, ports)
			midi_input_byte(&port->input, byte, 0, now_ns);
	} else if (in->selecting && !midi_is_status(byte)) {
		take_number(in, ports, byte, now_ns);
	} else if (byte != PORT_SELECT) {
		midi_input_byte(&ports->at[in->port]->input, byte, 0, now_ns);
	}
	if (!midi_is_realtime(byte))
		in->selecting = byte == PORT_SELECT;
}

void port_select_receive(struct port_select_in *in, struct midi_ports *ports, const u8 *bytes,
			 size_t length, u64 now_ns)
{
	struct midi_port *port;
	size_t i;

	for (i = 0; i < length; i++) {
		if (is_shared(ports))
			receive_shared(in, ports, bytes[i], now_ns);
		else
			midi_input_byte(&ports->at[0]->input, bytes[i], 0, now_ns);
	}
	/*
	 * A sender leaves out active sensing while it has other bytes to send, on whichever port.
	 * So any byte has to count as a sign of life for all the ports.
	 */
	midi_for_each_port(port, ports)
		port->input.heard_ns = now_ns;
}

struct midi_port *port_select_damage(struct port_select_in *in, struct midi_ports *ports)
{
	in->selecting = false;
	return ports->at[in->port];
}

void port_select_begin(struct port_select_out *out)
{
	out->no_realtime = 0;
	out->no_data = 0;
}

static bool needs_select(const struct port_select_out *out, const struct midi_ports *ports,
			 u8 number, u64 now_ns)
{
	return is_shared(ports) && !out->in_sysex &&
	       (number != out->selected || now_ns >= out->selected_until_ns);
}

/* @room is 0 to ask for a real-time byte. */
static bool pull_from(struct port_select_out *out, struct midi_ports *ports, u8 number, u32 room,
		      u64 now_ns, struct port_select_unit *unit)
{
	struct midi_output *output = &ports->at[number]->output;
	bool selects = needs_select(out, ports, number, now_ns);
	struct midi_unit message;

	/* F5 ends running status, like any other system common message. */
	if (selects)
		output->status_in_force = 0;
	if (room ? !midi_output_pull(output, room, now_ns, &message) :
		   !midi_output_pull_realtime(output, MIDI_LANE_DATA, now_ns, &message))
		return false;

	unit->port = ports->at[number];
	unit->bytes[0] = PORT_SELECT;
	unit->bytes[1] = number + 1;
	unit->select_length = selects ? PORT_SELECT_SIZE : 0;
	unit->length = unit->select_length + message.length;
	memcpy(unit->bytes + unit->select_length, message.bytes, message.length);
	out->selected = number;
	out->selected_until_ns = now_ns + STATUS_REPEAT_NS;
	out->in_sysex = midi_output_is_in_sysex(output);
	return true;
}

/* How many ports may send now: inside a SysEx, only its own. */
static u8 candidates(const struct port_select_out *out, const struct midi_ports *ports)
{
	return out->in_sysex ? 1 : ports->count;
}

static bool pull_realtime(struct port_select_out *out, struct midi_ports *ports, u64 now_ns,
			  struct port_select_unit *unit)
{
	u8 i;

	for (i = 0; i < candidates(out, ports); i++) {
		u8 number = (out->selected + i) % ports->count;

		if (out->no_realtime & 1U << number)
			continue;
		if (pull_from(out, ports, number, 0, now_ns, unit))
			return true;
		out->no_realtime |= 1U << number;
	}
	return false;
}

static void next_turn(struct port_select_out *out, const struct midi_ports *ports)
{
	out->owed_bytes[out->turn] = 0;
	out->turn = (out->turn + 1) % ports->count;
	out->turn_bytes = 0;
}

/*
 * A port's turn ends with its first SysEx, however long that was. To make up for it, each
 * other port's next turn is longer by as many bytes. So all the notes that waited for one
 * message of a dump go before the dump's next message.
 */
static void count_turn(struct port_select_out *out, const struct midi_ports *ports,
		       const struct port_select_unit *unit)
{
	bool ends_sysex = unit->bytes[unit->length - 1] == MIDI_SYSEX_END;
	u8 number;

	out->turn_bytes += unit->length;
	for (number = 0; ends_sysex && number < ports->count; number++)
		out->owed_bytes[number] += out->turn_bytes;
	if (ends_sysex ||
	    (!out->in_sysex && out->turn_bytes >= TURN_BYTES + out->owed_bytes[out->turn]))
		next_turn(out, ports);
}

static bool pull_data(struct port_select_out *out, struct midi_ports *ports, u32 room, u64 now_ns,
		      struct port_select_unit *unit)
{
	u8 i;

	/* A port must not lose its turn only because its next message is too long for the room. */
	if (is_shared(ports))
		room += PORT_SELECT_EXCESS - PORT_SELECT_SIZE;
	if (out->in_sysex)
		out->turn = out->selected;
	for (i = 0; i < ports->count; i++) {
		if (!(out->no_data & 1U << out->turn) &&
		    pull_from(out, ports, out->turn, room, now_ns, unit)) {
			/* That message may have held a barrier back, so ask this port again. */
			out->no_realtime &= ~(1U << out->turn);
			count_turn(out, ports, unit);
			return true;
		}
		if (out->in_sysex)
			break;
		out->no_data |= 1U << out->turn;
		next_turn(out, ports);
	}
	return false;
}

bool port_select_pull(struct port_select_out *out, struct midi_ports *ports, u32 room, u64 now_ns,
		      struct port_select_unit *unit)
{
	if (!pull_realtime(out, ports, now_ns, unit))
		return pull_data(out, ports, room, now_ns, unit);
	/* The port's data may have waited only for that byte, so ask the port again. */
	out->no_data &= ~(1U << unit->port->number);
	return true;
}

/*
 * Tells the ports whether one's SysEx holds the wire. A write that waits for that must not
 * time out, and a SysEx that has stalled is cut only if another port wants the wire.
 */
void port_select_end(struct port_select_out *out, struct midi_ports *ports)
{
	struct midi_port *port;
	bool wanted = false;

	midi_for_each_port(port, ports) {
		port->output.wire_taken = out->in_sysex && port->number != out->selected;
		port->output.wire_wanted = false;
		wanted |= port->output.wire_taken && !midi_output_idle(&port->output);
	}
	ports->at[out->selected]->output.wire_wanted = wanted;
}
