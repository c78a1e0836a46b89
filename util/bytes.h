/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A buffer that grows, for bytes or for text. */
#ifndef DINMIDI_UTIL_BYTES_H
#define DINMIDI_UTIL_BYTES_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/macros.h"

/*
 * All zero is an empty buffer. Once memory has run out, @failed stays set and
 * nothing more is added, so a caller may add many times and check once. An owner
 * that knows the greatest length sets @ceiling, and no room is taken beyond that
 * unless it is asked for.
 */
struct bytes {
	uint8_t *data;
	size_t length;
	size_t capacity;
	size_t ceiling;
	bool failed;
};

/* These return false when memory has run out. */
bool bytes_reserve(struct bytes *bytes, size_t more);
bool bytes_append(struct bytes *bytes, const void *data, size_t length);
bool bytes_add(struct bytes *bytes, uint8_t byte);
__printf(2, 0)
bool bytes_vprintf(struct bytes *bytes, const char *format, va_list arguments);
__printf(2, 3)
bool bytes_printf(struct bytes *bytes, const char *format, ...);

/* How many bytes may be written after @length, for a caller that fills the buffer itself. */
static inline size_t bytes_room(const struct bytes *bytes)
{
	return bytes->capacity ? bytes->capacity - bytes->length - 1 : 0;
}

/* The content as a C string, good until the buffer changes. */
const char *bytes_text(struct bytes *bytes);

/* Leaves an empty buffer. */
void bytes_free(struct bytes *bytes);

#endif
