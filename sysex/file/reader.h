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
	size_t status_bytes_skipped;
	bool may_be_container;	/* it starts with bytes that are not MIDI, or has very many */
};

/* Bytes of a file, and where in the file they stand. */
struct dump_span {
	const uint8_t *data;
	size_t length;
	size_t offset;
};

/* Counts the message that has just been added, which stands at @offset in the file. */
void reader_count_message(struct dump_reader *reader, size_t offset);
/* Forgets all that was read and said, to read the file in another way. */
void reader_restart(struct dump_reader *reader);

__printf(2, 3)
void reader_warn(struct dump_reader *reader, const char *format, ...);
/* Returns @result. */
__printf(4, 5)
enum dump_result reader_refuse(struct dump_reader *reader, enum dump_result result, size_t offset,
			       const char *format, ...);

#endif
