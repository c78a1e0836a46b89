/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Packets of the daemon's socket, as Documentation/internals/socket.md gives them. None of the product's
 * code is used here, so a change to that code cannot change what the tests expect.
 *
 * A transcript is a text file with a packet on each line, in hex. A request's line starts with
 * '>', and the lines of its replies follow it and start with '<'. Spaces set the fields apart.
 *
 * Every function ends the program if it fails.
 */
#ifndef TESTS_RELEASE_PACKET_H
#define TESTS_RELEASE_PACKET_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* The tools' own exit code, which no command has. */
#define TOOL_FAILED 125

enum {
	TYPE_DONE = 1,
	TYPE_ERROR = 2,
	TYPE_STATUS = 16,
	TYPE_DEVICE = 17,
	TYPE_SET = 21,
	TYPE_JOB_STATUS = 33,
	TYPE_JOB_DATA = 34,
};

struct raw_packet {
	size_t size;
	uint8_t bytes[4096];
};

struct raw_field {
	unsigned int tag;
	size_t length;
	const uint8_t *value;
};

unsigned int raw_version(const struct raw_packet *packet);
unsigned int raw_type(const struct raw_packet *packet);
/* Whether no further reply follows this one. */
bool raw_is_last(const struct raw_packet *packet);
/* Steps from a zeroed @field to the first, and so on. Returns false after the last. */
bool raw_next_field(const struct raw_packet *packet, struct raw_field *field);

/* Returns false if the other end has closed the connection. */
bool raw_receive(int fd, struct raw_packet *packet);
void raw_send(int fd, const struct raw_packet *packet);

FILE *open_or_end(const char *path, const char *mode);
void put_hex(FILE *out, const uint8_t *bytes, size_t length);
/* Returns the line's first character, or 0 at the end of the file. */
char transcript_read(FILE *transcript, struct raw_packet *packet);
void transcript_write(FILE *transcript, char direction, const struct raw_packet *packet);

#endif
