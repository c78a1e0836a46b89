// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>
#include <sys/param.h>

#include "core/midi/midi.h"
#include "lib/jobs/io_awaited.h"

bool awaited_add(struct awaited *awaited, const uint8_t *bytes, size_t length)
{
	if (awaited->seen == awaited->bytes.length) {
		awaited->bytes.length = 0;
		awaited->seen = 0;
		awaited->is_on_wire = bytes[0] != MIDI_SYSEX;
	}
	/* A real-time byte inside a SysEx can overtake it, so it is not looked for. */
	for (size_t i = 0; i < length; i++)
		if (length == 1 || !midi_is_realtime(bytes[i]))
			bytes_add(&awaited->bytes, bytes[i]);
	return !awaited->bytes.failed;
}

/* Another writer's SysEx can begin as ours does. Where the two differ, the search starts again. */
static size_t seen_of_sysex(const struct awaited *awaited, uint8_t byte)
{
	if (!midi_is_sysex_part(byte))
		return awaited->seen;
	if (awaited->is_on_wire || byte == awaited->bytes.data[awaited->seen])
		return awaited->seen + 1;
	return 0;
}

void awaited_take(struct awaited *awaited, const struct dinmidi_sent *record, unsigned int byte_us)
{
	const struct bytes *bytes = &awaited->bytes;
	size_t before = awaited->seen;

	awaited->wire_free_us = MAX(awaited->wire_free_us, record->time_ns / 1000) +
				record->length * byte_us;
	if (before == bytes->length)
		return;
	if (record->missed) {
		/* This process was held up for over a second. Our bytes had their turn in that time. */
		awaited->seen = MIN(bytes->length, before + record->missed + 1);
		awaited->is_on_wire = true;
	} else if (midi_is_sysex_part(bytes->data[before])) {
		awaited->seen = seen_of_sysex(awaited, record->bytes[0]);
	} else if (record->length <= bytes->length - before &&
		   !memcmp(record->bytes, bytes->data + before, record->length)) {
		awaited->seen += record->length;
	}
	if (awaited->seen > before)
		awaited->played_us = awaited->wire_free_us;
}

void awaited_give_up(struct awaited *awaited)
{
	awaited->seen = awaited->bytes.length;
}

size_t awaited_count(const struct awaited *awaited, uint64_t now_us)
{
	return awaited->bytes.length - awaited->seen + (now_us < awaited->played_us);
}
