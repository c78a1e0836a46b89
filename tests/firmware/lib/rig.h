/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The driver's core and a simulated board, joined by a serial line, in simulated
 * time. The line is a plain cable unless another is plugged in.
 */
#ifndef TESTS_FIRMWARE_LIB_RIG_H
#define TESTS_FIRMWARE_LIB_RIG_H

#include "core/line/link_out.h"
#include "sim/board.h"
#include "tests/firmware/lib/trace.h"
#include "tests/lib/computer.h"

struct rig;

/*
 * All that lies between the port and the board's UART. It passes bytes on with
 * sim_link_write() at rig_baud(), and with rig_receive().
 */
struct rig_line {
	/* As in struct midi_tty_ops. */
	u32 (*write)(struct rig *rig, const u8 *bytes, u32 length);
	u32 (*backlog)(struct rig *rig);
	/* The board's UART has sent a byte. sim_link_heard() tells what another makes of it. */
	void (*from_board)(struct rig *rig, u8 byte, u32 baud);
	/* Optional. Called after each of those, and at the time that it returned last. */
	u64 (*run)(struct rig *rig, u64 now_ns);
	/* Optional. When the computer really wakes for a deadline of the port's. */
	u64 (*wake)(struct rig *rig, u64 deadline_ns);
};

extern const struct rig_line rig_cable;

struct rig {
	/* Set these before rig_start(). Only config.board is needed. */
	struct sim_config config;	/* the rig takes context, link_byte and port_byte */
	const struct rig_line *line;
	void *line_context;
	u8 ports;			/* that the card has at first; 0 for as many as the board */
	u8 speeds;			/* that the tty can make; 0 for all */

	/* These may be changed at any time. */
	bool unplugged;			/* no byte passes the line, and the port stands still */
	bool deaf;			/* none passes it from the board */
	union {
		struct trace outs[SIM_PORTS_MAX];	/* from MIDI OUT, with the start bit's time */
		struct trace out;			/* that of port 0 */
	};
	union {
		struct trace ins[SIM_PORTS_MAX];	/* what readers got, and when */
		struct trace in;
	};

	struct sim *sim;
	struct computer computer;
	u64 deadline_ns, wake_ns;
	bool line_stirred;
};

/* Powers the board up and opens the port. @rig is zero but for its first fields. */
void rig_start(struct rig *rig);
/* That, and runs until the link is up. Returns false if it never comes. */
bool rig_connect(struct rig *rig);
void rig_free(struct rig *rig);

static inline u64 rig_now(const struct rig *rig)
{
	return sim_now(rig->sim);
}

static inline struct link *rig_link(struct rig *rig)
{
	return &rig->computer.line.link;
}

static inline struct midi_port *rig_port(struct rig *rig, u8 number)
{
	return rig->computer.ports.at[number];
}

/* The speed of the computer's tty. */
static inline u32 rig_baud(const struct rig *rig)
{
	return rig->computer.line.tty.baud;
}

void rig_run(struct rig *rig, u64 ns);
/* Runs until @condition holds, for at most @limit_ns, and returns whether it does. */
#define rig_wait(rig, condition, limit_ns) ({				\
	u64 give_up_ns = rig_now(rig) + (limit_ns);			\
	bool holds;							\
									\
	while (!(holds = (condition)) && rig_now(rig) < give_up_ns)	\
		rig_run(rig, 100 * SIM_US);				\
	holds;								\
})

/* Lets the port act, as it must after a change of its settings. */
void rig_poke(struct rig *rig);
/* Bytes from the tty reach the port now. */
void rig_receive(struct rig *rig, const u8 *bytes, size_t length);

/* A program writes now. */
void rig_write(struct rig *rig, unsigned int writer, const u8 *bytes, size_t length);
void rig_write_hex(struct rig *rig, const char *hex);
/* The same for any port, which has writers of its own from 0 to 15. */
void rig_port_write(struct rig *rig, u8 port, unsigned int writer, const u8 *bytes, size_t length);
void rig_port_write_hex(struct rig *rig, u8 port, const char *hex);
/* Runs until all that was written has left every MIDI OUT, as the ports see it. */
bool rig_drain(struct rig *rig, u64 limit_ns);

/* Sends to MIDI IN without a gap, and runs until the last byte is queued. */
void rig_send_in(struct rig *rig, const u8 *bytes, size_t length);
void rig_send_in_hex(struct rig *rig, const char *hex);
void rig_port_send_in_hex(struct rig *rig, u8 port, const char *hex);

/* Turns steady mode on for every port, and runs until it holds. A delay of 0 is automatic. */
bool rig_make_steady(struct rig *rig, u32 delay_us);

/* Each is the longest delay less the shortest. */
struct rig_delays {
	u64 out_jitter_us, in_jitter_us;
};

/* Sends @count clocks each way, at every phase of a millisecond. A lost one counts as 1 s late. */
struct rig_delays rig_clock_delays(struct rig *rig, unsigned int count);

/* Returns the result, or -1 if none came. The reply's data is in rig_link()->command. */
int rig_command(struct rig *rig, u8 code, const void *data, u8 length);

#endif
