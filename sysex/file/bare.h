/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Files that hold only the data of a dump, with no SysEx around it. */
#ifndef DINMIDI_SYSEX_FILE_BARE_H
#define DINMIDI_SYSEX_FILE_BARE_H

#include "sysex/file/reader.h"

/*
 * If @span can be such data, makes the message of the reader's instrument from it. Without
 * one that fits, the refusal names the instruments that do. False if there are none.
 */
bool bare_read(struct dump_reader *reader, struct dump_span span, enum dump_result *result);

#endif
