/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds patches in messages with addresses, which need not end where the patches do. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_MEMORY_H
#define DINMIDI_SYSEX_INSTRUMENT_MEMORY_H

#include "sysex/instrument/patch_reader.h"

#define MEMORY_OPEN_MAX 32

/*
 * All zero to begin. @open has the patches of which only some bytes have come, the oldest
 * first. @next_other is the address after the last byte that was in no patch.
 */
struct memory_reader {
	struct open_patch *open[MEMORY_OPEN_MAX];
	size_t open_count;
	unsigned int next_other;
};

void memory_take(struct memory_reader *memory, struct patch_reader *reader,
		 const struct instrument *instrument, unsigned int address, const uint8_t *data,
		 size_t length);
/* Counts the patches that are still open as incomplete, and frees them. */
void memory_finish(struct memory_reader *memory, struct patch_reader *reader);

#endif
