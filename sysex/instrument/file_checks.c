// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/file_checks.h"

#include "core/midi/midi.h"
#include "sysex/instrument/layout.h"
#include "sysex/instrument/packing.h"

#define ROLAND_MESSAGE_BYTES	256
#define PATCH_BYTES_MAX		65536

#define refuse(err, ...) error_set(err, ERR_BAD_FILE, __VA_ARGS__)

static bool is_fixed(const struct template *template, size_t at, uint8_t byte)
{
	return template->mask[at] == 0xff && template->bytes[at] == byte;
}

static bool has_status(const struct template *template, size_t from, size_t to)
{
	while (from < to)
		if (midi_is_status(template->bytes[from++]))
			return true;
	return false;
}

/* With @open, a SysEx goes on in a handshake, and so has no F7. */
static int check_sent(const struct template *message, bool open, struct error *err)
{
	uint8_t status = message->bytes[0];
	size_t length = message->length;

	if (is_fixed(message, 0, MIDI_SYSEX)) {
		if (length > 2 && is_fixed(message, length - 1, MIDI_SYSEX_END))
			length--;
		else if (!open)
			return refuse(err, "a SysEx to send ends with F7");
	} else if (!midi_is_channel_status(status) || length != midi_message_length(status)) {
		return refuse(err, "what is sent must be one SysEx or one channel message");
	}
	return has_status(message, 1, length) ? refuse(err, "a message holds only bytes up to 7F") : 0;
}

static int finish_instrument(struct instrument *instrument, struct error *err)
{
	return instrument->search.length ? check_sent(&instrument->search, false, err) : 0;
}

static int finish_kind(struct patch_kind *kind, struct error *err)
{
	unsigned int in_parts = 0, end = 0;

	for (size_t i = 0; i < kind->part_count; i++) {
		if (kind->parts[i].at < end)
			return refuse(err, "part %zu starts before the end of the one above it", i + 1);
		end = kind->parts[i].at + kind->parts[i].length;
		in_parts += kind->parts[i].length;
	}
	if (kind->size && in_parts)
		return refuse(err, "give a size or parts, not both");
	if (kind->size)
		kind->parts[kind->part_count++] = (struct extent){ 0, kind->size };
	kind->size += in_parts;

	if (kind->size > PATCH_BYTES_MAX)
		return refuse(err, "a patch has at most %d bytes", PATCH_BYTES_MAX);
	if (kind->size && kind->name.at + kind->name.length > kind->size)
		return refuse(err, "the name ends after the patch's %u bytes", kind->size);
	if (kind->first_slot + kind->slots > 128)
		return refuse(err, "the last slot would be past 7F");
	kind->banks.count = kind->banks.count ?: 1;
	return 0;
}

static int check_head(const struct message_form *form, struct error *err)
{
	const struct template *head = &form->head;

	if (head->length < 2 || !is_fixed(head, 0, MIDI_SYSEX) || head->mask[1] != 0xff)
		return refuse(err, "a message starts with F0 and its maker's byte");
	if (has_status(head, 1, head->length))
		return refuse(err, "after the F0, starts holds only bytes up to 7F: leave out the F7");
	for (size_t i = 0; i < head->length; i++)
		if (head->fields[i] >= FIELD_ADDRESS)
			return refuse(err, "aa, ss, cs and sm are for requests");
	if (form->length && form->length < form_data_start(form) + form_trailer_length(form))
		return refuse(err, "a length of %u has no room for its start and its end", form->length);
	return 0;
}

static int check_run(const struct message_form *form, const struct patch_run *run,
		     struct error *err)
{
	const struct patch_kind *kind = run->kind;
	size_t record = layout_record_size(form, kind), expanded = layout_sizes(form->layout).expanded;
	size_t needed = form_data_start(form) + form_trailer_length(form) +
			packing_length(form->packing, run->at + run->count * record);
	bool sizes_vary = form->layout == LAYOUT_K5000 || form->layout == LAYOUT_K5000_BANK;

	if (sizes_vary != !kind->size)
		return refuse(err, "[patch %s] needs a size, unless the layout is a K5000's, which has none",
			      kind->id);
	if (run->count > kind->slots)
		return refuse(err, "it holds more than the %u slots of a bank", kind->slots);
	if (expanded && kind->size > expanded)
		return refuse(err, "this layout gives a patch of at most %zu bytes", expanded);
	if (form->part.length && (form->layout || run->count > 1 ||
				  form->part.at + form->part.length > kind->size))
		return refuse(err, "part must lie inside one patch, which has no layout");
	if (!sizes_vary && form->length < needed)
		return refuse(err, "what it holds needs a length of at least %zu", needed);
	return 0;
}

static int finish_form(struct message_form *form, struct error *err)
{
	if (check_head(form, err))
		return error_result(err);
	form->checksum_from = form->checksum_from ?: form->head.length;

	if (form->meaning == MEANS_ERROR && !form->text)
		return refuse(err, "an error needs a text that gives its cause");
	if (form->meaning == MEANS_STORE && !template_has(&form->head, FIELD_SLOT))
		return refuse(err, "a message that stores needs pp");
	if (form->hold_count && (form->meaning || form->address_bytes))
		return refuse(err, "holds does not go with means, or with address-bytes");
	if (form->address_bytes && form->packing)
		return refuse(err, "data with an address has no packing");
	if (form->leads && !form->part.length)
		return refuse(err, "leads needs a part");
	if ((form->bare || form->unended) && !form->length)
		return refuse(err, "bare and unended need a length");
	if (form->bare && form->packing)
		return refuse(err, "bare data has no packing");
	if (form->checksum == CHECKSUM_EACH_PATCH_A5 &&
	    (!form->hold_count || form->packing || form->layout || form->part.length))
		return refuse(err, "each-patch-a5 is for whole patches with no packing or layout");
	for (size_t i = 0; i < form->hold_count; i++)
		if (check_run(form, &form->holds[i], err))
			return error_result(err);
	return 0;
}

static int finish_area(const struct instrument *instrument, struct memory_area *area,
		       struct error *err)
{
	const struct message_form *form = instrument_memory_form(instrument);
	const struct patch_kind *kind = area->kind;
	uint64_t span;

	if (!form)
		return refuse(err, "a memory needs a [message] with address-bytes above it");
	if (!kind->size)
		return refuse(err, "[patch %s] needs a size or parts", kind->id);
	span = kind->parts[kind->part_count - 1].at + kind->parts[kind->part_count - 1].length;
	area->step = area->step ?: span;
	area->count = area->edit_buffers ?: kind->slots;
	area->message_bytes = area->message_bytes ?: ROLAND_MESSAGE_BYTES;
	if (area->step < span)
		return refuse(err, "the step is shorter than a patch");
	if (area->address + (uint64_t)area->step * area->count > 1u << 7 * form->address_bytes)
		return refuse(err, "it ends past the highest address of %u bytes", form->address_bytes);
	return 0;
}

static int finish_request(struct instrument_request *request, struct error *err)
{
	if (!request->send_count && !request->panel)
		return refuse(err, "a request needs send, or panel if only that can start the dump");
	if (request->area && request->area->kind != request->kind)
		return refuse(err, "[memory %s] holds another kind of patch", request->area->id);
	if (request->area && request->scope != (request->area->edit_buffers ? SCOPE_EDIT : SCOPE_PATCH))
		return refuse(err, "[memory %s] is for a [request %s]", request->area->id,
			      request->area->edit_buffers ? "edit" : "patch");
	if (request->every && request->scope != SCOPE_BANK)
		return refuse(err, "every is for a [request bank]");
	if (request->messages && (request->bytes || request->area))
		return refuse(err, "messages does not go with bytes or memory");
	if (!request->bytes && !request->area && !request->messages)
		request->messages = 1;

	for (size_t i = 0; i < request->send_count; i++) {
		const struct template *send = &request->sends[i];

		if (check_sent(send, request->by_handshake, err))
			return error_result(err);
		if (!request->area &&
		    (template_has(send, FIELD_ADDRESS) || template_has(send, FIELD_SIZE) ||
		     template_has(send, FIELD_ZERO_SUM)))
			return refuse(err, "aa, ss and cs need the key memory");
	}
	return 0;
}

int section_finish(const struct file_section *section, struct error *err)
{
	if (section_check_needed(section, err))
		return error_result(err);

	switch (section->type) {
	case SECTION_INSTRUMENT:
		return finish_instrument(section->record, err);
	case SECTION_PATCH:
		return finish_kind(section->record, err);
	case SECTION_MESSAGE:
		return finish_form(section->record, err);
	case SECTION_MEMORY:
		return finish_area(section->instrument, section->record, err);
	case SECTION_REQUEST:
		return finish_request(section->record, err);
	default:
		return 0;
	}
}
