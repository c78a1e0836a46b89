/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The reader of binary dumps. */
#ifndef DINMIDI_SYSEX_FILE_SYX_H
#define DINMIDI_SYSEX_FILE_SYX_H

#include "sysex/file/reader.h"

/* Messages as the wire has them. With @lenient, a librarian's own bytes are skipped. */
enum dump_result syx_read(struct dump_reader *reader, struct dump_span span, bool lenient);

/* These are the steps of that, for a reader that finds the messages in its own way. */

/* The first F0 at or after @from, or the length of @span. */
size_t syx_find_start(struct dump_span span, size_t from);
/* Where the data bytes of the SysEx that begins at @start stop. */
size_t syx_data_end(struct dump_span span, size_t start);
/* Reads the SysEx at *@at, and moves *@at past it. */
enum dump_result syx_read_sysex(struct dump_reader *reader, struct dump_span span, size_t *at);
enum dump_result syx_refuse_lost_start(struct dump_reader *reader, size_t offset);

#endif
