/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the patches that a person names. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_PATCH_CHOICE_H
#define DINMIDI_SYSEX_INSTRUMENT_PATCH_CHOICE_H

#include "sysex/instrument/patches.h"

struct patch_choice {
	const struct patch **patches;
	size_t count;
};

/*
 * Adds the patches that @text names: numbers, ranges and names with commas between them,
 * each of which may have a kind before it, as in "1,5-8,E.PIANO 1,performance:3". Fails
 * with ERR_USAGE. @choice starts as all zero, and the caller frees its @patches.
 */
int patches_choose(struct patch_choice *choice, const struct patch_list *list, const char *text,
		   struct error *err);

#endif
