// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/instrument/maker.h"
#include "sysex/message/describe.h"
#include "sysex/message/form.h"

/* What a universal message is about, by its first sub-ID, when no form fits it. */
static const char *const universal_topics[][2] = {
	[0x01] = { "sample header", "time code" },
	[0x02] = { "sample packet", "show control" },
	[0x03] = { "sample request", "notation" },
	[0x04] = { "cueing set-up", "device control" },
	[0x05] = { "sample extension", "cueing" },
	[0x06] = { "identity", "machine control" },
	[0x07] = { "file dump", "machine control response" },
	[0x08] = { "tuning", "tuning" },
	[0x09] = { "General MIDI", "controller destination" },
	[0x0a] = { "downloadable sounds", "key-based instrument control" },
	[0x0b] = { "file reference", "scalable polyphony" },
	[0x0c] = { "visual control", "mobile phone control" },
	[0x0d] = { "capability inquiry" },
};

/* An optional field that does not fit is left to the next one. */
static bool show_field(const struct field *field, struct unshown *rest, struct description *out)
{
	size_t text_length = out->text.length, value_count = out->value_count;
	struct unshown before = *rest;

	if (field->type->usage)
		bytes_add(&out->text, ' ');
	if (field->type->usage && !(field->flags & FIELD_BARE))
		bytes_printf(&out->text, "%s ", field->label);
	if (field->type->show(field, rest, out))
		return true;

	*rest = before;
	out->text.length = text_length;
	out->value_count = value_count;
	return field->flags & FIELD_OPTIONAL;
}

static bool begins_as(const struct form *form, const uint8_t *message, size_t length)
{
	if (form->expand)
		return false;
	if (form->status != (midi_is_channel_status(message[0]) ? message[0] & 0xf0 : message[0]))
		return false;
	if (form->status != MIDI_SYSEX)
		return !form->head_length || !memcmp(message + 1, form->head, form->head_length);
	return length >= 4u + form->head_length && message[1] == form->maker &&
	       !memcmp(message + 3, form->head, form->head_length) &&
	       (form->maker != MAKER_YAMAHA || (message[2] & 0x70) == FORM_YAMAHA_DEVICE);
}

static bool show_form(const struct form *form, const uint8_t *message, size_t length,
		      struct description *out)
{
	bool sysex = form->status == MIDI_SYSEX;
	struct unshown rest = { message, length - sysex - form_has_checksum(form) };

	describe_begin(out, form->kind, form->name,
		       midi_is_channel_status(message[0]) ? (message[0] & 0x0f) + 1 : 0);
	if (sysex)
		out->checksum = checksum_judge(message, length);
	if (!unshown_take(&rest, (sysex ? 3 : 1) + form->head_length))
		return false;
	for (const struct field *field = form->fields; field->type; field++)
		if (!show_field(field, &rest, out))
			return false;
	if (rest.length)
		return false;

	if (sysex) {
		int device = message[2] & (form->maker == MAKER_YAMAHA ? 0x0f : 0x7f);

		describe_number(out, "device", device);
		if (device != atoi(form_address(form)->fallback))
			bytes_printf(&out->text, " device %d", device);
	}
	if (form->about)
		bytes_printf(&out->text, " (%s)", form->about);
	return true;
}

static const char *sysex_topic(const uint8_t *sysex, size_t length)
{
	if (length > 4 && sysex[1] >= MAKER_NON_REAL_TIME && sysex[3] < ARRAY_SIZE(universal_topics))
		return universal_topics[sysex[3]][sysex[1] == MAKER_REAL_TIME];
	if (sysex[1] == MAKER_YAMAHA && length == 4104 && sysex[3] == 0x09)
		return "DX7 bank of 32 voices";
	if (sysex[1] == MAKER_YAMAHA && length == 163 && sysex[3] == 0x00)
		return "DX7 voice";
	return NULL;
}

static void show_checksum(struct description *out, const uint8_t *sysex, size_t length)
{
	struct checksum_place wrong;

	if (out->checksum == CHECKSUM_GOOD)
		bytes_printf(&out->text, " (checksum good)");
	else if (checksum_find_wrong(sysex, length, &wrong) == CHECKSUM_WRONG)
		bytes_printf(&out->text, " (checksum wrong: %02X, should be %02X)",
			     sysex[wrong.at], wrong.right);
}

static void show_other_sysex(struct description *out, const uint8_t *sysex, size_t length)
{
	const char *maker = maker_name(sysex + 1, length - 1), *topic = sysex_topic(sysex, length);

	describe_begin(out, KIND_SYSEX, "sysex", 0);
	out->checksum = checksum_judge(sysex, length);
	bytes_printf(&out->text, " %s%s%s, %zu bytes", maker ?: DESCRIBE_UNKNOWN_MAKER,
		     topic ? " " : "", topic ? topic : "", length);
	show_checksum(out, sysex, length);
	bytes_printf(&out->text, ": ");
	describe_hex(out, sysex, length);
}

void describe_message(struct description *description, const uint8_t *message, size_t length)
{
	const struct form *form = forms;

	while (form->name && !(begins_as(form, message, length) &&
			       show_form(form, message, length, description)))
		form++;

	/* Every message but a SysEx has a form. */
	if (!form->name)
		show_other_sysex(description, message, length);
	else
		show_checksum(description, message, length);

	if (message[0] == MIDI_SYSEX)
		description->maker = maker_name(message + 1, length - 1);
	else if (form->kind == KIND_CONTROLLER && message[1] >= MIDI_CC_ALL_SOUND_OFF)
		description->kind = KIND_MODE;
}
