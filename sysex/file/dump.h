/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From the content of a dump file, of whatever kind, to the messages to send. */
#ifndef DINMIDI_SYSEX_FILE_DUMP_H
#define DINMIDI_SYSEX_FILE_DUMP_H

#include "sysex/file/contents.h"
#include "sysex/instrument/instrument.h"

/* Sets up @dump, which needs dump_free() whatever the result. */
enum dump_result dump_read(struct dump *dump, const uint8_t *file, size_t length,
			   unsigned int flags);
/* The same, but a file may also be the bare data of one of @instrument's messages. */
enum dump_result dump_read_as(struct dump *dump, const uint8_t *file, size_t length,
			      const struct instrument *instrument, unsigned int flags);
void dump_free(struct dump *dump);

/*
 * Only hex text as hex_write_messages() gives it may be larger than DUMP_FILE_MAX. This
 * judges a file of @length bytes by its first DUMP_SAMPLE_BYTES, which are at @start.
 */
#define DUMP_SAMPLE_BYTES 4096
bool dump_may_be_large(const uint8_t *start, size_t length);

/*
 * The length of the message at @bytes, to step through a dump. 0 unless it is
 * a whole, defined message with its status and with nothing inside it.
 */
size_t dump_message_length(const uint8_t *bytes, size_t length);

#endif
