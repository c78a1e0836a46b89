// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>

#include "core/midi/midi.h"
#include "sysex/file/bare.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/packing.h"
#include "sysex/instrument/patch_write.h"

static const struct message_form *bare_form(const struct instrument *instrument, size_t length)
{
	for (size_t i = 0; instrument && i < instrument->form_count; i++) {
		const struct message_form *form = &instrument->forms[i];

		if (form->bare &&
		    form->length == form_data_start(form) + length + form_trailer_length(form))
			return form;
	}
	return NULL;
}

static const struct message_form *likeliest_form(size_t length)
{
	const struct message_form *found = NULL;
	const struct instrument *instrument;

	for (size_t i = 0; (instrument = catalog_at(i)); i++)
		if (!found || found->instrument->second_choice)
			found = bare_form(instrument, length) ?: found;
	return found;
}

static enum dump_result refuse(struct dump_reader *reader, const struct message_form *form,
			       size_t length)
{
	const char *id = form->instrument->id, *joint = "; for another model, say";
	const struct instrument *other;
	enum dump_result result;
	struct bytes text = {};

	for (const char *letter = id; *letter; letter++)
		bytes_add(&text, toupper(*letter));
	bytes_printf(&text, " %s data, of which 'dinmidi convert --instrument %s' makes a dump",
		     form->hold_count ? form->holds[0].kind->id : form->id, id);
	for (size_t i = 0; (other = catalog_at(i)); i++) {
		if (other == form->instrument || !bare_form(other, length))
			continue;
		bytes_printf(&text, "%s %s", joint, other->id);
		joint = " or";
	}
	result = reader_refuse(reader, DUMP_BAD, 0,
			       "%zu bytes with no SysEx in them: it looks like bare %s", length,
			       bytes_text(&text));
	bytes_free(&text);
	return result;
}

static void wrap(struct dump_reader *reader, const struct message_form *form, struct dump_span span)
{
	struct template_values values = { .device = form->instrument->device };

	reader_restart(reader);
	form_write(&reader->dump->bytes, form, &values, span.data, span.length);
	reader_count_message(reader, span.offset);
	reader->dump->sysex_messages++;
}

bool bare_read(struct dump_reader *reader, struct dump_span span, enum dump_result *result)
{
	const struct message_form *named = bare_form(reader->instrument, span.length);
	const struct message_form *form = named ?: likeliest_form(span.length);

	for (size_t i = 0; form && i < span.length; i++)
		if (midi_is_status(span.data[i]))
			return false;
	if (named)
		wrap(reader, named, span);
	if (form)
		*result = named ? DUMP_OK : refuse(reader, form, span.length);
	return form;
}
