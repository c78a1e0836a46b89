// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/message/field.h"

const uint8_t *unshown_take(struct unshown *rest, size_t length)
{
	if (length > rest->length)
		return NULL;
	rest->bytes += length;
	rest->length -= length;
	return rest->bytes - length;
}

bool field_refuse(const struct field *field, struct words *words, const char *wanted)
{
	if (!words->length)
		return words_refuse(words, "the %s is missing: give %s", field->label, wanted);
	return words_refuse(words, "'%s' will not do as the %s: give %s", WORDS_QUOTED(words),
			    field->label, wanted);
}
