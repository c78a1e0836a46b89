// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pairs the patches of two dumps in several rounds, from the closest likeness to the
 * loosest. A round sorts those that are still single, so large libraries stay fast.
 */
#include "sysex/instrument/compare.h"

#include <stdlib.h>
#include <string.h>

#define BY_PLACE	0x01
#define BY_SOUND	0x02
#define BY_NAME		0x04

/**
 * struct entry - a patch of either dump
 * @patch: the patch
 * @bank: its bank, where a dump that names none has the first
 * @partner: the one that it has been paired with, or NULL
 * @likeness: what they have in common
 */
struct entry {
	const struct patch *patch;
	int bank;
	struct entry *partner;
	unsigned int likeness;
};

struct side {
	struct entry *entries;
	struct entry **single;
	size_t count;
};

static int order(long a, long b)
{
	return (a > b) - (a < b);
}

/* The name is left out, even what of it cannot be shown. */
static int order_sounds(const struct patch *a, const struct patch *b)
{
	size_t start = a->kind->name.at, end = start + a->kind->name.length;

	if (a->size != b->size || end > a->size)
		return order(a->size, b->size) ?: memcmp(a->data, b->data, a->size);
	return memcmp(a->data, b->data, start) ?: memcmp(a->data + end, b->data + end, a->size - end);
}

static int order_by(const struct entry *a, const struct entry *b, unsigned int by)
{
	int result = strcmp(a->patch->instrument->id, b->patch->instrument->id) ?:
		     strcmp(a->patch->kind->id, b->patch->kind->id);

	if (!result && by & BY_PLACE)
		result = order(a->bank, b->bank) ?: order(a->patch->slot, b->patch->slot);
	if (!result && by & BY_SOUND)
		result = order_sounds(a->patch, b->patch);
	if (!result && by & BY_NAME)
		result = strcmp(a->patch->name, b->patch->name);
	return result;
}

static int order_single(const void *left, const void *right, void *by)
{
	const struct entry *a = *(struct entry *const *)left, *b = *(struct entry *const *)right;

	return order_by(a, b, *(unsigned int *)by) ?: order(a - b, 0);
}

static size_t sort_single(struct side *side, unsigned int by)
{
	size_t count = 0;

	for (size_t i = 0; i < side->count; i++)
		if (!side->entries[i].partner)
			side->single[count++] = &side->entries[i];
	qsort_r(side->single, count, sizeof(*side->single), order_single, &by);
	return count;
}

static void pair(struct side *a, struct side *b, unsigned int by)
{
	size_t a_count = sort_single(a, by), b_count = sort_single(b, by), i = 0, j = 0;

	while (i < a_count && j < b_count) {
		int result = order_by(a->single[i], b->single[j], by);

		if (!result) {
			a->single[i]->partner = b->single[j];
			a->single[i]->likeness = by;
			b->single[j]->partner = a->single[i];
		}
		i += result <= 0;
		j += result >= 0;
	}
}

static bool make_side(struct side *side, const struct patch_list *list)
{
	side->entries = calloc(list->count + 1, sizeof(*side->entries));
	side->single = calloc(list->count + 1, sizeof(*side->single));
	side->count = list->count;
	for (size_t i = 0; side->entries && i < list->count; i++) {
		const struct patch *patch = &list->patches[i];

		side->entries[i] = (struct entry){ patch, patch->bank < 0 ? 0 : patch->bank };
	}
	return side->entries && side->single;
}

static void add_change(struct comparison *result, enum change_kind kind, const struct entry *a,
		       const struct entry *b)
{
	result->changes[result->count++] = (struct patch_change){
		kind, a ? a->patch : NULL, b ? b->patch : NULL
	};
}

static void list_changes(struct comparison *result, const struct side *a, const struct side *b)
{
	for (const struct entry *entry = a->entries; entry < a->entries + a->count; entry++) {
		if (!entry->partner)
			add_change(result, CHANGE_REMOVED, entry, NULL);
		else if (!(entry->likeness & BY_PLACE))
			add_change(result, CHANGE_MOVED, entry, entry->partner);
		else if (!(entry->likeness & BY_SOUND))
			add_change(result, CHANGE_DIFFERS, entry, entry->partner);
		else if (!(entry->likeness & BY_NAME))
			add_change(result, CHANGE_RENAMED, entry, entry->partner);
		else
			result->same++;
	}
	for (const struct entry *entry = b->entries; entry < b->entries + b->count; entry++)
		if (!entry->partner)
			add_change(result, CHANGE_ADDED, NULL, entry);
}

int patches_compare(struct comparison *result, const struct patch_list *a,
		    const struct patch_list *b, struct error *err)
{
	static const unsigned int rounds[] = {
		BY_PLACE | BY_SOUND | BY_NAME, BY_SOUND | BY_NAME, BY_PLACE | BY_SOUND, BY_SOUND,
		BY_PLACE,
	};
	struct side sides[2] = {};
	bool made = make_side(&sides[0], a) && make_side(&sides[1], b);

	*result = (struct comparison){
		.changes = made ? calloc(a->count + b->count + 1, sizeof(*result->changes)) : NULL,
		.rest_differs = a->rest.length != b->rest.length ||
				(a->rest.length && memcmp(a->rest.data, b->rest.data, a->rest.length)),
	};
	if (result->changes) {
		for (size_t i = 0; i < ARRAY_SIZE(rounds); i++)
			pair(&sides[0], &sides[1], rounds[i]);
		list_changes(result, &sides[0], &sides[1]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(sides); i++) {
		free(sides[i].entries);
		free(sides[i].single);
	}
	return result->changes ? 0 : error_no_memory(err);
}
