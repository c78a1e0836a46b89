/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port of core/ on an ideal serial line, in simulated time. */
#ifndef TESTS_LINE_H
#define TESTS_LINE_H

#include "tests/lib/computer.h"

#define LINE_BYTES_MAX	(1 << 18)

struct line_log {
	u8 bytes[LINE_BYTES_MAX];
	u64 times_ns[LINE_BYTES_MAX];
	size_t length;
};

struct line {
	struct computer computer;
	u64 now_ns, deadline_ns;
	u64 late_ns;		/* how long after each deadline the port is run */
	u64 byte_ns;		/* that the UART really takes */
	bool stuck;		/* the tty takes nothing */
	bool starved;		/* what it receives does not reach us */
	u32 backlog_unit;	/* the least that it reports while it holds anything */
	u32 most_in_tty;
	unsigned int runs;
	struct line_log out;	/* with the time of each stop bit's end */
	struct line_log in;	/* what readers got, and when */
	struct line_log *later_in[MIDI_PORTS_MAX];	/* see line_in() */
};

/* The line of a link has the speeds in @baud_or_speeds. */
struct line *line_new(enum midi_line_mode mode, u32 baud_or_speeds);
void line_free(struct line *line);
void line_run(struct line *line, u64 ns);
/* Runs until the port has no deadline. */
void line_settle(struct line *line);

void line_write_bytes(struct line *line, unsigned int writer, const u8 *bytes, size_t length);
void line_write(struct line *line, unsigned int writer, const char *hex);
/* Writes F0, zeros and, if @whole, F7: @length bytes in all. */
void line_write_sysex(struct line *line, unsigned int writer, size_t length, bool whole);
void line_receive(struct line *line, const char *hex);

/* What the readers of any port got. */
struct line_log *line_in(struct line *line, u8 port);

/* Returns the number of bytes, such as "90 3C 7F" spells, that it put in @bytes. */
size_t line_from_hex(const char *hex, u8 *bytes);
/* Spells a log's first bytes in a static buffer, and empties it. */
const char *line_take(struct line_log *log);
/* The index of the first such byte, or the log's length. */
size_t line_find(const struct line_log *log, u8 byte);

#endif
