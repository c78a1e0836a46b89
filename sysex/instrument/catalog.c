// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/catalog.h"

#include <ctype.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/instrument/instrument_file.h"
#include "sysex/instrument/shipped.h"

static struct instrument *shipped[CATALOG_MAX], *added[CATALOG_MAX];
static size_t shipped_count, added_count;

/* Those in force, and their forms by the byte after the F0. */
static struct instrument *current[2 * CATALOG_MAX];
static size_t current_count;
static const struct message_form *forms_by_maker[128];

static void put_in_force(struct instrument *instrument)
{
	size_t at = 0;

	while (at < current_count && strcmp(current[at]->id, instrument->id) < 0)
		at++;
	if (at == current_count || strcmp(current[at]->id, instrument->id))
		memmove(current + at + 1, current + at, (current_count++ - at) * sizeof(*current));
	current[at] = instrument;
}

static void rebuild(void)
{
	current_count = 0;
	for (size_t i = 0; i < shipped_count; i++)
		put_in_force(shipped[i]);
	for (size_t i = 0; i < added_count; i++)
		put_in_force(added[i]);

	memset(forms_by_maker, 0, sizeof(forms_by_maker));
	for (size_t i = current_count; i--;) {
		for (size_t n = current[i]->form_count; n--;) {
			struct message_form *form = &current[i]->forms[n];

			form->next = forms_by_maker[form->head.bytes[1]];
			forms_by_maker[form->head.bytes[1]] = form;
		}
	}
}

/* To go on without one would send its dumps at another instrument's pace. */
static void read_shipped(void)
{
	struct error err;

	for (const struct shipped_file *file = shipped_files; file->id; file++) {
		if (instrument_parse(&shipped[shipped_count++], file->id, NULL, file->text, &err)) {
			fprintf(stderr, "dinmidi: the built-in %s%s: %s\n", file->id,
				INSTRUMENT_FILE_ENDING, err.text);
			exit(ERR_FAILED);
		}
	}
	rebuild();
}

static void prepare(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, read_shipped);
}

void catalog_replace(struct instrument *const *instruments, size_t count)
{
	prepare();
	while (added_count)
		instrument_free(added[--added_count]);
	for (; added_count < count; added_count++)
		added[added_count] = instruments[added_count];
	rebuild();
}

const struct instrument *catalog_at(size_t index)
{
	prepare();
	return index < current_count ? current[index] : NULL;
}

/* Whether @typed, as in "D-50", spells the first word of @ids. */
static bool spells(const char *typed, const char *ids)
{
	for (;; typed++, ids++) {
		typed += strspn(typed, "-_ '");
		ids += strspn(ids, "-_");
		if (!*ids || *ids == ' ')
			return !*typed;
		if (tolower((unsigned char)*typed) != tolower((unsigned char)*ids))
			return false;
	}
}

const struct instrument *catalog_find(const char *id)
{
	prepare();
	for (size_t i = 0; i < current_count; i++)
		if (spells(id, current[i]->id))
			return current[i];
	for (size_t i = 0; i < current_count && *id; i++)
		for (const char *ids = current[i]->also; ids; ids = strchr(ids + 1, ' '))
			if (spells(id, ids + (*ids == ' ')))
				return current[i];
	return NULL;
}

static bool form_fits(const struct message_form *form, size_t length)
{
	return !form->length || form->length == length;
}

/*
 * Of the forms that match, the highest wins. One that only says whose message it is
 * comes last, so that a dump which has lost bytes is still known for what it was.
 */
static unsigned int rank(const struct message_form *form, size_t length)
{
	bool says_more = form->length || form->hold_count || form->address_bytes ||
			 form->checksum || form->meaning;
	unsigned int tier = !says_more ? 1 : form_fits(form, length) ? 3 : 2;

	return tier << 16 | form->head.fixed_bits << 8 | (form->length == length) << 3 |
	       (form->instrument->origin == ORIGIN_USER) << 1 | !form->instrument->second_choice;
}

static void consider(struct form_match *best, const struct message_form *form,
		     const uint8_t *sysex, size_t length)
{
	if (!template_matches(&form->head, sysex, length - 1) ||
	    (best->form && rank(form, length) <= rank(best->form, length)))
		return;
	*best = (struct form_match){ form, form_fits(form, length), template_read(&form->head, sysex) };
}

static const struct message_form *forms_of_maker(const uint8_t *sysex, size_t length)
{
	if (length < 3 || sysex[0] != MIDI_SYSEX || midi_is_status(sysex[1]))
		return NULL;
	prepare();
	return forms_by_maker[sysex[1]];
}

struct form_match catalog_match(const uint8_t *sysex, size_t length)
{
	struct form_match best = { .values = { -1, -1, -1 } };

	for (const struct message_form *form = forms_of_maker(sysex, length); form; form = form->next)
		consider(&best, form, sysex, length);
	return best;
}

struct form_match instrument_match(const struct instrument *instrument, const uint8_t *sysex,
				   size_t length)
{
	struct form_match best = { .values = { -1, -1, -1 } };

	for (size_t i = 0; i < instrument->form_count && length; i++)
		consider(&best, &instrument->forms[i], sysex, length);
	return best;
}

const struct instrument *catalog_instrument_of(const uint8_t *sysex, size_t length)
{
	const struct message_form *form = catalog_match(sysex, length).form;

	return form ? form->instrument : NULL;
}

const struct message_form *catalog_unended(const uint8_t *sysex, size_t length)
{
	for (const struct message_form *form = forms_of_maker(sysex, length); form; form = form->next)
		if (form->unended && form->length == length + 1 &&
		    template_matches(&form->head, sysex, length))
			return form;
	return NULL;
}

const struct message_form *catalog_by_length(const uint8_t *bytes, size_t length)
{
	for (const struct message_form *form = forms_of_maker(bytes, length); form; form = form->next)
		if (form->checksum && form->length && form->length <= length &&
		    bytes[form->length - 1] == MIDI_SYSEX_END &&
		    template_matches(&form->head, bytes, length))
			return form;
	return NULL;
}
