// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/midi/midi.h"
#include "sysex/file/smf_write.h"

#define TRACK_LENGTH_AT	18
#define TRACK_AT	22
#define NUMBER_MAX	0x0fffffff

/* With 500 ticks to a beat of 500,000 us, a tick is a millisecond. */
static const uint8_t start[] = {
	'M', 'T', 'h', 'd', 0, 0, 0, 6, 0, 0, 0, 1, 0x01, 0xf4,
	'M', 'T', 'r', 'k', 0, 0, 0, 0,
	0, 0xff, 0x51, 3, 0x07, 0xa1, 0x20,
};

static const uint8_t end_of_track[] = { 0xff, 0x2f, 0 };

static void add_number(struct bytes *file, uint32_t number)
{
	for (int shift = 21; shift; shift -= 7)
		if (number >> shift)
			bytes_add(file, number >> shift | 0x80);
	bytes_add(file, number & 0x7f);
}

static void begin_event(struct smf_writer *writer)
{
	if (!writer->file.length)
		bytes_append(&writer->file, start, sizeof(start));
	add_number(&writer->file, writer->wait_ms);
}

void smf_write_message(struct smf_writer *writer, const uint8_t *message, size_t length,
		       uint32_t pause_ms)
{
	uint64_t wait_ms = ((uint64_t)length * MIDI_BYTE_US + 999) / 1000 + pause_ms;
	bool sysex = message[0] == MIDI_SYSEX;

	begin_event(writer);
	/* The format has no event for the other system messages, but an F7 event holds any bytes. */
	if (!midi_is_channel_status(message[0])) {
		bytes_add(&writer->file, sysex ? MIDI_SYSEX : MIDI_SYSEX_END);
		add_number(&writer->file, length - sysex);
	}
	bytes_append(&writer->file, message + sysex, length - sysex);
	writer->wait_ms = wait_ms < NUMBER_MAX ? wait_ms : NUMBER_MAX;
}

void smf_write_end(struct smf_writer *writer)
{
	struct bytes *file = &writer->file;

	begin_event(writer);
	if (!bytes_append(file, end_of_track, sizeof(end_of_track)))
		return;
	for (int i = 0; i < 4; i++)
		file->data[TRACK_LENGTH_AT + i] = (file->length - TRACK_AT) >> (24 - 8 * i);
}
