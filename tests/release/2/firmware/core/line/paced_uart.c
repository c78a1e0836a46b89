// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/paced_uart.h"

#define BITS_A_BYTE	10
#define MESSAGE_MAX	3

void paced_uart_init(struct paced_uart *uart, struct midi_tty *tty, struct midi_port *port,
		     u32 wire_baud)
{
	uart->tty = tty;
	uart->port = port;
	midi_port_set_connected(port, true, 0);
	uart->byte_ns = div64_s64(MIDI_MS(1000) * BITS_A_BYTE + wire_baud - 1, wire_baud);
	uart->ahead = (u32)UART_AHEAD_NS / uart->byte_ns;
	if (uart->ahead < MESSAGE_MAX)
		uart->ahead = MESSAGE_MAX;
	if (uart->ahead > PACED_UART_AHEAD_MAX)
		uart->ahead = PACED_UART_AHEAD_MAX;
}

void paced_uart_await_sketch(struct paced_uart *uart, u64 now_ns)
{
	uart->held_until_ns = now_ns + UART_BOOT_LOADER_NS;
	/* After a replug, programs are in the middle of their music, and it would come late. */
	if (uart->port->counters.unplugs && !uart->may_reset)
		midi_port_lose_line(uart->port, now_ns);
	uart->may_reset = true;
}

static void write_out(struct paced_uart *uart, u64 now_ns)
{
	u32 written;

	if (!uart->unwritten_length)
		return;
	written = uart->tty->ops->write(uart->tty, uart->unwritten, uart->unwritten_length);
	uart->unwritten_length -= written;
	memmove(uart->unwritten, uart->unwritten + written, uart->unwritten_length);
	if (uart->wire_free_ns < now_ns)
		uart->wire_free_ns = now_ns;
	uart->wire_free_ns += (u64)written * uart->byte_ns;
}

/* Returns the bytes still on their way: by the clock or by the tty, whichever says more. */
static u32 follow_wire(struct paced_uart *uart, u64 now_ns)
{
	struct midi_output *output = &uart->port->output;
	u32 backlog = uart->tty->ops->backlog(uart->tty), on_way = 0;
	u32 unreported = output->sent[MIDI_LANE_DATA] - output->played[MIDI_LANE_DATA];

	if (uart->wire_free_ns > now_ns)
		on_way = ((u32)(uart->wire_free_ns - now_ns) + uart->byte_ns - 1) / uart->byte_ns;
	on_way += uart->unwritten_length;
	backlog += uart->unwritten_length;
	/* cdc-acm reports over a kilobyte for each write that is under way. */
	if (on_way < backlog && on_way < unreported)
		on_way = backlog < unreported ? backlog : unreported;
	if (on_way < unreported)
		midi_output_played(output, MIDI_LANE_DATA, unreported - on_way);

	if (!backlog || backlog < uart->backlog || !uart->backlog)
		uart->moved_ns = now_ns;
	uart->backlog = backlog;
	midi_port_set_connected(uart->port, now_ns - uart->moved_ns < UART_STUCK_NS,
				uart->moved_ns);
	return on_way;
}

/* Whole messages only: a sketch that reads three bytes at a time gets no clock among them. */
static u32 fill(struct paced_uart *uart, u32 on_way, u64 now_ns)
{
	struct midi_output *output = &uart->port->output;
	struct midi_unit unit;

	while (on_way < uart->ahead &&
	       (midi_output_pull_realtime(output, MIDI_LANE_DATA, now_ns, &unit) ||
		midi_output_pull(output, uart->ahead - on_way, now_ns, &unit))) {
		memcpy(uart->unwritten + uart->unwritten_length, unit.bytes, unit.length);
		uart->unwritten_length += unit.length;
		uart->backlog += unit.length;
		on_way += unit.length;
	}
	return on_way;
}

u64 paced_uart_run(struct paced_uart *uart, u64 now_ns)
{
	u64 half_ns = (u64)(uart->ahead / 2) * uart->byte_ns;
	u32 on_way;

	if (now_ns < uart->held_until_ns)
		return uart->held_until_ns;
	write_out(uart, now_ns);
	on_way = follow_wire(uart, now_ns);
	if (!uart->port->connected)
		return now_ns + UART_RETRY_NS;
	on_way = fill(uart, on_way, now_ns);
	write_out(uart, now_ns);

	if (!on_way)
		return MIDI_NEVER;
	/* Top up when half is left, so that the wire stays busy though we wake late. */
	if (uart->wire_free_ns > now_ns + half_ns)
		return uart->wire_free_ns - half_ns;
	return uart->wire_free_ns > now_ns ? uart->wire_free_ns : now_ns + half_ns;
}
