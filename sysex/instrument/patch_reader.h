/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What patches.c and memory.c share while they read a dump. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_PATCH_READER_H
#define DINMIDI_SYSEX_INSTRUMENT_PATCH_READER_H

#include "sysex/instrument/patch.h"

/**
 * struct patch_reader - the state of the reading
 * @patches: an array of struct patch, which own their data
 * @rest: as in struct patch_list
 * @incomplete: likewise
 * @message: the number of the message that is being read, from 1
 * @device: its device number, or -1
 * @damaged: it has a wrong checksum
 */
struct patch_reader {
	struct bytes patches;
	struct bytes rest;
	size_t incomplete;
	size_t message;
	int device;
	bool damaged;
};

static inline size_t patch_reader_count(const struct patch_reader *reader)
{
	return reader->patches.length / sizeof(struct patch);
}

/* Adds @patch with a copy of its data, and with the name that is in that. */
void patch_reader_add(struct patch_reader *reader, struct patch patch);

#endif
