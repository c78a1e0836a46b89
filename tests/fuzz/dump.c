// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A dump file of any kind gives valid MIDI or a reason. What it gives reads
 * back the same, as binary and as hex text. A file that is cut short gives a
 * part only on request.
 */
#include "sysex/file/dump.h"
#include "sysex/file/hex.h"
#include "tests/fuzz/lib/fuzz.h"
#include "tests/fuzz/lib/patches.h"

static void check_messages(const struct dump *dump, size_t size)
{
	const uint32_t *offsets = (const uint32_t *)dump->offsets.data;
	size_t count = 0, sysex = 0, length;

	CHECK(dump->messages && is_valid_midi(dump->bytes.data, dump->bytes.length));
	CHECK(dump->offsets.length == dump->messages * sizeof(*offsets));
	for (size_t at = 0; at < dump->bytes.length; at += length, count++) {
		length = dump_message_length(dump->bytes.data + at, dump->bytes.length - at);
		CHECK(length && count < dump->messages && offsets[count] <= size);
		sysex += dump->bytes.data[at] == 0xf0;
	}
	CHECK(!dump->pauses.length || dump->pauses.length == dump->offsets.length);
	CHECK(count == dump->messages && sysex == dump->sysex_messages);
}

static void check_reads_as(const struct bytes *file, const struct dump *first)
{
	struct dump again;

	/* So many tune requests in a row can be taken for a floppy disk's filler. */
	if (memmem(first->bytes.data, first->bytes.length, "\xf6\xf6\xf6\xf6\xf6\xf6\xf6\xf6", 8))
		return;
	CHECK(dump_read(&again, file->data, file->length, 0) == DUMP_OK);
	CHECK(bytes_are(&again.bytes, first->bytes.data, first->bytes.length));
	CHECK(again.warning_count == again.bad_checksums);
	dump_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct dump whole, part;
	enum dump_result result = dump_read(&whole, data, size, 0);
	enum dump_result partial = dump_read(&part, data, size, DUMP_PARTIAL | DUMP_OFFSETS);
	struct bytes text = {};

	CHECK((result == DUMP_OK) == !whole.error[0] && is_printable(whole.error));
	CHECK(partial == result || (result == DUMP_CUT && partial == DUMP_OK));
	for (size_t i = 0; i < part.warning_count && i < DUMP_WARNINGS_MAX; i++)
		CHECK(part.warnings[i][0] && is_printable(part.warnings[i]));

	if (partial == DUMP_OK) {
		CHECK(part.warning_count == whole.warning_count + (result == DUMP_CUT));
		check_messages(&part, size);
		check_patches(&part.bytes, NULL);
		hex_write_messages(&text, part.bytes.data, part.bytes.length);
		check_reads_as(&text, &part);
		/* A few channel messages with no SysEx can also be text. */
		if (part.sysex_messages)
			check_reads_as(&part.bytes, &part);
	}
	bytes_free(&text);
	dump_free(&whole);
	dump_free(&part);
	return 0;
}
