// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/instrument.h"

#include <stdlib.h>
#include <string.h>

const struct patch_kind *instrument_kind(const struct instrument *instrument, const char *id)
{
	for (size_t i = 0; i < instrument->kind_count; i++)
		if (!strcmp(instrument->kinds[i].id, id))
			return &instrument->kinds[i];
	return NULL;
}

const struct message_form *instrument_form(const struct instrument *instrument, const char *id)
{
	for (size_t i = 0; i < instrument->form_count; i++)
		if (!strcmp(instrument->forms[i].id, id))
			return &instrument->forms[i];
	return NULL;
}

const struct memory_area *instrument_area(const struct instrument *instrument, const char *id)
{
	for (size_t i = 0; i < instrument->area_count; i++)
		if (!strcmp(instrument->areas[i].id, id))
			return &instrument->areas[i];
	return NULL;
}

const struct instrument_request *instrument_request(const struct instrument *instrument,
						    enum request_scope scope,
						    const struct patch_kind *kind)
{
	for (size_t i = 0; i < instrument->request_count; i++)
		if (instrument->requests[i].scope == scope && instrument->requests[i].kind == kind)
			return &instrument->requests[i];
	return NULL;
}

const struct message_form *instrument_memory_form(const struct instrument *instrument)
{
	for (size_t i = 0; i < instrument->form_count; i++)
		if (instrument->forms[i].address_bytes && !instrument->forms[i].only_sent)
			return &instrument->forms[i];
	return NULL;
}

unsigned int instrument_device_max(const struct instrument *instrument)
{
	for (size_t i = 0; i < instrument->form_count; i++) {
		if (template_has(&instrument->forms[i].head, FIELD_DEVICE))
			return 127;
		if (template_has(&instrument->forms[i].head, FIELD_CHANNEL))
			return 15;
	}
	return 0;
}

uint8_t kind_bank_value(const struct patch_kind *kind, unsigned int index)
{
	if (index < kind->banks.count)
		return kind->banks.bytes[index];
	return kind->other_banks.bytes[index - kind->banks.count];
}

int kind_bank_index(const struct patch_kind *kind, int value)
{
	for (unsigned int i = 0; i < kind_bank_count(kind); i++)
		if (kind_bank_value(kind, i) == value)
			return i;
	return -1;
}

int kind_check_place(const struct instrument *instrument, const struct patch_kind *kind,
		     unsigned int bank, unsigned int slot, struct error *err)
{
	if (bank >= kind_bank_count(kind))
		return error_set(err, ERR_USAGE, "the %s has no bank %u: the last is %u",
				 instrument->name, bank + 1, kind_bank_count(kind));
	if (slot >= kind->slots)
		return error_set(err, ERR_USAGE, "the %s has no %s %u: the last of a bank is %u",
				 instrument->name, kind->id, slot + 1, kind->slots);
	return 0;
}

void instrument_free(struct instrument *instrument)
{
	if (instrument)
		bytes_free(&instrument->strings);
	free(instrument);
}
