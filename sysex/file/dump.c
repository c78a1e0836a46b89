// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds out what kind of file a dump is in, and takes off its wrappers. */
#include <ctype.h>
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/file/bare.h"
#include "sysex/file/container.h"
#include "sysex/file/dump.h"
#include "sysex/file/hex.h"
#include "sysex/file/log.h"
#include "sysex/file/smf.h"
#include "sysex/file/syx.h"
#include "util/text.h"

#define MACBINARY_HEADER	128
#define RIFF_HEADER		12
/* In random bytes, one in nine is a control character. */
#define TEXT_BYTES_PER_CONTROL	16
/* A dump behind a header has a few status bytes, and those after it are far apart. */
#define HEADER_STATUS_BYTES	8
#define NOISE_STATUS_BYTES	64
#define DUMP_BYTES_PER_STATUS	64

static bool has_at(struct dump_span span, size_t at, const char *magic)
{
	return span.length >= at + strlen(magic) && !memcmp(span.data + at, magic, strlen(magic));
}

/* At most @length bytes from @start on. */
static struct dump_span part_of(struct dump_span span, size_t start, size_t length)
{
	size_t rest = span.length - start;

	return (struct dump_span){
		span.data + start, length < rest ? length : rest, span.offset + start
	};
}

/* The oldest MacBinary has no mark, only fields that must make sense. */
static enum dump_result strip_macbinary(struct dump_reader *reader, struct dump_span *span)
{
	const uint8_t *header = span->data;
	size_t data_fork;

	if (span->length <= MACBINARY_HEADER || header[0] || !header[1] || header[1] > 63 ||
	    header[74] || header[82] || header[83] > 3 || header[87])
		return DUMP_OK;
	for (size_t i = 0; i < header[1]; i++)
		if (header[2 + i] < ' ')
			return DUMP_OK;
	data_fork = (size_t)header[83] << 24 | header[84] << 16 | header[85] << 8 | header[86];
	if (!data_fork)
		return DUMP_OK;

	reader_warn(reader, "skipped a MacBinary header of %d bytes", MACBINARY_HEADER);
	*span = part_of(*span, MACBINARY_HEADER, data_fork);
	return span->length < data_fork ? DUMP_CUT : DUMP_OK;
}

static enum dump_result read_rmid(struct dump_reader *reader, struct dump_span span)
{
	size_t at = RIFF_HEADER;

	while (at + 8 <= span.length) {
		const uint8_t *size = span.data + at + 4;
		struct dump_span chunk = part_of(span, at + 8, size[0] | size[1] << 8 |
						 size[2] << 16 | (uint32_t)size[3] << 24);

		if (has_at(span, at, "data") && has_at(chunk, 0, "MThd"))
			return smf_read(reader, chunk);
		at += 8 + chunk.length + chunk.length % 2;
	}
	return reader_refuse(reader, DUMP_BAD, span.offset,
			     "an RMID file with no song in it: it is cut short or damaged");
}

static enum dump_result read_hex(struct dump_reader *reader, const char *text)
{
	struct hex_reader hex = {}, place = {};
	char error[DUMP_TEXT_MAX];
	enum dump_result result;

	if (!hex_read(&hex, text)) {
		result = reader_refuse(reader, DUMP_BAD, 0, "line %zu: %s", hex.line, hex.error);
		goto out;
	}
	if (!hex.bytes.length) {
		result = reader_refuse(reader, DUMP_BAD, 0,
				       "text with no message in it: write one in hex, as in F0 7E 7F 06 01 F7");
		goto out;
	}
	if (hex.skipped_lines)
		reader_warn(reader, "skipped line %zu%s, which is not hex: a # marks a comment",
			    hex.first_skipped_line, hex.skipped_lines > 1 ? " and others like it" : "");

	result = syx_read(reader, (struct dump_span){ hex.bytes.data, hex.bytes.length, 0 },
			  false);
	if (result != DUMP_OK) {
		place.stop_after = reader->error_offset + 1;
		hex_read(&place, text);
		memcpy(error, reader->dump->error, sizeof(error));
		reader_refuse(reader, result, 0, "line %zu: %s", place.line, error);
	}
out:
	reader->dump->bytes.failed |= hex.bytes.failed;
	bytes_free(&place.bytes);
	bytes_free(&hex.bytes);
	return result;
}

static enum dump_result read_text(struct dump_reader *reader, const char *text)
{
	enum dump_result result;
	struct bytes hex = {};
	size_t left_out;

	reader->dump->kind = DUMP_HEX;
	if (!log_has_sysex(text))
		return read_hex(reader, text);

	left_out = log_to_hex(&hex, text);
	if (left_out)
		reader_warn(reader, "left out the events of the log that are not SysEx: %zu", left_out);
	result = read_hex(reader, bytes_text(&hex));
	reader->dump->bytes.failed |= hex.failed;
	bytes_free(&hex);
	return result;
}

/* Text is not copied here, since three bytes of it stand for each byte of a dump. */
static enum dump_result read_large(struct dump_reader *reader, struct dump_span span)
{
	enum dump_result result;
	struct bytes bytes = {};

	reader->dump->kind = DUMP_HEX;
	if (dump_may_be_large(span.data, span.length) &&
	    hex_read_plain(&bytes, span.data, span.length) == span.length) {
		reader->dump->bytes.ceiling = bytes.length;
		result = syx_read(reader, (struct dump_span){ bytes.data, bytes.length, 0 }, false);
	} else {
		result = reader_refuse(reader, DUMP_BAD, 0,
				       "it is larger than %d MiB, which a dump may be only as the hex text that convert writes",
				       DUMP_FILE_MAX >> 20);
	}
	reader->dump->bytes.failed |= bytes.failed;
	bytes_free(&bytes);
	return result;
}

bool dump_may_be_large(const uint8_t *start, size_t length)
{
	size_t sample = length < DUMP_SAMPLE_BYTES ? length : DUMP_SAMPLE_BYTES;
	struct bytes bytes = {};
	size_t plain = hex_read_plain(&bytes, start, sample);

	bytes_free(&bytes);
	return length <= DUMP_HEX_MAX && plain && plain + 1 >= sample;
}

/* A SysEx can be all letters between its two ends, and so pass for Latin-1. */
static bool has_binary_sysex(struct dump_span span)
{
	bool open = false;

	for (size_t i = 0; i < span.length; i++) {
		if (open && span.data[i] == MIDI_SYSEX_END)
			return true;
		if (midi_is_status(span.data[i]))
			open = span.data[i] == MIDI_SYSEX;
	}
	return span.length && span.data[0] == MIDI_SYSEX;
}

static enum dump_result refuse_without_messages(struct dump_reader *reader, struct dump_span span)
{
	size_t controls = 0, first_control = 0;

	for (size_t i = 0; i < span.length; i++)
		if (iscntrl(span.data[i]) && !isspace(span.data[i]) && !controls++)
			first_control = i;
	if (controls && controls < span.length / TEXT_BYTES_PER_CONTROL)
		return reader_refuse(reader, DUMP_BAD, 0,
				     "it looks like text, but has the control character %02X at offset %zu: take that out",
				     span.data[first_control], span.offset + first_control);
	return reader_refuse(reader, DUMP_BAD, 0,
			     "%zu bytes with no SysEx in them: a dump is a .syx file, hex text or a Standard MIDI File",
			     span.length);
}

/* These can hold a dump's bytes, or what passes for them, among their own. */
static const char *foreign_kind(struct dump_span span)
{
	if (has_at(span, 0, "PK\3\4") || has_at(span, 0, "\x1f\x8b\x08") ||
	    has_at(span, 0, "Rar!") || has_at(span, 257, "ustar"))
		return "an archive, not a dump: unpack it first";
	if ((has_at(span, 0, "RIFF") && has_at(span, 8, "WAVE")) || has_at(span, 0, "fLaC") ||
	    (has_at(span, 0, "FORM") && (has_at(span, 8, "AIF") || has_at(span, 8, "8SVX"))))
		return "a sound file, not a dump: 'dinmidi sample send' sends sounds";
	return NULL;
}

/* Read as binary, a song behind a header would give SysEx with its length inside it. */
static size_t find_smf(struct dump_span span)
{
	static const char magic[] = { 'M', 'T', 'h', 'd', 0, 0, 0, 6 };
	struct dump_span head = part_of(span, 0, DUMP_JUNK_MAX + sizeof(magic));
	const uint8_t *found = memmem(head.data, head.length, magic, sizeof(magic));
	size_t end;

	if (!found)
		return 0;
	/* The same bytes can be the data of a SysEx, whose F7 is then the next status. */
	end = found - span.data;
	while (end < span.length && !midi_is_status(span.data[end]))
		end++;
	return has_binary_sysex(part_of(span, 0, end + 1)) ? 0 : found - span.data;
}

static bool has_few_status_bytes(struct dump_span span)
{
	size_t count = 0;

	for (size_t i = 0; i < span.length; i++)
		count += midi_is_status(span.data[i]);
	return count <= HEADER_STATUS_BYTES + span.length / DUMP_BYTES_PER_STATUS;
}

/*
 * What fails as a plain dump may be another program's file, with whole messages inside it.
 * One that passes may be too, if so much was skipped that some of its messages can be chance.
 */
static enum dump_result read_binary(struct dump_reader *reader, struct dump_span span)
{
	enum dump_result plain = syx_read(reader, span, true), result;
	struct dump *dump = reader->dump;
	size_t plain_count = dump->sysex_messages;

	if (!reader->may_be_container ||
	    (plain == DUMP_OK && reader->status_bytes_skipped <= NOISE_STATUS_BYTES))
		return plain;
	reader_restart(reader);
	result = container_read(reader, span);
	if (plain == DUMP_OK ? result == DUMP_OK && dump->messages && dump->messages < plain_count :
			       result != DUMP_OK || dump->messages || !has_few_status_bytes(span))
		return result;

	/* That has shown nothing new, so the first reading stands. */
	reader_restart(reader);
	return syx_read(reader, span, true);
}

/* Bare data can be all letters, but text in which a SysEx is spelt is never taken for it. */
static bool spells_sysex(const struct dump *dump, struct bytes *text)
{
	return dump->kind == DUMP_HEX && strcasestr(bytes_text(text), "F0") &&
	       strcasestr(bytes_text(text), "F7");
}

static enum dump_result read_content(struct dump_reader *reader, struct dump_span span)
{
	struct dump *dump = reader->dump;
	size_t header = find_smf(span);
	struct bytes text = {};
	enum dump_result result;

	if (has_at(span, 0, "RIFF") && has_at(span, 8, "RMID")) {
		dump->kind = DUMP_RMID;
		return read_rmid(reader, span);
	}
	if (!midi_is_status(span.data[0]) && foreign_kind(span))
		return reader_refuse(reader, DUMP_BAD, 0, "%s", foreign_kind(span));
	if (has_at(span, header, "MThd")) {
		if (header)
			reader_warn(reader, "skipped a header of %zu bytes before the MIDI file",
				    header);
		dump->kind = DUMP_SMF;
		return smf_read(reader, part_of(span, header, span.length));
	}

	if (!has_binary_sysex(span) && text_decode(&text, span.data, span.length))
		result = read_text(reader, bytes_text(&text));
	else
		result = read_binary(reader, span);

	if (!dump->messages && (spells_sysex(dump, &text) || !bare_read(reader, span, &result)) &&
	    result == DUMP_OK)
		result = refuse_without_messages(reader, span);
	dump->bytes.failed |= text.failed;
	bytes_free(&text);
	return result;
}

/* The cut is the warning that matters most, so it always has a place. */
static void accept_cut(struct dump_reader *reader)
{
	struct dump *dump = reader->dump;
	size_t slot = dump->warning_count++;

	if (slot >= DUMP_WARNINGS_MAX)
		slot = DUMP_WARNINGS_MAX - 1;
	memcpy(dump->warnings[slot], dump->error, DUMP_TEXT_MAX);
	dump->error[0] = '\0';
}

enum dump_result dump_read_as(struct dump *dump, const uint8_t *file, size_t length,
			      const struct instrument *instrument, unsigned int flags)
{
	struct dump_reader reader = { .dump = dump, .instrument = instrument, .flags = flags };
	struct dump_span span = { file, length, 0 };
	enum dump_result wrapper, result;

	*dump = (struct dump){ .kind = DUMP_BINARY };
	if (!length)
		return reader_refuse(&reader, DUMP_BAD, 0, "the file is empty");

	wrapper = strip_macbinary(&reader, &span);
	result = length > DUMP_FILE_MAX ? read_large(&reader, span) : read_content(&reader, span);
	if (result == DUMP_OK && wrapper == DUMP_CUT)
		result = reader_refuse(&reader, DUMP_CUT, length,
				       "it stops before message %zu (offset %zu), where its header promises more: the file is cut short",
				       dump->messages + 1, length);
	if (reader.real_time_dropped)
		reader_warn(&reader, "left out real-time bytes (clock, active sensing) that were recorded with it: %zu",
			    reader.real_time_dropped);

	if (dump->bytes.failed || dump->offsets.failed || dump->pauses.failed)
		return reader_refuse(&reader, DUMP_BAD, 0, "there is not enough memory to read it");
	if (result == DUMP_CUT && flags & DUMP_PARTIAL && dump->messages) {
		accept_cut(&reader);
		return DUMP_OK;
	}
	return result;
}

enum dump_result dump_read(struct dump *dump, const uint8_t *file, size_t length,
			   unsigned int flags)
{
	return dump_read_as(dump, file, length, NULL, flags);
}

void dump_free(struct dump *dump)
{
	bytes_free(&dump->bytes);
	bytes_free(&dump->offsets);
	bytes_free(&dump->pauses);
}

size_t dump_message_length(const uint8_t *bytes, size_t length)
{
	size_t data_end = 1, needed;

	if (!length || !midi_is_status(bytes[0]) || midi_is_undefined(bytes[0]) ||
	    bytes[0] == MIDI_SYSEX_END)
		return 0;

	needed = bytes[0] == MIDI_SYSEX ? length : midi_message_length(bytes[0]);
	while (data_end < length && data_end < needed && !midi_is_status(bytes[data_end]))
		data_end++;
	if (bytes[0] != MIDI_SYSEX)
		return data_end == needed ? needed : 0;
	return data_end < length && bytes[data_end] == MIDI_SYSEX_END ? data_end + 1 : 0;
}
