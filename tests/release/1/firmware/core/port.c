// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port.h"

static void init(struct midi_port *port, const struct midi_port_ops *ops, enum midi_port_mode mode)
{
	port->ops = ops;
	port->mode = mode;
	port->settings.watch_sensing = true;
	port->settings.running_status = mode != MIDI_PORT_SERIAL;
	port->settings.steady_delay_us = STEADY_DELAY_US;
}

void midi_port_init_uart(struct midi_port *port, const struct midi_port_ops *ops,
			 enum midi_port_mode mode, u32 baud)
{
	init(port, ops, mode);
	port->baud = baud;
	port->connected = true;
	midi_uart_init(port, mode == MIDI_PORT_DIN ? MIDI_BAUD : baud);
}

void midi_port_init_link(struct midi_port *port, const struct midi_port_ops *ops, u8 speeds,
			 u64 now_ns)
{
	init(port, ops, MIDI_PORT_LINK);
	port->outage_ns = now_ns + OUTAGE_NS;
	link_session_init(port, speeds);
}

void midi_port_set_connected(struct midi_port *port, bool connected, u64 since_ns)
{
	if (connected)
		port->discarding = false;
	else if (port->connected)
		port->outage_ns = since_ns + OUTAGE_NS;
	port->connected = connected;
}

void midi_port_receive(struct midi_port *port, const u8 *bytes, size_t length, u64 now_ns)
{
	size_t i;

	if (port->unplugged)
		return;
	for (i = 0; i < length; i++) {
		if (port->mode == MIDI_PORT_LINK)
			link_session_receive(port, bytes[i], now_ns);
		else
			midi_input_byte(port, bytes[i], now_ns);
	}
	midi_input_flush(port);
}

void midi_port_receive_error(struct midi_port *port, enum midi_line_error error)
{
	/* On a link it spoils a frame, and is counted and mended as that. */
	if (port->unplugged || port->mode == MIDI_PORT_LINK)
		return;
	if (error == MIDI_LINE_FRAMING)
		port->counters.framing_errors++;
	else if (error == MIDI_LINE_BREAK)
		port->counters.breaks++;
	else
		port->counters.overruns++;
	midi_input_break(port);
}

static u64 run_outage(struct midi_port *port, u64 now_ns)
{
	if (port->connected)
		return MIDI_NEVER;
	if (now_ns < port->outage_ns)
		return port->outage_ns;
	if (!port->discarding)
		midi_output_lost(port);
	port->discarding = true;
	midi_output_discard(port);
	return MIDI_NEVER;
}

static u64 run_transport(struct midi_port *port, u64 now_ns)
{
	if (port->unplugged)
		return MIDI_NEVER;
	if (port->mode == MIDI_PORT_LINK)
		return link_session_run(port, now_ns);
	return midi_uart_run(port, now_ns);
}

u64 midi_port_run(struct midi_port *port, u64 now_ns)
{
	u64 deadline_ns;

	/* First, since the note offs of a sensing loss can go to the output too. */
	midi_input_run(port, now_ns);
	if (port->finishing)
		midi_output_discard(port);
	midi_output_check_stall(port, now_ns);
	deadline_ns = run_transport(port, now_ns);
	deadline_ns = midi_earlier(deadline_ns, run_outage(port, now_ns));
	deadline_ns = midi_earlier(deadline_ns, midi_input_run(port, now_ns));
	deadline_ns = midi_earlier(deadline_ns, midi_output_settle(port, now_ns));
	return deadline_ns > now_ns ? deadline_ns : now_ns + 1;
}

void midi_port_finish(struct midi_port *port, u64 now_ns)
{
	port->finishing = true;
	/* The board ends its notes itself: a closing tty no longer brings its answers. */
	if (port->mode == MIDI_PORT_LINK)
		link_session_close(port, now_ns);
	else
		port->output.panic = true;
}

void midi_port_resume(struct midi_port *port, u64 now_ns)
{
	/* Whatever came meanwhile was not heard. */
	midi_input_release(port);
	port->finishing = false;
	port->outage_ns = now_ns + OUTAGE_NS;
	if (port->mode == MIDI_PORT_LINK)
		link_session_reopen(port);
}

void midi_port_unplug(struct midi_port *port, u64 now_ns)
{
	link_in_flush(port, now_ns);
	midi_input_release(port);
	if (port->link.command.state == LINK_COMMAND_WAITING)
		port->link.command.state = LINK_COMMAND_FAILED;
	port->unplugged = true;
	port->connected = false;
	port->outage_ns = now_ns;
}
