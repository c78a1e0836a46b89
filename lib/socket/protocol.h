/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The packets on the daemon's socket, as Documentation/internals/socket.md specifies them.
 * This file and protocol.c do no I/O.
 *
 * A packet is a type and a list of tagged fields. A reader skips tags that it
 * does not know and has a default for those that are missing, so fields can be
 * added within a version. Types and tags are never renumbered.
 */
#ifndef DINMIDI_LIB_SOCKET_PROTOCOL_H
#define DINMIDI_LIB_SOCKET_PROTOCOL_H

#include <stdbool.h>
#include <stdint.h>

#include "util/bytes.h"
#include "util/error.h"

#define PROTOCOL_VERSION	1
#define PACKET_HEADER_SIZE	8
/* Room for the largest dump, and for what describes it. */
#define PACKET_MAX		(65 << 20)
#define PACKET_FIELDS_MAX	1024

enum packet_type {
	/* Each request ends with one of these two. Other packets may come before it. */
	PACKET_DONE = 1,
	PACKET_ERROR = 2,

	PACKET_STATUS = 16,
	PACKET_DEVICE = 17,
	PACKET_ADD = 18,
	PACKET_REMOVE = 19,
	PACKET_RELOAD = 20,
	PACKET_SET = 21,
	PACKET_BORROW = 22,
	PACKET_KEEP_ROUTES = 23,

	PACKET_JOBS_FIRST = 32,
	PACKET_TYPES = 64,
};

/* A tag has its meaning within a packet's type. These are PACKET_ERROR's. */
enum {
	ERROR_FIELD_CODE = 1,
	ERROR_FIELD_TEXT = 2,
};

/* A whole packet that has been checked. It points into the bytes that it came from. */
struct packet {
	unsigned int type;
	const uint8_t *fields;
	size_t length;
};

/* From the first PACKET_HEADER_SIZE bytes, the size of the whole packet. */
int packet_size(const uint8_t *header, size_t *size, struct error *err);
/* Checks that @bytes are exactly one packet. */
int packet_decode(const uint8_t *bytes, size_t size, struct packet *packet, struct error *err);

/* These read the first field with @tag. This one gives NULL and 0 if there is none. */
const uint8_t *packet_bytes(const struct packet *packet, unsigned int tag, size_t *length);
/* Gives @missing if there is no such number. The caller checks the range. */
int64_t packet_number(const struct packet *packet, unsigned int tag, int64_t missing);
/* Returns false if the text is missing, holds a NUL or was cut to fit. @text is ended anyhow. */
bool packet_text(const struct packet *packet, unsigned int tag, char *text, size_t size);
/* Stores the error in a PACKET_ERROR, and returns its code. */
int packet_error(const struct packet *packet, struct error *err);

/* A packet being made. A failure is remembered, and reported by draft_finish(). */
struct draft {
	struct bytes bytes;
	unsigned int field_count;
	bool too_large;
};

void draft_start(struct draft *draft, unsigned int type);
void draft_bytes(struct draft *draft, unsigned int tag, const void *bytes, size_t length);
void draft_number(struct draft *draft, unsigned int tag, int64_t number);
void draft_text(struct draft *draft, unsigned int tag, const char *text);
/* Starts a PACKET_ERROR, to which more fields may be added. */
void draft_error(struct draft *draft, const struct error *error);
/* Makes @draft's bytes a packet. Sending a draft does this and draft_free(). */
int draft_finish(struct draft *draft, struct error *err);
void draft_free(struct draft *draft);

#endif
