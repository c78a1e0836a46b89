/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What dump.c shares with the readers of each kind of file. Others use dump.h. */
#ifndef DINMIDI_SYSEX_FILE_READER_H
#define DINMIDI_SYSEX_FILE_READER_H

#include "sysex/file/dump.h"

/* The most that may stand before, between or after messages without being MIDI or padding. */
#define DUMP_JUNK_MAX		4096
/* The events that a Standard MIDI File may hold, not counting its notes. */
#define DUMP_SMF_EVENTS_MAX	4000000

struct dump_reader {
	struct dump *dump;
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

/* Messages as the wire has them. With @lenient, a librarian's own bytes are skipped. */
enum dump_result syx_read(struct dump_reader *reader, struct dump_span span, bool lenient);
enum dump_result smf_read(struct dump_reader *reader, struct dump_span span);

#endif
