// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/patches.h"

#include <stdlib.h>
#include <string.h>

#include "core/midi/midi.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/layout.h"
#include "sysex/instrument/memory.h"
#include "sysex/instrument/packing.h"

/**
 * struct reading - the state of patches_read()
 * @reader: what it has found
 * @memory: the patches that messages with addresses have begun
 * @previous: the form of the message before, or NULL
 * @next_slot: where the patches of that one ended
 * @leading: if that one led a patch, the patch's bytes so far
 * @copy: room for the message
 * @data: room for its unpacked data
 * @patch: room for one patch
 */
struct reading {
	struct patch_reader reader;
	struct memory_reader memory;
	const struct message_form *previous;
	unsigned int next_slot;
	struct bytes leading;
	struct bytes copy;
	struct bytes data;
	struct bytes patch;
};

static struct patch *last_patch(struct reading *reading)
{
	size_t count = patch_reader_count(&reading->reader);

	return count ? (struct patch *)reading->reader.patches.data + count - 1 : NULL;
}

/* Where a message's own words put its first patch. What the file does not list is no slot. */
static void find_place(struct patch *patch, const struct form_match *match)
{
	const struct patch_kind *kind = patch->kind;
	int bank = match->values.bank, slot = match->values.slot;

	if (template_has(&match->form->head, FIELD_BANK_PLUS_SLOT)) {
		for (unsigned int i = 0; i < kind_bank_count(kind); i++)
			if (kind_bank_value(kind, i) <= slot && kind_bank_value(kind, i) > bank)
				bank = kind_bank_value(kind, i);
		slot = bank < 0 ? -1 : slot - bank;
	}
	slot -= kind->first_slot;
	patch->bank = kind_bank_index(kind, bank);
	patch->slot = slot;
	if (slot < 0 || slot >= (int)kind->slots || (bank >= 0 && patch->bank < 0))
		patch->slot = SLOT_NONE;
}

/* Makes @reading->patch from a record of the message's data, which may be only a part of it. */
static void assemble(struct reading *reading, const struct message_form *form,
		     const struct patch_kind *kind, const uint8_t *record, size_t size)
{
	struct bytes *patch = &reading->patch;

	patch->length = 0;
	if (!form->part.length) {
		layout_expand(patch, form->layout, record, size);
		if (kind->size && patch->length > kind->size)
			patch->length = kind->size;
		return;
	}
	if (reading->leading.length == kind->size)
		bytes_append(patch, reading->leading.data, kind->size);
	while (patch->length < kind->size && bytes_add(patch, 0))
		;
	if (!patch->failed)
		memcpy(patch->data + form->part.at, record, size);
}

/* Takes one run of patches out of @reading->data, and returns where it ends. */
static size_t take_run(struct reading *reading, const struct form_match *match,
		       const struct patch_run *run)
{
	const struct message_form *form = match->form;
	const struct bytes *data = &reading->data;
	size_t map = layout_map_length(form->layout), at = run->at + map;
	struct patch patch = {
		.instrument = form->instrument,
		.kind = run->kind,
		.device = reading->reader.device,
		.message = reading->reader.message - !!reading->leading.length,
		.alone = run->count == 1,
		.damaged = reading->reader.damaged,
	};

	find_place(&patch, match);
	/* A bank in several messages that name no slot fills the slots in turn. */
	if (run->count > 1 && match->values.slot < 0)
		patch.slot = form == reading->previous && form->hold_count == 1 ?
			     reading->next_slot % run->kind->slots : 0;

	for (unsigned int i = 0; i < run->count && at <= data->length; i++) {
		size_t size = layout_record_size(form, run->kind) ?:
			      k5000_patch_size(data->data + at, data->length - at);

		if (!map || layout_map_has(data->data + run->at, i)) {
			if (!size || size > data->length - at) {
				reading->reader.incomplete++;
				break;
			}
			assemble(reading, form, run->kind, data->data + at, size);
			patch.data = reading->patch.data;
			patch.size = reading->patch.length;
			if (!form->leads && !reading->patch.failed)
				patch_reader_add(&reading->reader, patch);
			at += size;
		}
		if (patch.slot != SLOT_NONE)
			patch.slot++;
	}
	reading->next_slot = patch.slot;
	return at < data->length ? at : data->length;
}

static void take_patches(struct reading *reading, const struct form_match *match)
{
	const struct message_form *form = match->form;
	struct bytes *copy = &reading->copy, *data = &reading->data;
	size_t start = form_data_start(form), trailer = form_trailer_length(form), end = 0;
	struct checksum_place place = {};

	/* A checksum inside a patch would make a renamed patch differ in more than its name. */
	while (checksum_rule_next(form, copy->data, copy->length, &place))
		copy->data[place.at] = 0;
	data->length = 0;
	bytes_reserve(data, copy->length);
	packing_unpack(data, form->packing, copy->data + start, copy->length - start - trailer);
	if (data->failed)
		return;

	for (const struct patch_run *run = form->holds; run < form->holds + form->hold_count; run++) {
		if (run->at > end && run->at <= data->length)
			bytes_append(&reading->reader.rest, data->data + end, run->at - end);
		end = take_run(reading, match, run);
	}
	bytes_append(&reading->reader.rest, data->data + end, data->length - end);
}

/* Whether the message names the slot of the patch just before it. */
static bool take_store(struct reading *reading, const struct form_match *match)
{
	const struct message_form *previous = reading->previous;
	struct patch *patch = last_patch(reading);

	if (!patch || patch->slot != SLOT_NONE || !previous || !previous->hold_count ||
	    patch->instrument != match->form->instrument)
		return false;
	find_place(patch, match);
	return true;
}

/* Keeps a message that holds no patch, without the device number and what follows from that. */
static void take_other(struct reading *reading, const struct form_match *match)
{
	struct bytes *copy = &reading->copy;

	if (match->form) {
		template_set_device(&match->form->head, copy->data, 0);
		if (match->fits && !reading->reader.damaged)
			checksum_rule_fill(match->form, copy->data, copy->length);
	}
	bytes_append(&reading->reader.rest, copy->data, copy->length);
}

static void take_message(struct reading *reading, const struct form_match *match)
{
	const struct message_form *form = match->form;
	struct bytes *copy = &reading->copy;
	size_t frame = form ? form_data_start(form) + form_trailer_length(form) : 0;
	bool sound = form && match->fits && copy->length >= frame;

	if (sound && form->hold_count) {
		take_patches(reading, match);
	} else if (sound && form->address_bytes) {
		memory_take(&reading->memory, &reading->reader, form->instrument,
			    address_read(copy->data + form->head.length, form->address_bytes),
			    copy->data + form_data_start(form), copy->length - frame);
	} else if (!sound || form->meaning != MEANS_STORE || !take_store(reading, match)) {
		take_other(reading, match);
		for (size_t i = 0; form && i < form->hold_count; i++)
			reading->reader.incomplete += form->holds[i].count;
	}

	reading->previous = sound ? form : NULL;
	reading->leading.length = 0;
	if (sound && form->leads)
		bytes_append(&reading->leading, reading->patch.data, reading->patch.length);
}

/* A model that shares messages with another stays the choice once one of its own has come. */
static struct form_match match_message(const struct reading *reading,
				       const struct instrument *instrument, const uint8_t *sysex,
				       size_t length)
{
	struct form_match best, same;

	if (instrument)
		return instrument_match(instrument, sysex, length);
	best = catalog_match(sysex, length);
	if (!best.form || !reading->previous || reading->previous->instrument == best.form->instrument)
		return best;
	same = instrument_match(reading->previous->instrument, sysex, length);
	return same.fits && same.form->length == best.form->length &&
	       same.form->head.fixed_bits == best.form->head.fixed_bits ? same : best;
}

static size_t message_length(const uint8_t *message, size_t length)
{
	size_t end = 1;

	while (end < length && !midi_is_status(message[end]))
		end++;
	return end + (end < length && message[end] == MIDI_SYSEX_END);
}

/* Each kind is counted by itself, and kinds of one name together. */
static void number_patches(struct patch_list *list)
{
	struct bytes latest = {};

	for (struct patch *patch = list->patches; patch < list->patches + list->count; patch++) {
		struct patch **of_kind = (struct patch **)latest.data;
		size_t count = latest.length / sizeof(patch), i = 0;

		while (i < count && strcmp(of_kind[i]->kind->id, patch->kind->id))
			i++;
		patch->number = i < count ? of_kind[i]->number + 1 : 1;
		if (i < count)
			of_kind[i] = patch;
		else
			bytes_append(&latest, &patch, sizeof(patch));
	}
	list->rest.failed |= latest.failed;
	bytes_free(&latest);
}

static bool free_room(struct reading *reading)
{
	struct bytes *room[] = { &reading->leading, &reading->copy, &reading->data, &reading->patch };
	bool failed = false;

	for (size_t i = 0; i < ARRAY_SIZE(room); i++) {
		failed |= room[i]->failed;
		bytes_free(room[i]);
	}
	return !failed;
}

int patches_read(struct patch_list *list, const uint8_t *messages, size_t length,
		 const struct instrument *instrument, struct error *err)
{
	struct reading reading = {};
	struct patch_reader *reader = &reading.reader;

	*list = (struct patch_list){};
	for (size_t at = 0, step; at < length && patch_reader_count(reader) <= PATCHES_MAX; at += step) {
		struct form_match match;

		step = message_length(messages + at, length - at);
		match = match_message(&reading, instrument, messages + at, step);
		if (match.form && !list->instrument)
			list->instrument = match.form->instrument;
		reader->message++;
		reader->device = match.values.device;
		reader->damaged = (reader->damaged && reading.leading.length) ||
				  (match.form && checksum_judge(messages + at, step) == CHECKSUM_WRONG);
		reading.copy.length = 0;
		if (bytes_append(&reading.copy, messages + at, step))
			take_message(&reading, &match);
	}
	memory_finish(&reading.memory, reader);

	list->patches = (struct patch *)reader->patches.data;
	list->count = patch_reader_count(reader);
	list->incomplete = reader->incomplete;
	list->rest = reader->rest;
	if (list->count)
		number_patches(list);
	if (!free_room(&reading) || reader->patches.failed || list->rest.failed)
		return error_no_memory(err);
	if (list->count > PATCHES_MAX)
		return error_set(err, ERR_LIMIT, "it holds more than %d patches: split it", PATCHES_MAX);
	return 0;
}

void patches_free(struct patch_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->patches[i].data);
	free(list->patches);
	bytes_free(&list->rest);
	*list = (struct patch_list){};
}
