// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/patch_choice.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct search {
	const struct patch_list *list;
	const char *kind;	/* or NULL for any */
	struct bytes found;
};

static bool is_of_kind(const struct search *search, const struct patch *patch)
{
	return !search->kind || !strcmp(patch->kind->id, search->kind);
}

static void add(struct search *search, const struct patch *patch)
{
	bytes_append(&search->found, &patch, sizeof(patch));
}

/* Moves past "performance:", if that is a kind of patch in the dump. */
static const char *take_kind(struct search *search, const char *item)
{
	search->kind = NULL;
	for (size_t i = 0; i < search->list->count; i++) {
		const char *id = search->list->patches[i].kind->id;

		if (!strncasecmp(item, id, strlen(id)) && item[strlen(id)] == ':') {
			search->kind = id;
			return item + strlen(id) + 1;
		}
	}
	return item;
}

static bool read_range(const char *item, unsigned long *first, unsigned long *last)
{
	char *end;

	item += strspn(item, " ");
	if (!isdigit((unsigned char)*item))
		return false;
	*first = strtoul(item, &end, 10);
	*last = *first;
	if (*end == '-' && isdigit((unsigned char)end[1]))
		*last = strtoul(end + 1, &end, 10);
	return !end[strspn(end, " ")];
}

static int choose_range(struct search *search, unsigned long first, unsigned long last,
			struct error *err)
{
	const struct patch_list *list = search->list;
	unsigned long count = 0;

	search->kind = search->kind ?: list->patches[0].kind->id;
	for (const struct patch *patch = list->patches; patch < list->patches + list->count; patch++) {
		if (!is_of_kind(search, patch))
			continue;
		count = patch->number;
		if (patch->number >= first && patch->number <= last)
			add(search, patch);
	}
	if (first > last)
		return error_set(err, ERR_USAGE, "the range %lu-%lu runs backwards", first, last);
	if (!first || last > count)
		return error_set(err, ERR_USAGE, "it has no %s %lu: the numbers go from 1 to %lu",
				 search->kind, first ? last : first, count);
	return 0;
}

/* Spaces at either end never count, and capitals only if @exact. */
static bool has_name(const struct patch *patch, const char *name, bool exact)
{
	const char *own = patch->name + strspn(patch->name, " ");
	size_t length = strlen(own);

	name += strspn(name, " ");
	if (!length || (exact ? strncmp(own, name, length) : strncasecmp(own, name, length)))
		return false;
	return !name[length + strspn(name + length, " ")];
}

/* Returns how many patches have the name, and gives the first two. */
static size_t find_name(const struct search *search, const char *name,
			const struct patch *found[2])
{
	const struct patch_list *list = search->list;
	size_t count = 0;

	for (int exact = 1; exact >= 0 && !count; exact--)
		for (size_t i = 0; i < list->count; i++)
			if (is_of_kind(search, &list->patches[i]) &&
			    has_name(&list->patches[i], name, exact) && count++ < 2)
				found[count - 1] = &list->patches[i];
	return count;
}

static int choose_item(struct search *search, const char *item, struct error *err)
{
	const struct patch *found[2];
	unsigned long first, last;
	size_t named;

	item = take_kind(search, item);
	named = find_name(search, item, found);
	/* A name such as "808" is taken as one only if it cannot be a number. */
	if (read_range(item, &first, &last) && (!named || last <= search->list->count))
		return choose_range(search, first, last, err);
	if (!named)
		return error_set(err, ERR_USAGE,
				 "it has no patch named '%s': dinmidi inspect lists them", item);
	if (named > 1)
		return error_set(err, ERR_USAGE,
				 "%zu patches are named '%s', such as %s:%u and %s:%u: choose by number",
				 named, item, found[0]->kind->id, found[0]->number,
				 found[1]->kind->id, found[1]->number);
	add(search, found[0]);
	return 0;
}

int patches_choose(struct patch_choice *choice, const struct patch_list *list, const char *text,
		   struct error *err)
{
	struct search search = { list };
	const struct patch *found[2];
	char *copy, *rest;
	int ret = 0;

	if (!list->count)
		return error_set(err, ERR_USAGE,
				 "it holds no whole patch of a known instrument: see dinmidi instruments");
	copy = strdup(text);
	if (!copy)
		return error_no_memory(err);
	bytes_append(&search.found, choice->patches, choice->count * sizeof(*choice->patches));

	/* A name may have a comma in it. */
	if (find_name(&search, take_kind(&search, text), found))
		ret = choose_item(&search, text, err);
	else
		for (rest = copy; rest && !ret;)
			ret = choose_item(&search, strsep(&rest, ","), err);

	free(copy);
	free(choice->patches);
	choice->patches = (const struct patch **)search.found.data;
	choice->count = search.found.length / sizeof(*choice->patches);
	return !ret && search.found.failed ? error_no_memory(err) : ret;
}
