/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A line is a tty and what runs on it: a paced UART, which carries plain MIDI, or
 * a link to a board. It serves the ports of one interface, and
 * is the top of core/.
 *
 * The owner passes in bytes and the time, all under one lock. It calls midi_run()
 * after any other call or change, and again at the deadline that this returned.
 */
#ifndef DINMIDI_CORE_LINE_LINE_H
#define DINMIDI_CORE_LINE_LINE_H

#include "core/line/link.h"
#include "core/line/link_steady.h"
#include "core/line/paced_uart.h"

enum midi_line_mode {
	MIDI_LINE_LINK = 1,
	MIDI_LINE_DIN,
	MIDI_LINE_SERIAL,
};

/* What a tty can say of a byte that it did not receive whole. */
enum midi_line_error {
	MIDI_ERROR_FRAMING,
	MIDI_ERROR_BREAK,
	MIDI_ERROR_OVERRUN,
};

struct midi_line {
	enum midi_line_mode mode;
	struct midi_tty tty;
	struct midi_ports *ports;
	bool paused;
	union {
		struct paced_uart uart;
		struct link link;
	};
};

/*
 * Whether running status is on by default. It is off in serial mode, because a simple Arduino
 * sketch may expect every message to have three bytes.
 */
static inline bool midi_line_suits_running_status(enum midi_line_mode mode)
{
	return mode != MIDI_LINE_SERIAL;
}

/* @line must be all zero. The tty runs at @baud, which is at least PACED_UART_BAUD_MIN. */
void midi_line_init_uart(struct midi_line *line, const struct midi_tty_ops *ops,
			 struct midi_ports *ports, enum midi_line_mode mode, u32 baud);
/* The tty runs at 38400 baud, and can make the enum link_speed whose bits are in @speeds. */
void midi_line_init_link(struct midi_line *line, const struct midi_tty_ops *ops,
			 struct midi_ports *ports, u8 speeds);

/*
 * Takes only as many bytes as may be handled in one stretch with interrupts off, and returns
 * that number. Before giving it more, call midi_run() until midi_ports_input_is_behind() is
 * false.
 */
size_t midi_line_receive(struct midi_line *line, const u8 *bytes, size_t length, u64 now_ns);
/* Call this in place of midi_line_receive() for a byte that the tty has flagged as bad. */
void midi_line_receive_error(struct midi_line *line, enum midi_line_error error, u64 now_ns);

/*
 * Does what is due, or a bounded part of it, and returns a deadline after @now_ns,
 * or MIDI_NEVER. @line is NULL for ports that have none.
 */
u64 midi_run(struct midi_ports *ports, struct midi_line *line, u64 now_ns);

/*
 * Before an orderly detach or a suspend: discards what is written, and ends the
 * notes on MIDI OUT. It is over when each output is idle or not connected.
 */
void midi_line_finish(struct midi_line *line, u64 now_ns);
/* After that, for a suspend: the line no longer uses its tty. */
void midi_line_pause(struct midi_line *line);
/* Undoes both. */
void midi_line_resume(struct midi_line *line, u64 now_ns);
/* The tty is gone. From now on the ports run with no line, or with another. */
void midi_line_lose(struct midi_line *line, u64 now_ns);

/* How long the wire takes for a byte. */
static inline u32 midi_line_byte_ns(const struct midi_line *line)
{
	return line->mode == MIDI_LINE_LINK ? MIDI_US(MIDI_BYTE_US) : line->uart.byte_ns;
}

/* How much longer the line will hold all output back for a boot loader. */
static inline u64 midi_line_held_for_ns(const struct midi_line *line, u64 now_ns)
{
	return line->mode == MIDI_LINE_LINK ? 0 : midi_later(line->uart.held_until_ns, now_ns) - now_ns;
}

/* How many ports the interface has said that it has. The owner should add those that it lacks. */
static inline u8 midi_line_ports_offered(const struct midi_line *line)
{
	if (line->mode != MIDI_LINE_LINK)
		return 0;
	return line->link.board.ports < LINK_PORTS_MAX ? line->link.board.ports : LINK_PORTS_MAX;
}

/* Whether the port's messages are being timed by the board's clock. */
static inline bool midi_line_is_steady(const struct midi_line *line, const struct midi_port *port)
{
	return line->mode == MIDI_LINE_LINK && port->number < line->link.port_count &&
	       link_port_is_steady(&line->link, &line->link.port[port->number]);
}

struct midi_steady_delays {
	u32 out_us, in_us;
};

/* For a port that is steady: the delays that are in force. */
static inline struct midi_steady_delays midi_line_steady_delays(const struct midi_line *line,
								const struct midi_port *port)
{
	return (struct midi_steady_delays){
		.out_us = link_steady_delay_us(port, &line->link.steady.out),
		.in_us = link_steady_delay_us(port, &line->link.steady.in),
	};
}

#endif
