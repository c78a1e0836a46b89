// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/line.h"
#include "core/line/link_session.h"

/* A link takes fewer at once, since each frame from the board can ask for frames in return. */
#define RECEIVE_UART_MAX	256
#define RECEIVE_LINK_MAX	64

static void init(struct midi_line *line, const struct midi_tty_ops *ops, struct midi_port *port,
		 enum midi_line_mode mode)
{
	line->mode = mode;
	line->tty.ops = ops;
	line->port = port;
}

void midi_line_init_uart(struct midi_line *line, const struct midi_tty_ops *ops,
			 struct midi_port *port, enum midi_line_mode mode, u32 baud)
{
	init(line, ops, port, mode);
	line->tty.baud = baud;
	paced_uart_init(&line->uart, &line->tty, port, mode == MIDI_LINE_DIN ? MIDI_BAUD : baud);
}

void midi_line_init_link(struct midi_line *line, const struct midi_tty_ops *ops,
			 struct midi_port *port, u8 speeds)
{
	init(line, ops, port, MIDI_LINE_LINK);
	link_session_init(&line->link, &line->tty, port, speeds);
}

size_t midi_line_receive(struct midi_line *line, const u8 *bytes, size_t length, u64 now_ns)
{
	size_t i;

	if (line->mode == MIDI_LINE_LINK)
		for (i = 0; i < length && i < RECEIVE_LINK_MAX; i++)
			link_session_receive(&line->link, bytes[i], now_ns);
	else
		for (i = 0; i < length && i < RECEIVE_UART_MAX; i++)
			midi_input_byte(&line->port->input, bytes[i], 0, now_ns);
	return i;
}

void midi_line_receive_error(struct midi_line *line, enum midi_line_error error, u64 now_ns)
{
	struct midi_counters *counters = &line->port->counters;

	/* On a link it spoils a frame, and is counted and mended as that. */
	if (line->mode == MIDI_LINE_LINK)
		return;
	if (error == MIDI_ERROR_FRAMING)
		counters->framing_errors++;
	else if (error == MIDI_ERROR_BREAK)
		counters->breaks++;
	else
		counters->overruns++;
	midi_input_break(&line->port->input, now_ns);
}

static u64 run_line(struct midi_line *line, u64 now_ns)
{
	if (!line || line->paused)
		return MIDI_NEVER;
	if (line->mode == MIDI_LINE_LINK)
		return link_session_run(&line->link, now_ns);
	return paced_uart_run(&line->uart, now_ns);
}

/* When the sender on MIDI IN counts as gone. A line that has stopped cannot tell. */
static u64 sensing_lost_ns(struct midi_line *line, u64 now_ns)
{
	if (!line || line->port->output.finishing)
		return MIDI_NEVER;
	return midi_tty_silent_at_ns(&line->tty, midi_input_sensing_due_ns(&line->port->input),
				     now_ns);
}

u64 midi_run(struct midi_port *port, struct midi_line *line, u64 now_ns)
{
	u64 deadline_ns;

	if (now_ns >= sensing_lost_ns(line, now_ns))
		midi_input_lose_sensing(&port->input, now_ns);
	midi_port_begin_run(port, now_ns);
	deadline_ns = run_line(line, now_ns);
	deadline_ns = midi_earlier(deadline_ns, sensing_lost_ns(line, now_ns));
	deadline_ns = midi_earlier(deadline_ns, midi_port_end_run(port, now_ns));
	return midi_later(deadline_ns, now_ns + 1);
}

void midi_line_finish(struct midi_line *line, u64 now_ns)
{
	midi_port_finish(line->port);
	/* The board ends its notes itself: a closing tty no longer brings its answers. */
	if (line->mode == MIDI_LINE_LINK)
		link_session_close(&line->link, now_ns);
	else
		midi_notes_end_all(&line->port->output.pool.notes);
}

void midi_line_pause(struct midi_line *line)
{
	line->paused = true;
}

void midi_line_resume(struct midi_line *line, u64 now_ns)
{
	line->paused = false;
	midi_port_resume(line->port, now_ns);
	if (line->mode == MIDI_LINE_LINK)
		link_session_reopen(&line->link);
	else if (line->uart.may_reset)
		paced_uart_await_sketch(&line->uart, now_ns);
}

void midi_line_lose(struct midi_line *line, u64 now_ns)
{
	struct midi_output *output = &line->port->output;

	/* A board confirms what it has played. For a UART we only reckon that. */
	if (line->mode != MIDI_LINE_LINK && !output->finishing)
		midi_notes_doubt_ends(&output->pool.notes, now_ns);
	midi_port_lose_line(line->port, now_ns);
}
