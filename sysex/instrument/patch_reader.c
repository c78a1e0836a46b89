// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/patch_reader.h"

#include <stdlib.h>
#include <string.h>

/* Real names hold control codes and 7F too, which stand for spaces. */
static void decode_name(struct patch *patch)
{
	const struct patch_kind *kind = patch->kind;
	size_t letters = kind->alphabet ? strlen(kind->alphabet) : 0, length = 0;

	for (size_t i = 0; i < kind->name.length && kind->name.at + i < patch->size; i++) {
		uint8_t code = patch->data[kind->name.at + i];

		if (!code && kind->name_ends_at_zero)
			break;
		if (code < letters)
			code = kind->alphabet[code];
		patch->name[i] = code < ' ' || code > '~' ? ' ' : code;
		if (patch->name[i] != ' ')
			length = i + 1;
	}
	patch->name[length] = '\0';
}

void patch_reader_add(struct patch_reader *reader, struct patch patch)
{
	uint8_t *copy = malloc(patch.size);

	if (copy) {
		patch.data = memcpy(copy, patch.data, patch.size);
		decode_name(&patch);
		if (bytes_append(&reader->patches, &patch, sizeof(patch)))
			return;
	}
	free(copy);
	reader->patches.failed = true;
}
