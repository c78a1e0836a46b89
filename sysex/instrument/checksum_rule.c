// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/checksum_rule.h"

#include "sysex/instrument/layout.h"
#include "sysex/instrument/packing.h"

/* Kawai's sums start from this. */
#define KAWAI_SEED 0xa5

static unsigned int sum(const uint8_t *sysex, size_t from, size_t to)
{
	unsigned int total = 0;

	while (from < to)
		total += sysex[from++];
	return total;
}

static bool found_at(struct checksum_place *place, size_t at, unsigned int value)
{
	*place = (struct checksum_place){ at, value & 0x7f };
	return true;
}

static bool before_f7(const struct message_form *form, const uint8_t *sysex, size_t length,
		      struct checksum_place *place)
{
	size_t from = form->checksum_from, at = length - 2;
	unsigned int total = 0;

	if (place->at || at <= from || at < form_data_start(form))
		return false;
	if (form->checksum == CHECKSUM_ZERO_SUM)
		return found_at(place, at, -sum(sysex, from, at));
	if (form->checksum != CHECKSUM_SUM_OF_NIBBLE_PAIRS)
		return found_at(place, at, sum(sysex, from, at));
	for (size_t i = from; i + 1 < at; i += 2)
		total += sysex[i] + (sysex[i + 1] << 4);
	return found_at(place, at, total);
}

static bool after_each_patch(const struct message_form *form, const uint8_t *sysex, size_t length,
			     struct checksum_place *place)
{
	for (const struct patch_run *run = form->holds; run < form->holds + form->hold_count; run++) {
		size_t start = form_data_start(form) + run->at, size = run->kind->size;
		size_t done = place->at < start ? 0 : (place->at + 1 - start) / size;
		size_t from = start + done * size, at = from + size - 1;

		if (done < run->count)
			return at < length - 1 && found_at(place, at, KAWAI_SEED + sum(sysex, from, at));
	}
	return false;
}

static bool after_each_packet(const struct message_form *form, const uint8_t *sysex, size_t length,
			      struct checksum_place *place)
{
	size_t from = (place->at ? place->at + 1 : form_data_start(form)) + PACKET_COUNT_BYTES, at;

	if (from >= length)
		return false;
	at = from + address_read(sysex + from - PACKET_COUNT_BYTES, PACKET_COUNT_BYTES);
	return at < length - 1 && found_at(place, at, -sum(sysex, from, at));
}

static bool before_each_k5000_patch(const struct message_form *form, const uint8_t *sysex,
				    size_t length, struct checksum_place *place)
{
	size_t end = length - 1, at = form_data_start(form) + layout_map_length(form->layout);

	if (place->at)
		at = place->at + k5000_patch_size(sysex + place->at, end - place->at);
	if (at >= end || !k5000_patch_size(sysex + at, end - at))
		return false;
	return found_at(place, at, KAWAI_SEED + sum(sysex, at + 1, at + k5000_summed_size(sysex + at)));
}

bool checksum_rule_next(const struct message_form *form, const uint8_t *sysex, size_t length,
			struct checksum_place *place)
{
	switch (form->checksum) {
	case CHECKSUM_NONE:
		return false;
	case CHECKSUM_EACH_PATCH_A5:
		return after_each_patch(form, sysex, length, place);
	case CHECKSUM_EACH_PACKET:
		return after_each_packet(form, sysex, length, place);
	case CHECKSUM_K5000:
		return before_each_k5000_patch(form, sysex, length, place);
	default:
		return before_f7(form, sysex, length, place);
	}
}

bool checksum_rule_accepts(const struct message_form *form, uint8_t found, uint8_t right)
{
	return found == right || (form->checksum == CHECKSUM_SUM_OR_7F && found == 0x7f);
}

void checksum_rule_fill(const struct message_form *form, uint8_t *sysex, size_t length)
{
	struct checksum_place place = {};

	while (checksum_rule_next(form, sysex, length, &place))
		sysex[place.at] = place.right;
}
