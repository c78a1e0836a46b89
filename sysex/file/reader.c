// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "sysex/file/reader.h"

void reader_count_message(struct dump_reader *reader, size_t offset)
{
	uint32_t place = offset;

	if (reader->flags & DUMP_OFFSETS)
		bytes_append(&reader->dump->offsets, &place, sizeof(place));
	reader->dump->messages++;
}

void reader_restart(struct dump_reader *reader)
{
	struct dump *dump = reader->dump;

	dump->kind = DUMP_BINARY;
	dump->bytes.length = 0;
	dump->offsets.length = 0;
	dump->messages = 0;
	dump->sysex_messages = 0;
	dump->bad_checksums = 0;
	dump->warning_count = 0;
	dump->error[0] = '\0';
	reader->real_time_dropped = 0;
}

void reader_warn(struct dump_reader *reader, const char *format, ...)
{
	struct dump *dump = reader->dump;
	va_list arguments;

	if (dump->warning_count < DUMP_WARNINGS_MAX) {
		va_start(arguments, format);
		vsnprintf(dump->warnings[dump->warning_count], DUMP_TEXT_MAX, format, arguments);
		va_end(arguments);
	}
	dump->warning_count++;
}

enum dump_result reader_refuse(struct dump_reader *reader, enum dump_result result, size_t offset,
			       const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(reader->dump->error, DUMP_TEXT_MAX, format, arguments);
	va_end(arguments);
	reader->error_offset = offset;
	return result;
}
