// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Takes the dump out of a Standard MIDI File: its SysEx in the order of time,
 * with the channel messages that it may need. A dump is sent at its own pace,
 * so notes would make no sense in it.
 */
#include <stdlib.h>
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/file/smf.h"
#include "sysex/file/syx.h"
#include "sysex/file/tempo.h"

#define CHUNK_HEADER		8
#define META			0xff
#define META_END_OF_TRACK	0x2f
#define META_TEMPO		0x51
#define TEMPO_BYTES		3

struct event {
	uint64_t tick;
	uint32_t offset;	/* in the file */
	uint32_t start;		/* in the pool */
	uint32_t length;
	uint32_t ticks;		/* from the first packet of a SysEx to its last */
};

struct song {
	struct dump_reader *reader;
	struct bytes events;
	struct bytes pool;
	struct tempo_map tempo;
	size_t notes;		/* note ons and note offs */
	size_t left_out;
	size_t cut_offset;	/* 0 while the file is whole */
	unsigned int tracks;
	uint64_t tick;
};

struct track {
	struct dump_span span;
	size_t at;
	uint8_t running_status;
	struct event sysex;	/* one that waits for more packets, if it has a length */
	struct bytes packets;
};

enum step {
	STEP_ON,
	STEP_END,
	STEP_CUT,
	STEP_DAMAGED,
};

static uint32_t big_endian(const uint8_t *bytes, size_t length)
{
	uint32_t value = 0;

	while (length--)
		value = value << 8 | *bytes++;
	return value;
}

static enum step read_number(struct track *track, uint32_t *value)
{
	*value = 0;
	for (int i = 0; i < 4; i++) {
		if (track->at == track->span.length)
			return STEP_CUT;
		*value = *value << 7 | (track->span.data[track->at] & 0x7f);
		if (!(track->span.data[track->at++] & 0x80))
			return STEP_ON;
	}
	return STEP_DAMAGED;
}

static size_t event_count(const struct song *song)
{
	return song->events.length / sizeof(struct event);
}

static void keep(struct song *song, struct event event, const uint8_t *data, size_t length)
{
	event.start = song->pool.length;
	event.length = length;
	bytes_append(&song->pool, data, length);
	bytes_append(&song->events, &event, sizeof(event));
}

/* One with no F7 is kept too, to be refused at its turn and by its number. */
static void keep_packets(struct song *song, struct track *track)
{
	song->pool.failed |= track->packets.failed;
	if (track->packets.length)
		keep(song, track->sysex, track->packets.data, track->packets.length);
	track->packets.length = 0;
}

static bool chooses_program(const uint8_t *message)
{
	return (message[0] & 0xf0) == MIDI_PROGRAM ||
	       ((message[0] & 0xf0) == MIDI_CONTROLLER && (message[1] == 0 || message[1] == 32));
}

static enum step read_short_event(struct song *song, struct track *track, struct event event)
{
	uint8_t message[3] = { track->running_status };
	size_t length;

	if (midi_is_status(track->span.data[track->at]))
		message[0] = track->span.data[track->at++];
	if (!message[0])
		return STEP_DAMAGED;

	length = midi_message_length(message[0]);
	for (size_t i = 1; i < length; i++) {
		if (track->at == track->span.length)
			return STEP_CUT;
		message[i] = track->span.data[track->at++];
		if (midi_is_status(message[i]))
			return STEP_DAMAGED;
	}

	/* Files in use carry running status on over everything but a channel status. */
	if (midi_is_channel_status(message[0]))
		track->running_status = message[0];

	if (message[0] < MIDI_KEY_PRESSURE)
		song->notes++;
	else if (!midi_is_channel_status(message[0]) || (song->notes && !chooses_program(message)))
		song->left_out++;
	else
		keep(song, event, message, length);
	return STEP_ON;
}

/* An F7 event goes on with an open SysEx. Otherwise it holds any bytes, a new SysEx too. */
static void read_packet(struct song *song, struct track *track, struct event event, uint8_t status,
			const uint8_t *data, size_t length)
{
	bool has_f0 = length && data[0] == MIDI_SYSEX && !(length == 2 && track->packets.length);

	if (status == MIDI_SYSEX || has_f0) {
		keep_packets(song, track);
		track->sysex = event;
		if (!has_f0)
			bytes_add(&track->packets, MIDI_SYSEX);
	} else if (!track->packets.length) {
		song->left_out++;
		return;
	}
	track->sysex.ticks = event.tick - track->sysex.tick;
	bytes_append(&track->packets, data, length);
	if (length && data[length - 1] == MIDI_SYSEX_END)
		keep_packets(song, track);
}

static enum step read_event(struct song *song, struct track *track)
{
	uint8_t status, meta_type = 0;
	uint32_t delta, length;
	struct event event;
	enum step step;

	step = read_number(track, &delta);
	if (step != STEP_ON)
		return step;
	if (track->at == track->span.length)
		return STEP_CUT;
	song->tick += delta;
	event = (struct event){ .tick = song->tick, .offset = track->span.offset + track->at };

	status = track->span.data[track->at];
	if (status != META && status != MIDI_SYSEX && status != MIDI_SYSEX_END)
		return read_short_event(song, track, event);

	track->at++;
	if (status == META && track->at < track->span.length)
		meta_type = track->span.data[track->at++];
	step = read_number(track, &length);
	if (step != STEP_ON)
		return step;
	if (length > track->span.length - track->at) {
		length = track->span.length - track->at;
		step = STEP_CUT;
	}

	if (status != META)
		read_packet(song, track, event, status, track->span.data + track->at, length);
	else if (meta_type == META_TEMPO && length == TEMPO_BYTES)
		tempo_add(&song->tempo, song->tick, big_endian(track->span.data + track->at, length));
	track->at += length;
	return meta_type == META_END_OF_TRACK ? STEP_END : step;
}

/* @whole is false if the file ends before the length that the track claims. */
static enum dump_result read_track(struct song *song, struct dump_span span, bool whole)
{
	struct track track = { .span = span };
	enum step step = STEP_ON;
	size_t offset = span.offset;

	song->tracks++;
	while (step == STEP_ON && track.at < span.length &&
	       event_count(song) <= DUMP_SMF_EVENTS_MAX) {
		offset = span.offset + track.at;
		step = read_event(song, &track);
	}
	keep_packets(song, &track);
	bytes_free(&track.packets);

	if (event_count(song) > DUMP_SMF_EVENTS_MAX)
		return reader_refuse(song->reader, DUMP_BAD, offset,
				     "it holds more than %d events beside its notes: split it",
				     DUMP_SMF_EVENTS_MAX);
	if (step == STEP_DAMAGED)
		return reader_refuse(song->reader, DUMP_BAD, offset,
				     "track %u has something that is no event at offset %zu: the file is damaged",
				     song->tracks, offset);
	if (step == STEP_CUT || (step == STEP_ON && !whole))
		song->cut_offset = span.offset + span.length;
	return DUMP_OK;
}

static enum dump_result read_tracks(struct song *song, struct dump_span span)
{
	unsigned int format, tracks;
	enum dump_result result = DUMP_OK;
	size_t at = 0;

	if (span.length < CHUNK_HEADER + 6)
		return reader_refuse(song->reader, DUMP_CUT, span.offset,
				     "it stops inside its header: the file is cut short");
	format = big_endian(span.data + CHUNK_HEADER, 2);
	tracks = big_endian(span.data + CHUNK_HEADER + 2, 2);
	song->tempo.division = big_endian(span.data + CHUNK_HEADER + 4, 2);

	while (result == DUMP_OK && !song->cut_offset && span.length - at >= CHUNK_HEADER) {
		size_t claimed = big_endian(span.data + at + 4, 4), start = at + CHUNK_HEADER;
		size_t length = claimed < span.length - start ? claimed : span.length - start;
		struct dump_span chunk = { span.data + start, length, span.offset + start };

		/* The tracks of format 2 follow each other, and all others run together. */
		if (format != 2)
			song->tick = 0;
		if (!memcmp(span.data + at, "MTrk", 4))
			result = read_track(song, chunk, length == claimed);
		at = start + length;
	}
	if (song->tracks < tracks && !song->cut_offset)
		song->cut_offset = span.offset + span.length;
	return result;
}

static int by_time(const void *left, const void *right)
{
	const struct event *a = left, *b = right;

	if (a->tick != b->tick)
		return a->tick < b->tick ? -1 : 1;
	return (a->offset > b->offset) - (a->offset < b->offset);
}

/* The silence between two events, once the first has left the wire. */
static uint32_t pause_ms(const struct song *song, const struct event *before,
			 const struct event *event)
{
	double sent_us = tempo_time_us(&song->tempo, before->tick) +
			 (double)before->length * MIDI_BYTE_US;
	double last_packet_us = tempo_time_us(&song->tempo, before->tick + before->ticks);
	double ms = (tempo_time_us(&song->tempo, event->tick) -
		     (sent_us > last_packet_us ? sent_us : last_packet_us)) / 1000;

	return ms < 0 ? 0 : ms < UINT32_MAX ? (uint32_t)ms : UINT32_MAX;
}

/* One event can give several messages, and only the first has a pause before it. */
static void add_pauses(struct dump *dump, uint32_t ms)
{
	while (dump->pauses.length < dump->messages * sizeof(ms) &&
	       bytes_append(&dump->pauses, &ms, sizeof(ms)))
		ms = 0;
}

/* In a song, only the program changes before its last SysEx can belong to the dump. */
static enum dump_result take_events(struct song *song)
{
	struct event *events = (struct event *)song->events.data;
	size_t count = event_count(song), past_sysex = count;
	enum dump_result result = DUMP_OK;

	if (count && song->tracks > 1)
		qsort(events, count, sizeof(*events), by_time);
	tempo_finish(&song->tempo);
	while (past_sysex && song->pool.data[events[past_sysex - 1].start] != MIDI_SYSEX)
		past_sysex--;

	for (size_t i = 0; i < count && past_sysex && result == DUMP_OK; i++) {
		struct dump_span span = {
			song->pool.data + events[i].start, events[i].length, events[i].offset
		};

		if (span.data[0] == MIDI_SYSEX || !song->notes ||
		    (i < past_sysex && chooses_program(span.data)))
			result = syx_read(song->reader, span, false);
		else
			song->left_out++;
		if (!song->notes)
			add_pauses(song->reader->dump, i ? pause_ms(song, events + i - 1, events + i) : 0);
	}
	return result;
}

enum dump_result smf_read(struct dump_reader *reader, struct dump_span span)
{
	struct song song = { .reader = reader };
	enum dump_result result = read_tracks(&song, span);
	struct dump *dump = reader->dump;

	dump->bytes.failed |= song.events.failed || song.pool.failed || song.tempo.changes.failed;
	if (result == DUMP_OK && !dump->bytes.failed)
		result = take_events(&song);
	bytes_free(&song.events);
	bytes_free(&song.pool);
	bytes_free(&song.tempo.changes);

	if (dump->messages && song.notes + song.left_out)
		reader_warn(reader, "left out %zu notes and other events of the song: aplaymidi plays those",
			    song.notes + song.left_out);
	if (result != DUMP_OK)
		return result;
	if (song.cut_offset)
		return reader_refuse(reader, DUMP_CUT, song.cut_offset,
				     "it stops at offset %zu, before message %zu or the end of its tracks: the file is cut short",
				     song.cut_offset, dump->messages + 1);
	if (!dump->messages)
		return reader_refuse(reader, DUMP_NO_SYSEX, span.offset,
				     "a Standard MIDI File with no SysEx in it: aplaymidi plays songs");
	return DUMP_OK;
}
