// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/described.h"
#include "sysex/file/hex.h"

/* The values have an object of their own, since their keys vary from message to message. */
static void add_values(cJSON *object, struct description *description)
{
	cJSON *values = cJSON_AddObjectToObject(object, "values");
	struct bytes text = {};

	for (size_t i = 0; i < description->value_count; i++) {
		const struct described_value *value = &description->values[i];
		char key[32];

		snprintf(key, sizeof(key), "%s", value->key);
		for (char *letter = key; *letter; letter++)
			if (*letter == '-')
				*letter = '_';

		if (value->is_number) {
			cJSON_AddNumberToObject(values, key, value->number);
			continue;
		}
		text.length = 0;
		bytes_append(&text, description->text.data + value->start, value->length);
		cli_json_text(values, key, bytes_text(&text));
	}
	bytes_free(&text);
}

void described_add_json(cJSON *object, struct description *description, const uint8_t *bytes,
			size_t length)
{
	struct bytes hex = {};

	cli_json_text(object, "kind", message_kind_names[description->kind]);
	cli_json_text(object, "type", description->type);
	if (description->channel)
		cJSON_AddNumberToObject(object, "channel", description->channel);
	if (description->kind == KIND_SYSEX) {
		cli_json_text(object, "maker", description->maker);
		cli_json_text(object, "checksum", description->checksum == CHECKSUM_UNKNOWN ? NULL :
			      description->checksum == CHECKSUM_GOOD ? "good" : "wrong");
	}
	add_values(object, description);
	cli_json_text(object, "text", bytes_text(&description->text));
	cJSON_AddNumberToObject(object, "length", length);
	hex_write(&hex, bytes, length);
	cli_json_text(object, "bytes", bytes_text(&hex));
	bytes_free(&hex);
}
