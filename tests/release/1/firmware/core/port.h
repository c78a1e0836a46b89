/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One MIDI IN and one MIDI OUT on a serial line: all of the driver that needs no
 * kernel. Its owner passes in bytes and the time, under one lock, and calls
 * midi_port_run() after any other call or change, and at the deadline that it
 * returned.
 */
#ifndef DINMIDI_CORE_PORT_H
#define DINMIDI_CORE_PORT_H

#include "core/input.h"
#include "core/link_host.h"
#include "core/output.h"
#include "core/timeouts.h"
#include "core/uart.h"

/* The slowest serial line that a port can pace. */
#define MIDI_PORT_BAUD_MIN 50

enum midi_port_mode {
	MIDI_PORT_LINK = 1,
	MIDI_PORT_DIN,
	MIDI_PORT_SERIAL,
};

enum midi_line_error {
	MIDI_LINE_FRAMING,
	MIDI_LINE_BREAK,
	MIDI_LINE_OVERRUN,
};

/*
 * All are needed. None may call back into the port, except that deliver() may
 * call midi_writer_append() and midi_writer_break().
 */
struct midi_port_ops {
	/* Gives bytes to the tty, and returns how many it took. */
	u32 (*write)(struct midi_port *port, const u8 *bytes, u32 length);
	/* The bytes that the tty still holds, as far as it can tell. */
	u32 (*backlog)(struct midi_port *port);
	/* Changes a link's speed, now or soon. */
	void (*set_speed)(struct midi_port *port, u32 baud);
	/* From MIDI IN: one whole message with its status, or a piece of one SysEx. */
	void (*deliver)(struct midi_port *port, const u8 *bytes, u32 length);
	/* A copy of what goes to MIDI OUT. */
	void (*sent)(struct midi_port *port, const struct midi_message *message, u64 now_ns);
	void (*free_block)(struct midi_port *port, struct midi_block *block);
	void (*free_writer)(struct midi_port *port, struct midi_writer *writer);
};

struct midi_settings {
	bool send_sensing;
	bool pass_sensing;
	bool watch_sensing;
	bool running_status;
	bool steady;
	u32 steady_delay_us;
};

/* Documentation/driver.md says what each one counts. */
struct midi_counters {
	u64 in_bytes, out_bytes;
	u64 framing_errors, breaks, overruns;
	u64 reader_drops, sensing_losses;
	u64 out_lost, out_refused, out_dropped, sysex_cut;
	u64 link_errors, link_overruns, resends, link_losses, late;
};

struct midi_port {
	const struct midi_port_ops *ops;
	enum midi_port_mode mode;
	u32 baud;			/* the tty's */
	struct midi_settings settings;	/* the owner may change these, and output.panic */
	struct midi_counters counters;

	bool connected;			/* the board answers, or the tty takes bytes */
	u64 outage_ns;			/* if not, when output starts to be discarded */
	bool discarding;
	bool finishing;
	bool unplugged;

	struct midi_input input;
	struct midi_output output;
	struct midi_uart uart;
	struct link_host link;
};

/* @port must be all zero. The tty runs at @baud, which is at least MIDI_PORT_BAUD_MIN. */
void midi_port_init_uart(struct midi_port *port, const struct midi_port_ops *ops,
			 enum midi_port_mode mode, u32 baud);
/* The tty runs at 38400 baud, and can make the enum link_speed whose bits are in @speeds. */
void midi_port_init_link(struct midi_port *port, const struct midi_port_ops *ops, u8 speeds,
			 u64 now_ns);

void midi_port_receive(struct midi_port *port, const u8 *bytes, size_t length, u64 now_ns);
/* In place of a byte that the tty flagged. */
void midi_port_receive_error(struct midi_port *port, enum midi_line_error error);

/* Does what is due, and returns a deadline after @now_ns, or MIDI_NEVER. */
u64 midi_port_run(struct midi_port *port, u64 now_ns);

/*
 * Before an orderly detach or a suspend: discards what is written, and ends the
 * notes on MIDI OUT. It is over when the output is idle or not connected.
 */
void midi_port_finish(struct midi_port *port, u64 now_ns);
/* Undoes that, on a port that is not unplugged. */
void midi_port_resume(struct midi_port *port, u64 now_ns);
/* The tty is gone, and is not used again. Ends the notes from MIDI IN. */
void midi_port_unplug(struct midi_port *port, u64 now_ns);

/* For the transports: @since_ns is when an outage began. */
void midi_port_set_connected(struct midi_port *port, bool connected, u64 since_ns);

/* Whether messages are being timed by the board's clock. */
static inline bool midi_port_steady(const struct midi_port *port)
{
	return port->settings.steady && port->link.clock.locked &&
	       (port->link.out.options & LINK_OPTION_STEADY);
}

#endif
