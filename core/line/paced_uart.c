// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/paced_uart.h"

#define BITS_A_BYTE	10
#define MESSAGE_MAX	3
/* In @owners, this marks the bytes of an F5 nn, which belong to no port. */
#define NO_PORT		MIDI_PORTS_MAX

static void set_connected(struct paced_uart *uart, bool connected, u64 since_ns)
{
	struct midi_port *port;

	midi_for_each_port(port, uart->ports)
		midi_port_set_connected(port, connected, since_ns);
}

void paced_uart_init(struct paced_uart *uart, struct midi_tty *tty, struct midi_ports *ports,
		     u32 wire_baud)
{
	uart->tty = tty;
	uart->ports = ports;
	set_connected(uart, true, 0);
	uart->byte_ns = div64_s64(MIDI_MS(1000) * BITS_A_BYTE + wire_baud - 1, wire_baud);
	uart->ahead = (u32)UART_AHEAD_NS / uart->byte_ns;
	if (uart->ahead < MESSAGE_MAX)
		uart->ahead = MESSAGE_MAX;
	if (uart->ahead > PACED_UART_AHEAD_MAX)
		uart->ahead = PACED_UART_AHEAD_MAX;
}

void paced_uart_await_sketch(struct paced_uart *uart, u64 now_ns)
{
	struct midi_port *port;

	uart->held_until_ns = now_ns + UART_BOOT_LOADER_NS;
	/*
	 * After a replug, programs are in the middle of their music. Notes that waited for the boot
	 * loader would be played seconds late, so treat that wait as part of the unplug.
	 */
	midi_for_each_port(port, uart->ports)
		if (port->counters.unplugs && !uart->may_reset)
			midi_port_lose_line(port, now_ns);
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

static void add_owner(struct paced_uart *uart, u8 number, u32 count)
{
	uart->on_way[number] += count;
	while (count--)
		uart->owners[(uart->first_owner + uart->owner_count++) % sizeof(uart->owners)] = number;
}

/* Tells the ports that all but the last @on_way bytes have been played. */
static void report_played(struct paced_uart *uart, u32 on_way)
{
	struct midi_port *port;

	for (; uart->owner_count > on_way; uart->owner_count--)
		uart->on_way[uart->owners[uart->first_owner++ % sizeof(uart->owners)]]--;
	midi_for_each_port(port, uart->ports) {
		struct midi_output *output = &port->output;
		u32 unreported = output->sent[MIDI_LANE_DATA] - output->played[MIDI_LANE_DATA];

		/* The port's count can be below ours, if it has given bytes up as lost. */
		if (unreported > uart->on_way[port->number])
			midi_output_played(output, MIDI_LANE_DATA,
					   unreported - uart->on_way[port->number]);
	}
}

/*
 * Returns how many bytes have yet to be played. We have two estimates, one from the time that
 * they take on the wire and one from the tty's backlog, and trust the higher.
 */
static u32 follow_wire(struct paced_uart *uart, u64 now_ns)
{
	u32 backlog = uart->tty->ops->backlog(uart->tty), on_way = 0;

	if (uart->wire_free_ns > now_ns)
		on_way = ((u32)(uart->wire_free_ns - now_ns) + uart->byte_ns - 1) / uart->byte_ns;
	on_way += uart->unwritten_length;
	backlog += uart->unwritten_length;
	/* cdc-acm reports over a kilobyte for each write, so believe no more than we have sent. */
	if (on_way < backlog && on_way < uart->owner_count)
		on_way = backlog < uart->owner_count ? backlog : uart->owner_count;
	report_played(uart, on_way);

	if (!backlog || backlog < uart->backlog || !uart->backlog)
		uart->moved_ns = now_ns;
	uart->backlog = backlog;
	set_connected(uart, now_ns - uart->moved_ns < UART_STUCK_NS, uart->moved_ns);
	return on_way;
}

/*
 * Pulls whole messages, and so never puts a clock inside one. A simple sketch that reads three
 * bytes at a time would be thrown out of step by that.
 */
static u32 fill(struct paced_uart *uart, u32 on_way, u64 now_ns)
{
	struct port_select_unit unit;

	port_select_begin(&uart->select_out);
	while (on_way < uart->ahead &&
	       port_select_pull(&uart->select_out, uart->ports, uart->ahead - on_way, now_ns, &unit)) {
		add_owner(uart, NO_PORT, unit.select_length);
		add_owner(uart, unit.port->number, unit.length - unit.select_length);
		memcpy(uart->unwritten + uart->unwritten_length, unit.bytes, unit.length);
		uart->unwritten_length += unit.length;
		uart->backlog += unit.length;
		on_way += unit.length;
	}
	port_select_end(&uart->select_out, uart->ports);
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
	if (!uart->ports->at[0]->connected)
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
