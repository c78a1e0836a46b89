/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes messages as a Standard MIDI File of format 0, at 120 beats a minute. */
#ifndef DINMIDI_SYSEX_FILE_SMF_WRITE_H
#define DINMIDI_SYSEX_FILE_SMF_WRITE_H

#include "util/bytes.h"

/* All zero to begin. The caller frees @file, whose @failed tells of a lack of memory. */
struct smf_writer {
	struct bytes file;
	uint32_t wait_ms;
};

/* What follows comes once the whole @message has left a MIDI cable, and @pause_ms more. */
void smf_write_message(struct smf_writer *writer, const uint8_t *message, size_t length,
		       uint32_t pause_ms);
/* Ends the track after the last message's pause. */
void smf_write_end(struct smf_writer *writer);

#endif
