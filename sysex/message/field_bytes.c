// SPDX-License-Identifier: GPL-2.0-or-later
/* Fields that are a row of bytes: text, cue numbers, IDs and plain data. */
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/instrument/maker.h"
#include "sysex/message/field.h"

#define CUE_LETTERS "0123456789."

static bool all_data_bytes(const struct bytes *out, size_t start)
{
	for (size_t i = start; i < out->length; i++)
		if (midi_is_status(out->data[i]))
			return false;
	return true;
}

static bool show_cue(const struct field *field, struct unshown *rest, struct description *out)
{
	size_t start = out->text.length;

	if (field->flags & FIELD_AFTER_ZERO && (!rest->length || *unshown_take(rest, 1)))
		return false;
	while (rest->length && *rest->bytes && strchr(CUE_LETTERS, *rest->bytes))
		bytes_add(&out->text, *unshown_take(rest, 1));
	describe_since(out, field->label, start);
	return out->text.length > start;
}

static bool read_cue(const struct field *field, struct words *words, struct bytes *out)
{
	if (!words->length || strspn(words->word, CUE_LETTERS) != words->length)
		return field_refuse(field, words, "digits and points, such as 12.5");
	if (field->flags & FIELD_AFTER_ZERO)
		bytes_add(out, 0);
	bytes_append(out, words->word, words->length);
	words_next(words);
	return true;
}

const struct field_type field_cue = { show_cue, read_cue, "CUE" };

/* Text and data stand in a message in the same ways. The caller frees @row. */
static bool take_row(const struct field *field, struct unshown *rest, struct bytes *row)
{
	size_t length = field->size ? field->size : rest->length;
	const uint8_t *bytes;

	if (field->flags & FIELD_COUNTED) {
		if (!rest->length)
			return false;
		length = *unshown_take(rest, 1);
	}
	bytes = unshown_take(rest, length);
	if (!bytes)
		return false;
	if (!(field->flags & FIELD_NIBBLES))
		return bytes_append(row, bytes, length);
	for (size_t i = 0; i + 1 < length && (bytes[i] | bytes[i + 1]) <= 0x0f; i += 2)
		bytes_add(row, bytes[i] | bytes[i + 1] << 4);
	return 2 * row->length == length;
}

/* Frees @row. */
static bool add_row(const struct field *field, struct bytes *row, struct words *words,
		    struct bytes *out)
{
	size_t longest = field->flags & FIELD_COUNTED ? 127 : field->size, length = row->length;

	if (field->flags & FIELD_COUNTED)
		bytes_add(out, length);
	for (size_t i = 0; i < length; i++) {
		bytes_add(out, field->flags & FIELD_NIBBLES ? row->data[i] & 0x0f : row->data[i]);
		if (field->flags & FIELD_NIBBLES)
			bytes_add(out, row->data[i] >> 4);
	}
	out->failed |= row->failed;
	bytes_free(row);
	return !longest || length <= longest ||
	       words_refuse(words, "the %s has %zu bytes, and at most %zu fit", field->label, length,
			    longest);
}

/* Text of a fixed size is filled up with spaces, which are not shown. */
static bool show_text(const struct field *field, struct unshown *rest, struct description *out)
{
	struct bytes text = {};
	bool valid = take_row(field, rest, &text) && all_data_bytes(&text, 0);
	size_t start;

	while (field->size && text.length && text.data[text.length - 1] == ' ')
		text.length--;
	bytes_add(&out->text, '"');
	start = out->text.length;
	for (size_t i = 0; i < text.length; i++) {
		uint8_t letter = text.data[i];

		if (letter < ' ' || letter > '~' || letter == '"' || letter == '\\')
			bytes_printf(&out->text, "\\x%02X", letter);
		else
			bytes_add(&out->text, letter);
	}
	describe_since(out, field->label, start);
	bytes_add(&out->text, '"');
	bytes_free(&text);
	return valid;
}

static bool unquote(struct bytes *text, const struct words *words)
{
	bool quoted = words->length >= 2 && words->word[0] == '"' &&
		      words->word[words->length - 1] == '"';
	const char *at = words->word + quoted, *end = words->word + words->length - quoted;

	while (at < end) {
		if (*at != '\\')
			bytes_add(text, *at++);
		else if (end - at >= 4 && at[1] == 'x' && hex_read_word(text, at, 4))
			at += 4;
		else
			return false;
	}
	return words->length && all_data_bytes(text, 0);
}

static bool read_text(const struct field *field, struct words *words, struct bytes *out)
{
	struct bytes text = {};

	if (!unquote(&text, words)) {
		bytes_free(&text);
		return field_refuse(field, words, "ASCII text, in double quotes if it has spaces");
	}
	for (size_t i = text.length; i < field->size; i++)
		bytes_add(&text, ' ');
	words_next(words);
	return add_row(field, &text, words, out);
}

const struct field_type field_text = { show_text, read_text, "TEXT" };

static bool show_data(const struct field *field, struct unshown *rest, struct description *out)
{
	size_t start = out->text.length;
	struct bytes data = {};
	bool valid = take_row(field, rest, &data) && data.length;

	if (field->flags & FIELD_BULK && !out->full) {
		bytes_printf(&out->text, "(%zu bytes)", data.length);
	} else {
		describe_hex(out, data.data, data.length);
		describe_since(out, field->label, start);
	}
	bytes_free(&data);
	return valid;
}

static bool read_data(const struct field *field, struct words *words, struct bytes *out)
{
	bool any_byte = field->flags & FIELD_NIBBLES;
	struct bytes data = {};
	size_t length = 0;

	while (hex_read_word(&data, words->word, words->length) &&
	       (any_byte || all_data_bytes(&data, length))) {
		length = data.length;
		words_next(words);
	}
	if (!length || length < data.length) {
		bytes_free(&data);
		return field_refuse(field, words,
				    any_byte ? "bytes in hex" : "bytes in hex, from 00 to 7F");
	}
	return add_row(field, &data, words, out) &&
	       (length >= field->size ||
		words_refuse(words, "the %s has %zu bytes, and needs %d", field->label, length,
			     field->size));
}

const struct field_type field_data = { show_data, read_data, "HEX" };

static bool show_maker(const struct field *field, struct unshown *rest, struct description *out)
{
	size_t length = maker_id_length(rest->bytes, rest->length), start = out->text.length;
	const uint8_t *id = unshown_take(rest, length);

	for (size_t i = 0; i < length; i++)
		bytes_printf(&out->text, "%02X", id[i]);
	describe_since(out, field->label, start);
	describe_remark(out, maker_name(id, length));
	return length;
}

static bool read_maker(const struct field *field, struct words *words, struct bytes *out)
{
	size_t start = out->length;

	if (!hex_read_word(out, words->word, words->length) || out->length == start ||
	    maker_id_length(out->data + start, out->length - start) != out->length - start)
		return field_refuse(field, words, "an ID in hex, such as 41 or 002032");
	words_next(words);
	return true;
}

const struct field_type field_maker = { show_maker, read_maker, "ID" };

/* These two hold a place. Only the whole message can tell what belongs there. */
static bool read_later(const struct field *field, struct words *words, struct bytes *out)
{
	bytes_add(out, 0);
	return true;
}

static bool show_count(const struct field *field, struct unshown *rest, struct description *out)
{
	const uint8_t *count = unshown_take(rest, 1);

	return count && rest->length == (size_t)(*count + field->zero) * field->size;
}

static bool show_checksum(const struct field *field, struct unshown *rest, struct description *out)
{
	return out->checksum != CHECKSUM_UNKNOWN;
}

const struct field_type field_count = { show_count, read_later, NULL };
const struct field_type field_checksum = { show_checksum, read_later, NULL };
