// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/file/dump.h"
#include "sysex/instrument/maker.h"
#include "sysex/message/form.h"
#include "sysex/message/listing.h"
#include "sysex/message/message.h"

/* One message on its way from words to bytes. */
struct draft {
	const struct form *form;
	struct words words;
	struct bytes bytes;
	struct bytes address;	/* the channel or device, once it has been given */
};

static bool read_fallback(const struct field *field, char *error, struct bytes *out)
{
	struct words words = words_open(field->fallback, error);

	return field->type->read(field, &words, out);
}

/* "channel 3" or "device 16" may stand before the name, and between any two fields. */
static bool read_address(struct draft *draft)
{
	const struct field *field = form_address(draft->form);
	struct words after = draft->words;

	if (!field || draft->address.length ||
	    !(words_take(&after, field->label) ||
	      (midi_is_channel_status(draft->form->status) && words_take(&after, "ch"))))
		return true;
	/* The name "channel pressure" is not an address. */
	if (words_take(&after, "pressure"))
		return true;
	draft->words = after;
	return field->type->read(field, &draft->words, &draft->address);
}

static bool is_left_out(const struct field *field, struct words words)
{
	if (!words.length)
		return true;
	while ((++field)->type)
		if (field->type->usage && words_take(&words, field->label))
			return true;
	return false;
}

static bool read_field(struct draft *draft, const struct field *field)
{
	struct words *words = &draft->words;
	bool labelled;

	if (!field->type->usage)
		return field->type->read(field, words, &draft->bytes);
	if (!read_address(draft))
		return false;

	labelled = !(field->flags & FIELD_BARE) && words_take(words, field->label);
	if (!labelled && field->flags & FIELD_LABELLED)
		return words_refuse(words, "the word '%s' is missing", field->label);
	/* Bytes that no field explains are never sent by mistake: they need their label. */
	if (!labelled && field->flags & FIELD_OPTIONAL &&
	    (is_left_out(field, *words) || field->type == &field_data))
		return true;
	if (!labelled && field->fallback && is_left_out(field, *words))
		return read_fallback(field, words->error, &draft->bytes);
	return field->type->read(field, words, &draft->bytes);
}

static bool read_fields(struct draft *draft)
{
	const struct field *field = draft->form->fields, *count_field = NULL;
	struct bytes *bytes = &draft->bytes;
	size_t count_at = 0, count;
	bool checksum = form_has_checksum(draft->form), zero_left_out = false;

	for (; field->type; field++) {
		size_t start = bytes->length;

		if (field->type == &field_count) {
			count_field = field;
			count_at = bytes->length;
		}
		if (!read_field(draft, field))
			return false;
		if (!(field->flags & FIELD_AFTER_ZERO))
			continue;
		/* Only the number of zeros before it tells which field it is. */
		if (zero_left_out && bytes->length > start)
			return words_refuse(&draft->words, "a %s needs a %s before it", field->label,
					    field[-1].label);
		zero_left_out = bytes->length == start;
	}
	if (!count_field || bytes->failed)
		return true;

	count = (bytes->length - checksum - count_at - 1) / count_field->size - count_field->zero;
	if (count > 0x7f)
		return words_refuse(&draft->words, "that is more than one message can hold");
	bytes->data[count_at] = count;
	return true;
}

static bool finish_sysex(struct draft *draft)
{
	const struct form *form = draft->form;
	struct bytes *bytes = &draft->bytes;
	int checksum;

	bytes->data[2] = draft->address.data[0] |
			 (form->maker == MAKER_YAMAHA ? FORM_YAMAHA_DEVICE : 0);
	if (!bytes_add(bytes, MIDI_SYSEX_END) || !form_has_checksum(form))
		return true;
	checksum = checksum_expected(bytes->data, bytes->length);
	if (checksum < 0)
		return words_refuse(&draft->words, "a Roland's device is 0 to 31, or 127 for all");
	bytes->data[bytes->length - 2] = checksum;
	return true;
}

/* Reads what follows the name. */
static bool read_form(struct draft *draft)
{
	const struct field *address = form_address(draft->form);
	const struct form *form = draft->form;
	uint8_t start[] = { form->status, form->maker, 0 };

	bytes_append(&draft->bytes, start, form->status == MIDI_SYSEX ? sizeof(start) : 1);
	bytes_append(&draft->bytes, form->head, form->head_length);
	if (!read_fields(draft) || !read_address(draft))
		return false;
	if (draft->words.length)
		return words_refuse(&draft->words, "'%s' is a word too many",
				    WORDS_QUOTED(&draft->words));

	if (address && !draft->address.length)
		read_fallback(address, draft->words.error, &draft->address);
	draft->bytes.failed |= draft->address.failed;
	if (draft->bytes.failed)
		return true;
	if (form->status == MIDI_SYSEX)
		return finish_sysex(draft);
	if (address)
		draft->bytes.data[0] |= draft->address.data[0];
	return true;
}

static void add_draft(struct bytes *out, const struct draft *draft)
{
	if (draft->bytes.failed)
		out->failed = true;
	else if (draft->form->expand)
		draft->form->expand(out, draft->bytes.data, draft->bytes.length);
	else
		bytes_append(out, draft->bytes.data, draft->bytes.length);
}

/* Of the forms that do not fit, the one that got furthest explains why. */
static bool read_named(struct bytes *out, struct words *words)
{
	const char *furthest = NULL;
	bool found = false;

	for (const struct form *form = forms; form->name && !found; form++) {
		char error[MESSAGE_ERROR_MAX] = "";
		struct draft draft = { .form = form, .words = *words };
		bool addressed, named;

		draft.words.error = error;
		addressed = read_address(&draft);
		named = addressed && words_take(&draft.words, form->name);
		found = named && read_form(&draft);
		if (found) {
			add_draft(out, &draft);
		} else if (*error && (!furthest || draft.words.word > furthest)) {
			furthest = draft.words.word;
			words_refuse(words, "%s%s%s%s", named ? form->name : "", named ? ": " : "",
				     error, named && form->advice ? form->advice : "");
		}
		bytes_free(&draft.bytes);
		bytes_free(&draft.address);
	}
	if (!found && !furthest)
		return message_refuse_name(words);
	return found;
}

static bool take_checksum_mark(struct words *words)
{
	return words_take(words, "cs") || words_take(words, "sum") || words_take(words, "checksum");
}

/* @bytes has the checksum's place at its end, and the F7 is the next word. */
static bool fill_in_checksum(struct words *words, struct bytes *bytes)
{
	size_t place = bytes->length - 1, start = place;
	int checksum;

	if (!hex_read_word(bytes, words->word, words->length) || bytes->length != place + 2 ||
	    bytes->data[place + 1] != MIDI_SYSEX_END)
		return words_refuse(words, "a checksum stands last in a SysEx: put F7 after it");
	words_next(words);

	while (start && !midi_is_status(bytes->data[start]))
		start--;
	checksum = checksum_expected(bytes->data + start, bytes->length - start);
	if (checksum < 0)
		return words_refuse(words,
				    "no checksum rule is known for this message: check a Roland's command (11 or 12) or a Yamaha's byte count, or write the checksum out");
	bytes->data[place] = checksum;
	return true;
}

static bool read_hex(struct words *words, struct bytes *bytes)
{
	while (words->length && !bytes->failed) {
		if (take_checksum_mark(words)) {
			if (bytes_add(bytes, 0) && !fill_in_checksum(words, bytes))
				return false;
		} else if (hex_read_word(bytes, words->word, words->length)) {
			words_next(words);
		} else {
			return words_refuse(words, "'%s' is not a byte in hex, such as F0 or 0x7E",
					    WORDS_QUOTED(words));
		}
	}
	return true;
}

static bool refuse_message(struct words *words, const uint8_t *bytes, size_t length)
{
	size_t end = 1;

	while (end < length && !midi_is_status(bytes[end]))
		end++;
	if (!midi_is_status(bytes[0]) || bytes[0] == MIDI_SYSEX_END)
		return words_refuse(words, "%02X begins no message: a status byte such as F0 or 90 does",
				    bytes[0]);
	if (midi_is_undefined(bytes[0]))
		return words_refuse(words, "%02X is not defined in MIDI", bytes[0]);
	if (bytes[0] != MIDI_SYSEX)
		return words_refuse(words, "%02X needs %s after it, from 00 to 7F", bytes[0],
				    midi_message_length(bytes[0]) == 2 ? "a data byte" :
									 "two data bytes");
	if (end == length)
		return words_refuse(words, "the SysEx has no F7 at its end");
	return words_refuse(words, "the SysEx has %02X in it: only 00 to 7F stand between F0 and F7",
			    bytes[end]);
}

/* Running status is spelled out, in place: the byte before has been copied by then. */
static bool copy_messages(struct bytes *out, struct words *words, struct bytes *bytes)
{
	uint8_t running_status = 0;

	for (size_t at = 0, length; at < bytes->length; at += length) {
		if (!midi_is_status(bytes->data[at]) && running_status)
			bytes->data[--at] = running_status;
		length = dump_message_length(bytes->data + at, bytes->length - at);
		if (!length)
			return refuse_message(words, bytes->data + at, bytes->length - at);

		bytes_append(out, bytes->data + at, length);
		if (!midi_is_realtime(bytes->data[at]) || bytes->data[at] == MIDI_RESET)
			running_status = midi_is_channel_status(bytes->data[at]) ? bytes->data[at] : 0;
	}
	return true;
}

/* Musicians write "cc" for a controller, but it is also a byte in hex. */
static void point_to_controller(struct words typed)
{
	char error[MESSAGE_ERROR_MAX];

	if (!words_take(&typed, "cc"))
		return;
	memcpy(error, typed.error, sizeof(error));
	words_refuse(&typed, "to send a controller, write 'controller %s': 'cc' is read as hex, and then %s",
		     typed.length ? hex_quote(typed.word, strlen(typed.word)).text : "7 100", error);
}

bool message_from_text(struct bytes *out, const char *text, char error[MESSAGE_ERROR_MAX])
{
	struct words words = words_open(text, error);
	size_t length = out->length;
	struct bytes bytes = {};
	bool valid;

	if (!words.length)
		return words_refuse(&words, "the message is empty: give hex or a name");

	if (!hex_read_word(&bytes, words.word, words.length)) {
		valid = read_named(out, &words);
	} else if (strchr(text, '(')) {
		/* Bytes in them would be passed over as a remark. */
		valid = words_refuse(&words, "hex takes no brackets: leave them out");
	} else {
		words_next(&words);
		valid = read_hex(&words, &bytes) && copy_messages(out, &words, &bytes);
		if (!valid)
			point_to_controller(words_open(text, error));
	}
	if (out->failed || bytes.failed)
		valid = words_refuse(&words, "out of memory");

	bytes_free(&bytes);
	if (!valid)
		out->length = length;
	return valid;
}

bool message_from_words(struct bytes *out, int count, char *const words[],
			char error[MESSAGE_ERROR_MAX])
{
	struct bytes text = {};
	bool valid;

	for (int i = 0; i < count; i++)
		bytes_printf(&text, "%s%s", i ? " " : "", words[i]);
	out->failed |= text.failed;
	valid = message_from_text(out, bytes_text(&text), error);
	bytes_free(&text);
	return valid;
}
