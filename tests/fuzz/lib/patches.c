// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/compare.h"
#include "sysex/instrument/patch_write.h"
#include "tests/fuzz/lib/fuzz.h"
#include "tests/fuzz/lib/patches.h"

void check_patches(const struct bytes *messages, const struct instrument *instrument)
{
	struct comparison comparison;
	struct patch_list list;
	struct bytes out = {};
	struct error err;

	CHECK(!patches_read(&list, messages->data, messages->length, instrument, &err));
	for (size_t i = 0; i < list.count; i++)
		CHECK(is_printable(list.patches[i].name));
	for (int slot = SLOT_NONE; slot <= 0 && list.count; slot++)
		patch_write(&out, list.patches, (struct patch_target){ -1, slot, -1 }, &err);
	CHECK(is_valid_midi(out.data, out.length));
	CHECK(!patches_compare(&comparison, &list, &list, &err));
	CHECK(!comparison.count && comparison.same == list.count);
	free(comparison.changes);
	bytes_free(&out);
	patches_free(&list);
}
