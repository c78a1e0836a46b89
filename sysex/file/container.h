/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the SysEx in a file of another program's own format. */
#ifndef DINMIDI_SYSEX_FILE_CONTAINER_H
#define DINMIDI_SYSEX_FILE_CONTAINER_H

#include "sysex/file/reader.h"

/* If it finds none, the result is DUMP_OK, and the dump has no message. */
enum dump_result container_read(struct dump_reader *reader, struct dump_span span);

#endif
