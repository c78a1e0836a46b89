// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/port.h"
#include "core/port/room.h"

void midi_port_init(struct midi_port *port,
		    void (*deliver)(struct midi_input *input, const u8 *bytes, u32 length),
		    const struct midi_output_ops *output_ops, u64 now_ns)
{
	port->settings.watch_sensing = true;
	port->settings.running_status = true;
	port->settings.steady_delay_us = STEADY_DELAY_US;
	port->outage_ns = now_ns + OUTAGE_NS;

	port->input.deliver = deliver;
	port->input.settings = &port->settings;
	port->input.counters = &port->counters;
	port->output.ops = output_ops;
	port->output.settings = &port->settings;
	port->output.pool.counters = &port->counters;
	port->output.pool.writer_bytes_max = MIDI_WRITER_BYTES_MAX;
}

void midi_port_set_connected(struct midi_port *port, bool connected, u64 since_ns)
{
	if (connected)
		port->discarding = false;
	else if (port->connected)
		port->outage_ns = since_ns + OUTAGE_NS;
	port->connected = connected;
}

static void begin_discarding(struct midi_port *port)
{
	if (!port->discarding)
		midi_output_lost(&port->output);
	port->discarding = true;
}

void midi_port_begin_run(struct midi_port *port, u64 now_ns)
{
	/* First, since what it delivers can go to the output too. */
	midi_input_run(&port->input, now_ns);
	if (port->output.finishing)
		midi_output_discard(&port->output);
	midi_output_check_stall(&port->output, now_ns);
}

static u64 run_outage(struct midi_port *port, u64 now_ns)
{
	if (port->connected || port->output.finishing)
		return MIDI_NEVER;
	if (now_ns < port->outage_ns)
		return port->outage_ns;
	begin_discarding(port);
	midi_output_discard(&port->output);
	return MIDI_NEVER;
}

u64 midi_port_end_run(struct midi_port *port, u64 now_ns)
{
	u64 deadline_ns = run_outage(port, now_ns);

	deadline_ns = midi_earlier(deadline_ns, midi_input_deadline_ns(&port->input, now_ns));
	deadline_ns = midi_earlier(deadline_ns, midi_output_pull_due_ns(&port->output, now_ns));
	return midi_earlier(deadline_ns, midi_output_end_run(&port->output, now_ns));
}

void midi_port_finish(struct midi_port *port)
{
	port->output.finishing = true;
}

void midi_port_resume(struct midi_port *port, u64 now_ns)
{
	/* Whatever came meanwhile was not heard. */
	midi_input_release(&port->input, now_ns);
	port->output.finishing = false;
	port->outage_ns = now_ns + OUTAGE_NS;
}

void midi_port_lose_line(struct midi_port *port, u64 now_ns)
{
	midi_input_release(&port->input, now_ns);
	port->connected = false;
	port->output.finishing = false;
	port->outage_ns = now_ns;
	begin_discarding(port);
}
