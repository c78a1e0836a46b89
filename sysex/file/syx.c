// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads messages that were saved as they came off the wire.
 *
 * A file is SysEx messages with gaps around them. A gap is other MIDI, which is
 * kept, or padding, or a librarian's own bytes. The parser of core/ cannot serve
 * here: it passes over damage in silence, and a file's owner must hear of it.
 */
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/file/syx.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/maker.h"

#define PADDING_RUN_MIN 8

enum gap_kind {
	GAP_MIDI,
	GAP_UNFINISHED,		/* MIDI whose last message lacks bytes */
	GAP_JUNK,
};

static const char *plural(size_t count)
{
	return count == 1 ? "" : "s";
}

/* What a recording of the input catches by the way. */
static bool is_passing_real_time(uint8_t byte)
{
	return midi_is_realtime(byte) && !midi_is_undefined(byte) && byte != MIDI_RESET;
}

/* Left by disks, XMODEM, text-mode transfers and erased EPROMs. */
static bool is_padding(uint8_t byte)
{
	return !byte || byte == 0x1a || byte == '\r' || byte == '\n' || byte == 0xff;
}

size_t syx_data_end(struct dump_span span, size_t start)
{
	size_t at = start + 1;

	while (at < span.length &&
	       (!midi_is_status(span.data[at]) || is_passing_real_time(span.data[at])))
		at++;
	return at;
}

/* Ends the SysEx at the end of @bytes with @checksum, or with none, judges it and undoes that. */
static enum checksum_verdict try_ending(struct bytes *bytes, size_t start, int checksum)
{
	enum checksum_verdict verdict = CHECKSUM_UNKNOWN;
	size_t length = bytes->length;

	if (checksum >= 0)
		bytes_add(bytes, checksum);
	if (bytes_add(bytes, MIDI_SYSEX_END))
		verdict = checksum_judge(bytes->data + start, bytes->length - start);
	bytes->length = length;
	return verdict;
}

/* Whether @byte, a status byte just before the F7, is really the message's checksum. */
static bool is_checksum(struct bytes *bytes, size_t start, uint8_t byte)
{
	enum checksum_verdict with = try_ending(bytes, start, byte & 0x7f);
	enum checksum_verdict without = try_ending(bytes, start, -1);

	if (with != CHECKSUM_WRONG || without == CHECKSUM_GOOD)
		return with == CHECKSUM_GOOD;
	if (!is_passing_real_time(byte) && byte != MIDI_SYSEX_END)
		return true;
	/* Wrong either way, so only a rule that fixes the length can say. */
	return without == CHECKSUM_UNKNOWN || bytes->data[start + 1] == MAKER_YAMAHA;
}

static enum dump_result refuse_unended(struct dump_reader *reader, struct dump_span span,
				       size_t start, size_t end)
{
	size_t number = reader->dump->messages + 1, offset = span.offset + start;

	if (end == span.length || span.data[end] == MIDI_SYSEX)
		return reader_refuse(reader, DUMP_CUT, offset,
				     "message %zu (offset %zu) has no F7: %s is cut short", number,
				     offset, end == span.length ? "the file" : "it");
	return reader_refuse(reader, DUMP_CUT, offset,
			     "message %zu (offset %zu) has no F7 before the status byte %02X at offset %zu: it is cut short or damaged",
			     number, offset, span.data[end], span.offset + end);
}

static void judge_checksum(struct dump_reader *reader, size_t start, size_t offset)
{
	struct dump *dump = reader->dump;
	const uint8_t *sysex = dump->bytes.data + start;
	size_t length = dump->bytes.length - start;
	struct checksum_place wrong;

	if (checksum_find_wrong(sysex, length, &wrong) != CHECKSUM_WRONG)
		return;
	dump->bad_checksums++;
	reader_warn(reader,
		    "message %zu (offset %zu) has the checksum %02X where %02X is right: the instrument may refuse it",
		    dump->messages, offset, sysex[wrong.at], wrong.right);
}

/* Whether @sysex holds the start of another message of its maker, and so is two that were cut. */
static bool has_second_start(const uint8_t *sysex, size_t length)
{
	return memmem(sysex + 2, length - 2, sysex, 2);
}

/*
 * Some librarians left top bits set in the data. Where the instrument's file gives a message's
 * length, an F7 there and a checksum that holds without those bits show that nothing else is wrong.
 */
static bool read_masked(struct dump_reader *reader, struct dump_span span, size_t *at)
{
	const uint8_t *sysex = span.data + *at;
	const struct message_form *form = catalog_by_length(sysex, span.length - *at);
	struct bytes *bytes = &reader->dump->bytes;
	size_t first = bytes->length, masked = 0;

	if (!form || has_second_start(sysex, form->length))
		return false;
	for (size_t i = 1; i < form->length - 2; i++)
		masked += midi_is_status(sysex[i]);
	if (!masked || !bytes_append(bytes, sysex, form->length))
		return false;
	for (size_t i = 1; i < form->length - 1; i++)
		bytes->data[first + i] &= 0x7f;
	if (checksum_judge(bytes->data + first, form->length) != CHECKSUM_GOOD) {
		bytes->length = first;
		return false;
	}

	reader_count_message(reader, span.offset + *at);
	reader->dump->sysex_messages++;
	reader_warn(reader,
		    "message %zu (offset %zu) has the top bit set in %zu byte%s of its data: masked, since the checksum is then right",
		    reader->dump->messages, span.offset + *at, masked, plural(masked));
	*at += form->length;
	return true;
}

enum dump_result syx_read_sysex(struct dump_reader *reader, struct dump_span span, size_t *at)
{
	size_t start = *at, end = syx_data_end(span, start), offset = span.offset + start;
	struct dump *dump = reader->dump;
	size_t first = dump->bytes.length, dropped = 0, suspect = 0;

	if (read_masked(reader, span, at))
		return DUMP_OK;
	for (size_t i = start; i < end; i++) {
		if (midi_is_realtime(span.data[i]))
			dropped++;
		else
			bytes_add(&dump->bytes, span.data[i]);
	}

	if (end < span.length && span.data[end] == MIDI_SYSEX_END &&
	    midi_is_realtime(span.data[end - 1]))
		suspect = end - 1;
	else if (end + 1 < span.length && span.data[end + 1] == MIDI_SYSEX_END)
		suspect = end;

	if (suspect && is_checksum(&dump->bytes, first, span.data[suspect])) {
		reader_warn(reader,
			    "message %zu (offset %zu): its checksum was saved as %02X, with the top bit set; mended to %02X",
			    dump->messages + 1, offset, span.data[suspect],
			    span.data[suspect] & 0x7f);
		bytes_add(&dump->bytes, span.data[suspect] & 0x7f);
		dropped -= suspect < end;
		end = suspect + 1;
	}
	if (end < span.length && span.data[end] == MIDI_SYSEX_END) {
		end++;
	} else if (dump->bytes.failed ||
		   !catalog_unended(dump->bytes.data + first, dump->bytes.length - first)) {
		dump->bytes.length = first;
		return refuse_unended(reader, span, start, end);
	}

	*at = end;
	reader->real_time_dropped += dropped;
	reader_count_message(reader, offset);
	dump->sysex_messages++;
	if (bytes_add(&dump->bytes, MIDI_SYSEX_END))
		judge_checksum(reader, first, offset);
	return DUMP_OK;
}

/* Where the padding at the end of a gap begins. A long run of any one byte counts too. */
static size_t find_padding(struct dump_span span, size_t start, size_t end)
{
	size_t at = end;

	while (at > start && span.data[at - 1] == span.data[end - 1])
		at--;
	if (end - at < PADDING_RUN_MIN)
		at = end;
	while (at > start && is_padding(span.data[at - 1]))
		at--;
	return at;
}

/*
 * @rest is how many bytes are left, once only padding is. That would pass for
 * messages in running status, so it is taken as such only if it makes exactly one.
 */
static bool is_skipped(uint8_t byte, uint8_t running_status, size_t rest)
{
	if (byte == MIDI_RESET || byte == MIDI_SYSEX_END)
		return true;
	if (midi_is_realtime(byte))
		return false;
	if (!running_status)
		return rest || is_padding(byte);
	return rest && (rest != 2 || midi_message_length(running_status) != 3);
}

/*
 * Walks the gap from *@at to @end, and stops at what is not MIDI. With a
 * @reader it also keeps the messages, and counts the @padding.
 */
static enum gap_kind walk_gap(struct dump_reader *reader, struct dump_span span, size_t *at,
			      size_t end, size_t *padding)
{
	size_t padding_start = find_padding(span, *at, end);
	uint8_t running_status = 0;

	while (*at < end) {
		uint8_t byte = span.data[*at], message[3] = { byte };
		size_t next = *at, have = 1;

		if (is_skipped(byte, running_status, *at >= padding_start ? end - *at : 0)) {
			running_status = 0;
			++*padding;
			++*at;
			continue;
		}
		if (midi_is_status(byte))
			next++;
		else
			message[0] = running_status;
		if (!message[0] || midi_is_undefined(byte))
			return GAP_JUNK;

		for (; have < midi_message_length(message[0]); next++) {
			if (next == end)
				return GAP_UNFINISHED;
			if (!midi_is_status(span.data[next]))
				message[have++] = span.data[next];
			else if (!is_passing_real_time(span.data[next]))
				return GAP_JUNK;
			else if (reader)
				reader->real_time_dropped++;
		}
		if (!midi_is_realtime(byte))
			running_status = midi_is_channel_status(message[0]) ? message[0] : 0;

		if (reader && (byte == MIDI_CLOCK || byte == MIDI_ACTIVE_SENSING)) {
			reader->real_time_dropped++;
		} else if (reader) {
			bytes_append(&reader->dump->bytes, message, have);
			reader_count_message(reader, span.offset + *at);
		}
		*at = next;
	}
	return GAP_MIDI;
}

size_t syx_find_start(struct dump_span span, size_t from)
{
	const uint8_t *found = memchr(span.data + from, MIDI_SYSEX, span.length - from);

	return found ? (size_t)(found - span.data) : span.length;
}

/* Among a librarian's own bytes an F0 can be chance. */
static bool looks_like_sysex(struct dump_span span, size_t start)
{
	size_t end = syx_data_end(span, start), length = end - start;
	bool known = maker_name(span.data + start + 1, length - 1);

	if (end == span.length)
		return known || length > 64;
	if (span.data[end] == MIDI_SYSEX_END)
		return length >= (known ? 3 : 6);
	return (known && length > 16) || length > 256;
}

enum dump_result syx_refuse_lost_start(struct dump_reader *reader, size_t offset)
{
	return reader_refuse(reader, DUMP_CUT, offset,
			     "message %zu (offset %zu) has an F7 but no F0: its start is lost",
			     reader->dump->messages + 1, offset);
}

static enum dump_result skip_junk(struct dump_reader *reader, struct dump_span span, size_t *at)
{
	size_t start = *at, end = syx_find_start(span, start), offset = span.offset + start;
	size_t messages = reader->dump->messages, status = start;

	while (end < span.length && !looks_like_sysex(span, end))
		end = syx_find_start(span, end + 1);
	while (status < end && !midi_is_status(span.data[status]))
		status++;
	*at = end;

	for (size_t i = status; i < end; i++)
		reader->status_bytes_skipped += midi_is_status(span.data[i]);
	reader->may_be_container |= !messages;
	if (status < end && span.data[status] == MIDI_SYSEX_END && (messages || status == end - 1))
		return syx_refuse_lost_start(reader, offset);
	if (!messages && end == span.length)
		return DUMP_OK;
	reader->may_be_container |= end - start > DUMP_JUNK_MAX;
	if (end - start > DUMP_JUNK_MAX)
		return reader_refuse(reader, DUMP_CUT, offset,
				     "%zu bytes from offset %zu on are not MIDI, and at most %d are skipped: this is no dump, or a damaged one",
				     end - start, offset, DUMP_JUNK_MAX);

	if (messages)
		reader_warn(reader, "skipped %zu byte%s that %s not MIDI after message %zu (offset %zu)",
			    end - start, plural(end - start), end - start == 1 ? "is" : "are",
			    messages, offset);
	else
		reader_warn(reader, "skipped a header of %zu byte%s before the first message",
			    end - start, plural(end - start));
	if (end - start >= 2 && (span.data[end - 2] & 0xf0) == MIDI_PROGRAM &&
	    !midi_is_status(span.data[end - 1]))
		reader_warn(reader, "those end in %02X %02X: if that is a program change, send it first with 'dinmidi message'",
			    span.data[end - 2], span.data[end - 1]);
	return DUMP_OK;
}

/* Reads from *@at up to the next SysEx, and moves *@at there. */
static enum dump_result read_gap(struct dump_reader *reader, struct dump_span span, size_t *at,
				 bool lenient)
{
	size_t end = syx_find_start(span, *at), probe = *at, padding = 0, offset = span.offset + *at;
	enum gap_kind kind = walk_gap(NULL, span, &probe, end, &padding);
	bool cut = kind == GAP_UNFINISHED && end == span.length;

	/* A librarian's bytes can pass for MIDI for a while, so none of such a gap is kept. */
	if (lenient && kind != GAP_MIDI && !cut)
		return skip_junk(reader, span, at);

	padding = 0;
	walk_gap(reader, span, at, end, &padding);
	if (padding)
		reader_warn(reader, "skipped %zu byte%s of padding from offset %zu on", padding,
			    plural(padding), offset);
	if (kind == GAP_MIDI)
		return DUMP_OK;

	offset = span.offset + *at;
	if (kind == GAP_UNFINISHED)
		return reader_refuse(reader, DUMP_CUT, offset,
				     "message %zu (offset %zu) lacks a data byte: it is cut short",
				     reader->dump->messages + 1, offset);
	return reader_refuse(reader, DUMP_BAD, offset,
			     "the byte %02X (offset %zu) begins no whole message: a SysEx goes from F0 to F7",
			     span.data[*at], offset);
}

enum dump_result syx_read(struct dump_reader *reader, struct dump_span span, bool lenient)
{
	enum dump_result result = DUMP_OK;
	size_t at = 0;

	while (result == DUMP_OK && at < span.length) {
		if (span.data[at] == MIDI_SYSEX)
			result = syx_read_sysex(reader, span, &at);
		else
			result = read_gap(reader, span, &at, lenient);
	}
	return result;
}
