// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "sysex/message/form.h"
#include "sysex/message/listing.h"
#include "util/nearest.h"

/* The most words in a name that is typed with spaces, as "all notes off" may be. */
#define NAME_WORDS_MAX 3

/* Names that come again and again are given once. *@listed is the last that were. */
static void add_field_usage(struct bytes *text, const struct field *field,
			    const struct value_name **listed)
{
	bool optional = field->flags & FIELD_OPTIONAL || field->fallback;

	bytes_printf(text, optional ? " [" : " ");
	if (!(field->flags & FIELD_BARE))
		bytes_printf(text, "%s ", field->label);

	if (field->names && field->names == *listed) {
		bytes_printf(text, "...|");
	} else if (field->names) {
		for (const struct value_name *name = field->names; name->name; name++)
			bytes_printf(text, "%s|", name->name);
	}
	if (field->flags & FIELD_ONLY_NAMES) {
		text->length -= !text->failed;
	} else {
		*listed = field->names ?: *listed;
		bytes_printf(text, "%s", field->type->usage);
		if (field->repeat)
			bytes_printf(text, "*%d", field->repeat);
		if (field->unit)
			bytes_printf(text, "%s%s", field->unit[1] ? " " : "", field->unit);
	}
	if (optional)
		bytes_add(text, ']');
}

void message_list(struct bytes *text)
{
	const struct value_name *listed = NULL;

	for (const struct form *form = forms; form->name; form++) {
		bytes_printf(text, "%s", form->name);
		for (const struct field *field = form->fields; field->type; field++)
			if (field->type->usage)
				add_field_usage(text, field, &listed);
		bytes_add(text, '\n');
	}
}

/* With hyphens for its spaces, so that the shell takes a name such as "soft pedal" as one word. */
static void add_word(struct bytes *text, const char *name, size_t length)
{
	if (memchr(name, '(', length))
		return;
	for (size_t i = 0; i < length; i++)
		bytes_add(text, name[i] == ' ' ? '-' : tolower((unsigned char)name[i]));
	bytes_add(text, '\n');
}

static void add_value_name(const char *name, void *text)
{
	add_word(text, name, strlen(name));
}

static bool is_all_of(const char *typed, const char *name)
{
	struct words words = words_open(typed, NULL);

	return words_take(&words, name) && !words.length;
}

void message_list_next(struct bytes *text, const char *typed)
{
	for (const struct form *form = forms; form->name; form++) {
		int length = strcspn(form->name, " ");
		const char *second = form->name + length + !!form->name[length];
		char first[64];

		snprintf(first, sizeof(first), "%.*s", length, form->name);
		if (!*typed)
			add_word(text, first, length);
		else if (*second && is_all_of(typed, first))
			add_word(text, second, strlen(second));
		else if (is_all_of(typed, form->name))
			field_each_name(form->fields, add_value_name, text);
	}
}

/* Other programs call these messages so. */
static const char *name_elsewhere(struct words words)
{
	static const char *const names[][2] = {
		{ "control-change", "controller" }, { "program-change", "program" },
		{ "pc", "program" }, { "aftertouch", "channel-pressure" },
		{ "poly-aftertouch", "key-pressure" }, { "panic", "all-notes-off" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (words_take(&words, names[i][0]))
			return names[i][1];
	return NULL;
}

static struct nearest nearest_name(const char *typed, size_t length)
{
	struct nearest nearest = nearest_to(typed, length);

	for (const struct form *form = forms; form->name; form++)
		nearest_offer(&nearest, form->name);
	return nearest;
}

bool message_refuse_name(struct words *words)
{
	struct words start = *words, last;
	struct nearest best = {};
	const char *ours;

	/* A channel may stand before the name. */
	if ((words_take(&start, "channel") || words_take(&start, "ch")) &&
	    isdigit((unsigned char)*start.word))
		words_next(&start);
	else
		start = *words;

	/* The more words that a name accounts for, the likelier it is. */
	last = start;
	for (int i = 0; i < NAME_WORDS_MAX && isalpha((unsigned char)*last.word); i++) {
		struct nearest nearest = nearest_name(start.word, last.word + last.length - start.word);

		if (nearest.hint[0])
			best = nearest;
		words_next(&last);
	}
	ours = name_elsewhere(start);
	if (ours)
		nearest_suggest(&best, ours);
	return words_refuse(words, "'%s' is neither hex nor a message's name%s: %s",
			    hex_quote(words->word, strlen(words->word)).text, best.hint,
			    "'dinmidi message --list' shows the names");
}
