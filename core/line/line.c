// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/line.h"
#include "core/line/link_session.h"

/*
 * The most bytes that are taken in one stretch with interrupts off. They cost more on a link,
 * where each frame from the board can make us send frames in return.
 */
#define RECEIVE_UART_MAX	256
#define RECEIVE_LINK_MAX	64

static void init(struct midi_line *line, const struct midi_tty_ops *ops, struct midi_ports *ports,
		 enum midi_line_mode mode)
{
	line->mode = mode;
	line->tty.ops = ops;
	line->ports = ports;
}

void midi_line_init_uart(struct midi_line *line, const struct midi_tty_ops *ops,
			 struct midi_ports *ports, enum midi_line_mode mode, u32 baud)
{
	init(line, ops, ports, mode);
	line->tty.baud = baud;
	paced_uart_init(&line->uart, &line->tty, ports, mode == MIDI_LINE_DIN ? MIDI_BAUD : baud);
}

void midi_line_init_link(struct midi_line *line, const struct midi_tty_ops *ops,
			 struct midi_ports *ports, u8 speeds)
{
	init(line, ops, ports, MIDI_LINE_LINK);
	link_session_init(&line->link, &line->tty, ports, speeds);
}

size_t midi_line_receive(struct midi_line *line, const u8 *bytes, size_t length, u64 now_ns)
{
	size_t i;

	if (line->mode == MIDI_LINE_LINK) {
		for (i = 0; i < length && i < RECEIVE_LINK_MAX; i++)
			link_session_receive(&line->link, bytes[i], now_ns);
		return i;
	}
	if (length > RECEIVE_UART_MAX)
		length = RECEIVE_UART_MAX;
	port_select_receive(&line->uart.select_in, line->ports, bytes, length, now_ns);
	return length;
}

void midi_line_receive_error(struct midi_line *line, enum midi_line_error error, u64 now_ns)
{
	struct midi_port *port;

	/* On a link, the frame's CRC will fail, and the error is counted and repaired then. */
	if (line->mode == MIDI_LINE_LINK)
		return;
	port = port_select_damage(&line->uart.select_in, line->ports);
	if (error == MIDI_ERROR_FRAMING)
		port->counters.framing_errors++;
	else if (error == MIDI_ERROR_BREAK)
		port->counters.breaks++;
	else
		port->counters.overruns++;
	midi_input_break(&port->input, now_ns);
}

static u64 run_line(struct midi_line *line, u64 now_ns)
{
	if (!line || line->paused)
		return MIDI_NEVER;
	if (line->mode == MIDI_LINE_LINK)
		return link_session_run(&line->link, now_ns);
	return paced_uart_run(&line->uart, now_ns);
}

/*
 * When MIDI IN's active sensing counts as lost. That is never while we are not listening,
 * since the silence then says nothing about the instrument.
 */
static u64 sensing_lost_ns(struct midi_line *line, const struct midi_port *port, u64 now_ns)
{
	if (!line || port->output.finishing)
		return MIDI_NEVER;
	return midi_tty_silent_at_ns(&line->tty, midi_input_sensing_due_ns(&port->input), now_ns);
}

u64 midi_run(struct midi_ports *ports, struct midi_line *line, u64 now_ns)
{
	struct midi_port *port;
	u64 deadline_ns;

	/* The inputs come first, since what they deliver can go to any output too. */
	midi_for_each_port(port, ports) {
		if (now_ns >= sensing_lost_ns(line, port, now_ns))
			midi_input_lose_sensing(&port->input, now_ns);
		midi_input_run(&port->input, now_ns);
	}
	midi_for_each_port(port, ports)
		midi_port_begin_run(port, now_ns);
	deadline_ns = run_line(line, now_ns);
	midi_for_each_port(port, ports) {
		deadline_ns = midi_earlier(deadline_ns, sensing_lost_ns(line, port, now_ns));
		deadline_ns = midi_earlier(deadline_ns, midi_port_end_run(port, now_ns));
	}
	return midi_later(deadline_ns, now_ns + 1);
}

void midi_line_finish(struct midi_line *line, u64 now_ns)
{
	struct midi_port *port;

	midi_for_each_port(port, line->ports) {
		midi_port_finish(port);
		/*
		 * A board ends its notes itself, at our BYE. We could not send it note offs
		 * reliably, since a tty that is closing no longer delivers its acknowledgments.
		 */
		if (line->mode != MIDI_LINE_LINK)
			midi_notes_end_all(&port->output.pool.notes);
	}
	if (line->mode == MIDI_LINE_LINK)
		link_session_close(&line->link, now_ns);
}

void midi_line_pause(struct midi_line *line)
{
	line->paused = true;
}

void midi_line_resume(struct midi_line *line, u64 now_ns)
{
	struct midi_port *port;

	line->paused = false;
	midi_for_each_port(port, line->ports)
		midi_port_resume(port, now_ns);
	if (line->mode == MIDI_LINE_LINK)
		link_session_reopen(&line->link);
	else if (line->uart.may_reset)
		paced_uart_await_sketch(&line->uart, now_ns);
}

void midi_line_lose(struct midi_line *line, u64 now_ns)
{
	struct midi_port *port;

	midi_for_each_port(port, line->ports) {
		/*
		 * A board confirms each byte that it has played. On a UART we only estimate that,
		 * so the latest note offs may never have gone out.
		 */
		if (line->mode != MIDI_LINE_LINK && !port->output.finishing)
			midi_notes_doubt_ends(&port->output.pool.notes, now_ns);
		midi_port_lose_line(port, now_ns);
	}
}
