// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Editors and DAWs keep whole SysEx messages among data of their own, in which F0 and F7
 * occur by chance. So a message is taken only on evidence. The same evidence tells a message
 * that was cut short, and that is refused, as it is in a plain dump.
 */
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/file/container.h"
#include "sysex/file/syx.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/maker.h"

/* The lengths from which a run of data bytes is no longer put down to chance. */
#define WHOLE_MIN		16
#define NUMBERS_MAX		64
#define UNKNOWN_MIN		256
/* The F0, and the maker, device and model that the messages of one dump share. */
#define SHARED_START		4
#define UNIVERSAL_TOPIC_MAX	0x0f

/* @last is where the latest message starts, and @end is where it ends, or 0 before the first. */
struct search {
	struct dump_span span;
	size_t last;
	size_t end;
};

static size_t next_status(struct dump_span span, size_t at)
{
	while (at < span.length && !midi_is_status(span.data[at]))
		at++;
	return at;
}

/* Tables of 64-bit numbers, such as F0 42 03 00 00 00 00 00, are full of what passes for SysEx. */
static bool is_number(const uint8_t *sysex, size_t length)
{
	return length < NUMBERS_MAX && !memcmp(sysex + 4, "\0\0\0\0", 4);
}

static bool start_alike(struct dump_span span, size_t a, size_t b)
{
	return a + SHARED_START <= span.length && b + SHARED_START <= span.length &&
	       !memcmp(span.data + a, span.data + b, SHARED_START);
}

static bool is_universal(const uint8_t *sysex, size_t length)
{
	return length >= 6 && sysex[1] >= MAKER_NON_REAL_TIME && sysex[2] == SYSEX_ALL_DEVICES &&
	       sysex[3] && sysex[3] <= UNIVERSAL_TOPIC_MAX;
}

/* Whether a message starts at the F0 at @start, be it whole or not. */
static bool is_message(const struct search *search, size_t start)
{
	struct dump_span span = search->span;
	size_t end = syx_data_end(span, start), length = end - start;
	bool whole = end < span.length && span.data[end] == MIDI_SYSEX_END;
	const uint8_t *sysex = span.data + start;
	bool known = maker_name(sysex + 1, length - 1);
	struct form_match match;

	if (search->end && start == search->end && (known || (whole && length >= WHOLE_MIN)))
		return true;
	if (length < SHARED_START)
		return false;
	if (search->end && start_alike(span, start, search->last))
		return true;

	match = catalog_match(sysex, length + whole);
	if (!whole)
		return length >= WHOLE_MIN && ((known && end == span.length) ||
					       (match.form && match.form->head.length > SHARED_START));
	if ((match.form && match.form->length == length + 1) || is_universal(sysex, length + 1) ||
	    checksum_judge(sysex, length + 1) == CHECKSUM_GOOD)
		return true;
	return length >= (known ? WHOLE_MIN : UNKNOWN_MIN) && !is_number(sysex, length) &&
	       (sysex[1] || sysex[2] || sysex[3]);
}

/* Whether the bytes up to @next, where a message or the file's end is, are one less its start. */
static bool has_lost_start(const struct search *search, size_t next)
{
	struct dump_span span = search->span;
	size_t status = next_status(span, search->end), length = status - search->end;

	if (status >= next || span.data[status] != MIDI_SYSEX_END)
		return false;
	if (search->end && length >= SHARED_START &&
	    !memcmp(span.data + search->end, span.data + search->last + 1, SHARED_START - 1))
		return true;
	/* An F7 just before a message can also be the low byte of that message's length. */
	return status + 1 == next && length >= WHOLE_MIN &&
	       (next == span.length || (uint8_t)(syx_data_end(span, next) + 1 - next) != MIDI_SYSEX_END);
}

static size_t find_message(const struct search *search)
{
	struct dump_span span = search->span;
	size_t first = syx_find_start(span, search->end), found = first;

	while (found < span.length && !is_message(search, found))
		found = syx_find_start(span, found + 1);
	/* One that was passed over is a message after all, if it starts like this one. */
	while (first < found && !start_alike(span, first, found))
		first = syx_find_start(span, first + 1);
	return first;
}

enum dump_result container_read(struct dump_reader *reader, struct dump_span span)
{
	enum dump_result result = DUMP_OK;
	struct search search = { span };
	size_t skipped = 0;

	while (result == DUMP_OK && search.end < span.length) {
		size_t next = find_message(&search);

		if (!search.end && next == span.length)
			return DUMP_OK;
		if (has_lost_start(&search, next))
			return syx_refuse_lost_start(reader, span.offset + search.end);
		skipped += next - search.end;
		search.last = next;
		search.end = next;
		if (next < span.length)
			result = syx_read_sysex(reader, span, &search.end);
	}
	if (reader->dump->messages)
		reader_warn(reader,
			    "it is another program's file: its SysEx was taken out, and %zu other bytes were skipped",
			    skipped);
	return result;
}
