// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/patch_write.h"

#include "core/midi/midi.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum_rule.h"
#include "sysex/instrument/packing.h"

/**
 * struct way - how a patch gets to a place; all NULL if it cannot
 * @area: by the addresses of this area
 * @form: or in a message of this form
 * @store: which goes to the edit buffer, and is followed by this
 */
struct way {
	const struct memory_area *area;
	const struct message_form *form;
	const struct message_form *store;
};

static bool names_slot(const struct message_form *form)
{
	return template_has(&form->head, FIELD_SLOT) ||
	       template_has(&form->head, FIELD_BANK_PLUS_SLOT);
}

static bool takes_one(const struct message_form *form, const struct patch_kind *kind, bool to_slot)
{
	return form->hold_count == 1 && form->holds[0].kind == kind && form->holds[0].count == 1 &&
	       !form->holds[0].at && !form->only_sent && names_slot(form) == to_slot &&
	       (form->layout == LAYOUT_SAME || form->layout == LAYOUT_K5000);
}

static const struct message_form *find_form(const struct patch *patch, bool to_slot, bool leads)
{
	const struct instrument *instrument = patch->instrument;

	for (size_t i = 0; i < instrument->form_count; i++)
		if (takes_one(&instrument->forms[i], patch->kind, to_slot) &&
		    instrument->forms[i].leads == leads)
			return &instrument->forms[i];
	return NULL;
}

static struct way find_way(const struct patch *patch, bool to_slot)
{
	const struct instrument *instrument = patch->instrument;
	struct way way = { .form = find_form(patch, to_slot, false) };

	for (size_t i = 0; i < instrument->area_count && !way.form; i++)
		if (instrument->areas[i].kind == patch->kind &&
		    !instrument->areas[i].edit_buffers == to_slot)
			return (struct way){ .area = &instrument->areas[i] };
	for (size_t i = 0; i < instrument->form_count && !way.form && to_slot; i++)
		if (instrument->forms[i].meaning == MEANS_STORE)
			way = (struct way){ NULL, find_form(patch, false, false), &instrument->forms[i] };
	return way;
}

bool patch_can_audition(const struct patch *patch)
{
	struct way way = find_way(patch, false);

	return way.area || way.form;
}

bool patch_can_store(const struct patch *patch)
{
	struct way way = find_way(patch, true);

	return way.area || way.form;
}

bool patch_can_choose_bank(const struct patch *patch)
{
	struct way way = find_way(patch, true);
	const struct message_form *form = way.store ?: way.form;

	return form && (template_has(&form->head, FIELD_BANK) ||
			template_has(&form->head, FIELD_BANK_PLUS_SLOT));
}

void form_write(struct bytes *out, const struct message_form *form,
		const struct template_values *values, const uint8_t *data, size_t length)
{
	size_t start = out->length;

	template_write(&form->head, values, out);
	address_write(out, values->address, form->address_bytes);
	packing_pack(out, form->packing, data, length);
	if (form_trailer_length(form) > 1)
		bytes_add(out, 0);
	while (out->length - start + 1 < form->length && bytes_add(out, 0))
		;
	if (bytes_add(out, MIDI_SYSEX_END))
		checksum_rule_fill(form, out->data + start, out->length - start);
}

static void write_in_form(struct bytes *out, const struct patch *patch,
			  const struct message_form *form, const struct template_values *values)
{
	if (form)
		form_write(out, form, values, patch->data + form->part.at,
			   form->part.length ?: patch->size);
}

static void write_in_area(struct bytes *out, const struct patch *patch,
			  const struct memory_area *area, unsigned int index,
			  struct template_values values)
{
	const struct message_form *form = instrument_memory_form(patch->instrument);
	const uint8_t *data = patch->data;

	for (size_t i = 0; i < patch->kind->part_count; i++) {
		const struct extent *part = &patch->kind->parts[i];

		for (size_t at = 0; at < part->length; at += area->message_bytes) {
			size_t left = part->length - at;

			values.address = area->address + index * area->step + part->at + at;
			form_write(out, form, &values, data + at,
				   left < area->message_bytes ? left : area->message_bytes);
		}
		data += part->length;
	}
}

int patch_write(struct bytes *out, const struct patch *patch, struct patch_target target,
		struct error *err)
{
	const struct instrument *instrument = patch->instrument;
	const struct patch_kind *kind = patch->kind;
	bool to_slot = target.slot != SLOT_NONE;
	unsigned int bank = target.bank < 0 ? 0 : target.bank, slot = to_slot ? target.slot : 0;
	struct way way = find_way(patch, to_slot);
	struct template_values values = {
		.device = target.device < 0 ? (int)instrument->device : target.device,
		.slot = kind->first_slot + slot,
	};

	if (patch->damaged)
		return error_set(err, ERR_BAD_FILE,
				 "%s %u is in a message with a wrong checksum, so it may be damaged",
				 kind->id, patch->number);
	if (!way.area && !way.form)
		return error_set(err, ERR_UNSUPPORTED, "no message is known that puts one %s into %s of the %s",
				 kind->id, to_slot ? "a slot" : "the edit buffer", instrument->name);
	if (kind_check_place(instrument, kind, bank, slot, err))
		return error_result(err);
	values.bank = kind_bank_value(kind, bank);

	if (way.area) {
		write_in_area(out, patch, way.area, slot, values);
	} else {
		write_in_form(out, patch, find_form(patch, names_slot(way.form), true), &values);
		write_in_form(out, patch, way.form, &values);
	}
	if (way.store)
		form_write(out, way.store, &values, NULL, 0);
	return out->failed ? error_no_memory(err) : 0;
}

bool message_set_device(const struct instrument *instrument, uint8_t *sysex, size_t length,
			unsigned int device)
{
	struct form_match match = instrument ? instrument_match(instrument, sysex, length) :
					       catalog_match(sysex, length);
	struct checksum_place before = {}, after = {};

	if (match.values.device < 0)
		return false;
	checksum_rule_next(match.form, sysex, length, &before);
	template_set_device(&match.form->head, sysex, device);
	/* The checksum moves by as much as the right one does, so a wrong one stays wrong. */
	if (checksum_rule_next(match.form, sysex, length, &after))
		sysex[after.at] = (sysex[after.at] + after.right - before.right) & 0x7f;
	return true;
}
