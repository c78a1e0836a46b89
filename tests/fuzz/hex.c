// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Text gives bytes or a reason, and the same as UTF-16 and with CRLF. A SysEx
 * reads back from each spelling.
 */
#include "sysex/file/hex.h"
#include "tests/fuzz/lib/fuzz.h"
#include "util/text.h"

/* Only for ASCII, which is all that it can widen. */
static void check_as_windows_saves_it(struct bytes *text)
{
	struct bytes wide = {}, again = {};
	bool ascii = true;

	bytes_append(&wide, "\xff\xfe", 2);
	for (size_t i = 0; i < text->length; i++) {
		ascii &= text->data[i] < 0x80;
		if (text->data[i] == '\n')
			bytes_append(&wide, "\r", 2);
		bytes_add(&wide, text->data[i]);
		bytes_add(&wide, 0);
	}
	if (ascii) {
		CHECK(text_decode(&again, wide.data, wide.length));
		CHECK(bytes_are(&again, text->data, text->length));
	}
	bytes_free(&wide);
	bytes_free(&again);
}

static void check_spelling(struct script script)
{
	static const char *const marks[][2] = {
		{ "", "" }, { "0x", "" }, { "$", "" }, { "", "h" }, { "&H", "" }, { "\\x", "" },
	};
	static const char *const gaps[] = { " ", ",", ", ", "\t", "\n", " # F7\n", " /* 00 */ " };
	const char *const *mark = marks[script_byte(&script) % ARRAY_SIZE(marks)];
	uint8_t choice = script_byte(&script), sysex[66] = { 0xf0 };
	size_t length = 2 + script_bytes(&script, sysex + 1, sizeof(sysex) - 2);
	struct hex_reader reader = {};
	struct bytes text = {};

	for (size_t i = 0; i < length; i++) {
		if (i)
			sysex[i] = i == length - 1 ? 0xf7 : sysex[i] & 0x7f;
		bytes_printf(&text, choice & 0x80 ? "%s%02x%s%s" : "%s%02X%s%s", mark[0], sysex[i],
			     mark[1], gaps[choice % ARRAY_SIZE(gaps)]);
	}
	CHECK(hex_read(&reader, bytes_text(&text)) && bytes_are(&reader.bytes, sysex, length));
	bytes_free(&reader.bytes);
	bytes_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hex_reader reader = {};
	struct bytes text = {};
	size_t lines = 1;

	check_spelling((struct script){ data, size });
	if (text_decode(&text, data, size)) {
		for (size_t i = 0; i < text.length; i++) {
			CHECK(text.data[i] >= ' ' || text.data[i] == '\t' || text.data[i] == '\n');
			lines += text.data[i] == '\n';
		}
		check_as_windows_saves_it(&text);
		CHECK(hex_read(&reader, bytes_text(&text)) == !reader.error[0]);
		CHECK(is_printable(reader.error) && reader.line >= 1 && reader.line <= lines);
		CHECK(reader.bytes.length <= text.length);
	}
	bytes_free(&reader.bytes);
	bytes_free(&text);
	return 0;
}
