/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The reader of binary dumps. */
#ifndef DINMIDI_SYSEX_FILE_SYX_H
#define DINMIDI_SYSEX_FILE_SYX_H

#include "sysex/file/reader.h"

/* Messages as the wire has them. With @lenient, a librarian's own bytes are skipped. */
enum dump_result syx_read(struct dump_reader *reader, struct dump_span span, bool lenient);

#endif
