/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The reader of Standard MIDI Files. */
#ifndef DINMIDI_SYSEX_FILE_SMF_H
#define DINMIDI_SYSEX_FILE_SMF_H

#include "sysex/file/reader.h"

/* The events that a Standard MIDI File may hold, not counting its notes. */
#define DUMP_SMF_EVENTS_MAX	4000000

enum dump_result smf_read(struct dump_reader *reader, struct dump_span span);

#endif
