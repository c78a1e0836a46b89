/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Output through a plain UART. A tty cannot say when a byte leaves, and many
 * have a deep buffer that a clock could not pass, so we pace it ourselves.
 */
#ifndef DINMIDI_CORE_LINE_PACED_UART_H
#define DINMIDI_CORE_LINE_PACED_UART_H

#include "core/line/port_select.h"
#include "core/line/tty.h"

#define PACED_UART_BAUD_MIN	50
#define PACED_UART_AHEAD_MAX	256

struct paced_uart {
	struct midi_tty *tty;
	struct midi_ports *ports;
	u32 byte_ns;
	u32 ahead;			/* the most bytes on their way at once */
	u64 wire_free_ns;		/* when the last byte written will have been played */
	u8 unwritten[PACED_UART_AHEAD_MAX + PORT_SELECT_EXCESS];
	u32 unwritten_length;
	u32 backlog;			/* bytes that we and the tty held at the last run */
	u64 moved_ns;			/* when that last fell, or was zero */
	bool may_reset;			/* see paced_uart_await_sketch() */
	u64 held_until_ns;

	/* A ring with the port of each byte that is on its way, and each port's sum. */
	u8 owners[2 * PACED_UART_AHEAD_MAX];
	u32 first_owner, owner_count;
	u32 on_way[MIDI_PORTS_MAX + 1];

	struct port_select_in select_in;
	struct port_select_out select_out;
};

void paced_uart_init(struct paced_uart *uart, struct midi_tty *tty, struct midi_ports *ports,
		     u32 wire_baud);
/*
 * For a tty whose opening may have reset an Arduino. Its boot loader would swallow the first
 * messages, and can mistake some for the command to erase the sketch. So output waits until
 * the sketch has started. After a replug of a card that stays, the port instead counts as
 * unplugged until then, so that old notes are not played late.
 */
void paced_uart_await_sketch(struct paced_uart *uart, u64 now_ns);
/* Returns the next deadline. */
u64 paced_uart_run(struct paced_uart *uart, u64 now_ns);

#endif
