/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The logs of MIDI monitors: aseqdump, ReceiveMIDI and MIDI-OX. */
#ifndef DINMIDI_SYSEX_FILE_LOG_H
#define DINMIDI_SYSEX_FILE_LOG_H

#include "util/bytes.h"

/* Whether @text, as text_decode() gives it, has a SysEx as one of those programs logs it. */
bool log_has_sysex(const char *text);

/*
 * Appends the same text as plain hex, in which each line keeps its number. Returns how many
 * other events, such as notes, were left out.
 */
size_t log_to_hex(struct bytes *out, const char *text);

#endif
