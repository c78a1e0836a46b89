/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Ports and their line, with what the driver would put around them, for the tests that
 * run core/ on the host. The caller brings the tty and the time.
 */
#ifndef TESTS_LIB_COMPUTER_H
#define TESTS_LIB_COMPUTER_H

#include "core/line/line.h"

struct computer;

/* The first two are as in struct midi_tty_ops. The others but deliver() may be NULL. */
struct computer_ops {
	u32 (*write)(struct computer *computer, const u8 *bytes, u32 length);
	u32 (*backlog)(struct computer *computer);
	void (*deliver)(struct computer *computer, const u8 *bytes, u32 length);
	void (*set_speed)(struct computer *computer);
	void (*sent)(struct computer *computer, const struct midi_message *message);
	/* Whether the tty's input is being held up. The tty catches up once it is not. */
	bool (*is_starved)(struct computer *computer);
	/* As deliver(), for the ports after the first. */
	void (*deliver_more)(struct computer *computer, u8 port, const u8 *bytes, u32 length);
};

struct computer {
	const struct computer_ops *ops;
	struct midi_port port;				/* the first */
	struct midi_ports ports;
	struct midi_line line;
	bool catching_up;
	bool unplugged;					/* the port has lost the line */
	/* NULL where none is open. Many ports together allow more writers than one does. */
	struct midi_writer *writers[2 * MIDI_WRITERS_MAX];
	unsigned int live_writers, live_blocks;		/* not yet freed */
};

/* @computer must be all zero. The line of a link has the speeds in @baud_or_speeds. */
void computer_init(struct computer *computer, const struct computer_ops *ops,
		   enum midi_line_mode mode, u32 baud_or_speeds, u64 now_ns);
void computer_free(struct computer *computer);

/* Gives the card more ports, until it has @count. */
void computer_add_ports(struct computer *computer, u8 count, u64 now_ns);

/* One run. Returns its deadline. */
u64 computer_run(struct computer *computer, u64 now_ns);
/* Gives bytes from the tty, and runs until they are handed on. Returns the last deadline. */
u64 computer_receive(struct computer *computer, const u8 *bytes, size_t length, u64 now_ns);

/* A run is needed after each of the rest. */

/* Returns the writer of this number, which it opens on the first port if need be. */
struct midi_writer *computer_writer(struct computer *computer, unsigned int number);
/* As that, and a writer that it opens is for this port. All ports share the numbers. */
struct midi_writer *computer_port_writer(struct computer *computer, u8 port, unsigned int number);
/* A list of blocks of up to @block_max bytes, for midi_writer_append(). */
struct midi_block *computer_blocks(struct computer *computer, const u8 *bytes, size_t length,
				   size_t block_max, u64 now_ns);
void computer_write(struct computer *computer, unsigned int number, const u8 *bytes, size_t length,
		    u64 now_ns);
void computer_close(struct computer *computer, unsigned int number, enum midi_leaving how);
void computer_unplug(struct computer *computer, u64 now_ns);
/* Gives the port a new line, as happens to a card that stays. */
void computer_plug(struct computer *computer, enum midi_line_mode mode, u32 baud_or_speeds);

#endif
