// SPDX-License-Identifier: GPL-2.0-or-later
/* Whatever goes in, valid MIDI comes out, and valid MIDI passes unchanged. */
#include "core/midi/parser.h"
#include "tests/fuzz/lib/fuzz.h"

static void parse(struct bytes *out, const uint8_t *data, size_t size)
{
	struct midi_parser parser = {};

	for (size_t i = 0; i <= size; i++) {
		struct midi_message messages[MIDI_PARSE_MAX];
		size_t count = midi_parse(&parser, i < size ? data[i] : MIDI_STREAM_BREAK, messages);

		for (size_t j = 0; j < count; j++)
			bytes_append(out, messages[j].bytes, messages[j].length);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct receiver direct = {}, parsed = {};
	struct bytes once = {}, twice = {};

	parse(&once, data, size);
	CHECK(is_valid_midi(once.data, once.length));
	parse(&twice, once.data, once.length);
	CHECK(bytes_are(&twice, once.data, once.length));

	/* An instrument ends up playing the same notes, with the parser before it or not. */
	for (size_t i = 0; i < size; i++)
		receiver_take(&direct, data[i]);
	for (size_t i = 0; i < once.length; i++)
		receiver_take(&parsed, once.data[i]);
	CHECK(!memcmp(direct.sounding, parsed.sounding, sizeof(direct.sounding)));

	bytes_free(&once);
	bytes_free(&twice);
	return 0;
}
