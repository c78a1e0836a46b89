/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What has changed from one dump to another. Device numbers and packing do not count. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_COMPARE_H
#define DINMIDI_SYSEX_INSTRUMENT_COMPARE_H

#include "sysex/instrument/patches.h"

enum change_kind {
	CHANGE_DIFFERS,		/* the same place holds another sound */
	CHANGE_RENAMED,		/* the same place and sound, with another name */
	CHANGE_MOVED,		/* the same sound in another place, perhaps renamed too */
	CHANGE_REMOVED,		/* only in the first dump */
	CHANGE_ADDED,		/* only in the second */
};

/**
 * struct comparison - the result
 * @changes: each with the patch in the first dump and in the second, or NULL
 * @count: how many those are
 * @same: how many patches have not changed
 * @rest_differs: what is no patch, such as global settings, has changed
 */
struct comparison {
	struct patch_change {
		enum change_kind kind;
		const struct patch *a, *b;
	} *changes;
	size_t count;
	size_t same;
	bool rest_differs;
};

/* Fails only for lack of memory. The caller frees @result->changes. */
int patches_compare(struct comparison *result, const struct patch_list *a,
		    const struct patch_list *b, struct error *err);

#endif
