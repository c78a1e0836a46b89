// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/midi/midi.h"
#include "tests/firmware/lib/trace.h"

void trace_add(struct trace *trace, u8 byte, u64 ns)
{
	if (trace->length == trace->capacity) {
		trace->capacity = 2 * trace->capacity + 1024;
		trace->bytes = realloc(trace->bytes, trace->capacity);
		trace->ns = realloc(trace->ns, trace->capacity * sizeof(*trace->ns));
		if (!trace->bytes || !trace->ns)
			abort();
	}
	trace->bytes[trace->length] = byte;
	trace->ns[trace->length++] = ns;
}

void trace_free(struct trace *trace)
{
	free(trace->bytes);
	free(trace->ns);
	memset(trace, 0, sizeof(*trace));
}

const char *trace_hex(const struct trace *trace)
{
	static char text[1024];
	size_t at = 0;

	text[0] = 0;
	for (size_t i = 0; i < trace->length && at + sizeof(" FF") < sizeof(text); i++)
		at += sprintf(text + at, i ? " %02X" : "%02X", trace->bytes[i]);
	return text;
}

bool trace_equals(const struct trace *trace, const u8 *bytes, size_t length)
{
	return trace->length == length && !memcmp(trace->bytes, bytes, length);
}

size_t hex_bytes(u8 *bytes, size_t size, const char *hex)
{
	size_t length = 0;

	for (char *end; *hex; hex = end) {
		assert(length < size);
		bytes[length++] = strtoul(hex, &end, 16);
		assert(end != hex);
	}
	return length;
}

void random_sysex(u8 *bytes, size_t length, unsigned int seed)
{
	for (size_t i = 0; i < length; i++)
		bytes[i] = rand_r(&seed) >> 8 & 0x7f;
	bytes[0] = MIDI_SYSEX;
	bytes[length - 1] = MIDI_SYSEX_END;
}
