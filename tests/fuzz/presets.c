// SPDX-License-Identifier: GPL-2.0-or-later
/* A backup gives presets that a board takes, or a reason. Written again, it gives the same. */
#include "sysex/message/presets.h"
#include "tests/fuzz/lib/fuzz.h"

/* A preset may use running status, but leaves nothing unfinished. */
static bool is_whole(const struct link_preset *preset)
{
	struct receiver receiver = {};

	for (size_t i = 0; i < preset->length; i++)
		if (!receiver_take(&receiver, preset->message[i]) &&
		    (preset->message[i] & 0x80 || !receiver.running))
			return false;
	return !receiver.missing && !receiver.in_sysex;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bytes text = {}, words = {};
	struct presets presets, again;
	struct error err = {};

	if (presets_read(&presets, data, size, &err)) {
		CHECK(err.code == ERR_BAD_FILE && err.text[0]);
		return 0;
	}
	presets_write(&text, &presets);
	CHECK(!presets_read(&again, text.data, text.length, &err));
	CHECK(again.thru == presets.thru);
	for (int i = 0; i < PRESET_SLOTS; i++) {
		CHECK(presets.slots[i].slot == i && preset_is_valid(&presets.slots[i]));
		CHECK(is_whole(&presets.slots[i]) && preset_equals(&presets.slots[i], &again.slots[i]));
		preset_describe(&words, &presets.slots[i]);
	}
	CHECK(is_printable(bytes_text(&words)));
	bytes_free(&text);
	bytes_free(&words);
	return 0;
}
