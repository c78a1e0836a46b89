/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/bytes.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define CHECK(property)									\
	do {										\
		if (!(property)) {							\
			fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #property);	\
			abort();							\
		}									\
	} while (0)

/* The fuzzer's input, as a list of choices. Past its end they are all zero. */
struct script {
	const uint8_t *data;
	size_t size;
};

uint8_t script_byte(struct script *script);
/* Copies 1 to @most bytes, and returns how many. */
size_t script_bytes(struct script *script, uint8_t *out, size_t most);

/*
 * MIDI as a strict receiver takes it, written from the standard and sharing no
 * code with core/. All zero is one that has heard nothing.
 */
struct receiver {
	uint8_t status;
	uint8_t missing;	/* data bytes */
	uint8_t first;
	bool running;		/* @status stays in force */
	bool in_sysex;
	bool sounding[16][128];
};

/* Returns false for a byte that a sender of whole messages, each with its status, never sends. */
bool receiver_take(struct receiver *receiver, uint8_t byte);
bool receiver_is_silent(const struct receiver *receiver);

/* Whether @bytes are whole messages of that kind. */
bool is_valid_midi(const uint8_t *bytes, size_t length);
bool is_printable(const char *text);
bool bytes_are(const struct bytes *bytes, const void *expected, size_t length);

#endif
