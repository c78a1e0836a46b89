/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The patches in a dump. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_PATCHES_H
#define DINMIDI_SYSEX_INSTRUMENT_PATCHES_H

#include "sysex/instrument/patch.h"

#define PATCHES_MAX 200000

/**
 * struct patch_list - what a dump holds
 * @patches: in its order
 * @count: how many those are
 * @instrument: that of the first message that is known, or NULL
 * @incomplete: how many patches it holds only a part of, which are not listed
 * @rest: all that is no patch, such as global settings, in a form that serves only to compare
 */
struct patch_list {
	struct patch *patches;
	size_t count;
	const struct instrument *instrument;
	size_t incomplete;
	struct bytes rest;
};

/*
 * @messages are whole, back to back. With an @instrument, no other is considered. Fails
 * with ERR_LIMIT past PATCHES_MAX. @list needs patches_free() whatever the result.
 */
int patches_read(struct patch_list *list, const uint8_t *messages, size_t length,
		 const struct instrument *instrument, struct error *err);
void patches_free(struct patch_list *list);

#endif
