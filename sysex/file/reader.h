/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the readers of each kind of file share. Others use dump.h. */
#ifndef DINMIDI_SYSEX_FILE_READER_H
#define DINMIDI_SYSEX_FILE_READER_H

#include "sysex/file/contents.h"
#include "sysex/instrument/instrument.h"

/* The most that may stand before, between or after messages without being MIDI or padding. */
#define DUMP_JUNK_MAX		4096

struct dump_reader {
	struct dump *dump;
	const struct instrument *instrument;	/* that the user has named, or NULL */
	unsigned int flags;
	size_t real_time_dropped;
	size_t error_offset;
};

/* Bytes of a file, and where in the file they stand. */
struct dump_span {
	const uint8_t *data;
	size_t length;
	size_t offset;
};

__printf(2, 3)
void reader_warn(struct dump_reader *reader, const char *format, ...);
/* Returns @result. */
__printf(4, 5)
enum dump_result reader_refuse(struct dump_reader *reader, enum dump_result result, size_t offset,
			       const char *format, ...);

#endif
