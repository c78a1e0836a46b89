// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "sysex/file/reader.h"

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
