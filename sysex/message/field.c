// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>

#include "sysex/message/field.h"
#include "util/nearest.h"

const uint8_t *unshown_take(struct unshown *rest, size_t length)
{
	if (length > rest->length)
		return NULL;
	rest->bytes += length;
	rest->length -= length;
	return rest->bytes - length;
}

void field_each_name(const struct field *field, void (*take)(const char *name, void *context),
		     void *context)
{
	for (const struct value_name *name = field->names; name && name->name; name++)
		take(name->name, context);
	for (unsigned int value = 0; field->remark && value < 128; value++)
		if (field->remark(value, 1))
			take(field->remark(value, 1), context);
}

static void offer_name(const char *name, void *nearest)
{
	nearest_offer(nearest, name);
}

bool field_refuse(const struct field *field, struct words *words, const char *wanted)
{
	struct nearest nearest = nearest_to(words->word, words->length);

	if (!words->length)
		return words_refuse(words, "the %s is missing: give %s", field->label, wanted);
	if (isalpha((unsigned char)*words->word))
		field_each_name(field, offer_name, &nearest);
	return words_refuse(words, "'%s' will not do as the %s%s: give %s", WORDS_QUOTED(words),
			    field->label, nearest.hint, wanted);
}
