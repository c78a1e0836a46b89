// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/memory.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* @bytes is the patch's data, and then for each of those bytes whether it has come. */
struct open_patch {
	struct patch patch;
	const struct memory_area *area;
	unsigned int index;
	size_t missing;
	uint8_t bytes[];
};

/**
 * struct stretch - what lies at an address
 * @area: the area that it is in, or NULL
 * @index: which of the area's patches it is at, or after
 * @in_patch: it is in a part of that patch, not in a gap
 * @at: if so, where in the patch's data
 * @length: for how many bytes all this holds
 */
struct stretch {
	const struct memory_area *area;
	unsigned int index;
	bool in_patch;
	size_t at;
	size_t length;
};

static struct stretch locate_in_area(const struct memory_area *area, unsigned int address)
{
	unsigned int offset = (address - area->address) % area->step;
	struct stretch found = { area, (address - area->address) / area->step };

	for (size_t i = 0; i < area->kind->part_count; i++) {
		const struct extent *part = &area->kind->parts[i];

		if (offset < part->at) {
			found.length = part->at - offset;
			return found;
		}
		if (offset < part->at + part->length) {
			found.in_patch = true;
			found.at += offset - part->at;
			found.length = part->at + part->length - offset;
			return found;
		}
		found.at += part->length;
	}
	found.length = area->step - offset;
	return found;
}

static struct stretch locate(const struct instrument *instrument, unsigned int address)
{
	struct stretch outside = { .length = UINT_MAX };

	for (size_t i = 0; i < instrument->area_count; i++) {
		const struct memory_area *area = &instrument->areas[i];

		if (address >= area->address && address - area->address < area->step * area->count)
			return locate_in_area(area, address);
		if (address < area->address && area->address - address < outside.length)
			outside.length = area->address - address;
	}
	return outside;
}

static void close_patch(struct memory_reader *memory, struct patch_reader *reader, size_t place)
{
	struct open_patch *open = memory->open[place];

	if (!open->missing)
		patch_reader_add(reader, open->patch);
	else
		reader->incomplete++;
	memmove(memory->open + place, memory->open + place + 1,
		(--memory->open_count - place) * sizeof(*memory->open));

	/* What it had still counts when dumps are compared, each byte with its place. */
	for (size_t at = 0; open->missing && at < open->patch.size; at++) {
		if (!open->bytes[open->patch.size + at])
			continue;
		if (!at || !open->bytes[open->patch.size + at - 1])
			address_write(&reader->rest,
				      open->area->address + open->index * open->area->step + at, 4);
		bytes_add(&reader->rest, open->bytes[at]);
	}
	free(open);
}

static bool open_patch(struct memory_reader *memory, struct patch_reader *reader,
		       const struct instrument *instrument, struct stretch stretch)
{
	const struct patch_kind *kind = stretch.area->kind;
	struct open_patch *open = calloc(1, sizeof(*open) + 2 * kind->size);

	if (!open)
		return false;
	if (memory->open_count == MEMORY_OPEN_MAX)
		close_patch(memory, reader, 0);
	open->patch = (struct patch){
		.instrument = instrument,
		.kind = kind,
		.bank = -1,
		.slot = stretch.area->edit_buffers ? SLOT_NONE : (int)stretch.index,
		.device = reader->device,
		.message = reader->message,
		.alone = true,
		.data = open->bytes,
		.size = kind->size,
	};
	open->area = stretch.area;
	open->index = stretch.index;
	open->missing = kind->size;
	memory->open[memory->open_count++] = open;
	return true;
}

/* Bytes that come a second time begin the same slot of another dump. */
static size_t find_open(struct memory_reader *memory, struct patch_reader *reader,
			struct stretch stretch)
{
	for (size_t place = 0; place < memory->open_count; place++) {
		struct open_patch *open = memory->open[place];

		if (open->area != stretch.area || open->index != stretch.index)
			continue;
		if (!memchr(open->bytes + open->patch.size + stretch.at, true, stretch.length))
			return place;
		close_patch(memory, reader, place);
		break;
	}
	return memory->open_count;
}

static void fill_patch(struct memory_reader *memory, struct patch_reader *reader,
		       const struct instrument *instrument, struct stretch stretch,
		       const uint8_t *data, bool alone)
{
	size_t place = find_open(memory, reader, stretch);
	struct open_patch *open;

	if (place == memory->open_count) {
		if (!open_patch(memory, reader, instrument, stretch)) {
			reader->patches.failed = true;
			return;
		}
		place = memory->open_count - 1;
	}
	open = memory->open[place];
	memcpy(open->bytes + stretch.at, data, stretch.length);
	memset(open->bytes + open->patch.size + stretch.at, true, stretch.length);
	open->patch.alone &= alone;
	open->patch.damaged |= reader->damaged;
	open->missing -= stretch.length;
	if (!open->missing)
		close_patch(memory, reader, place);
}

void memory_take(struct memory_reader *memory, struct patch_reader *reader,
		 const struct instrument *instrument, unsigned int address, const uint8_t *data,
		 size_t length)
{
	struct stretch first = locate(instrument, address);
	struct stretch last = locate(instrument, address + length - 1);
	bool alone = first.area == last.area && first.index == last.index;

	while (length) {
		struct stretch stretch = locate(instrument, address);

		if (stretch.length > length)
			stretch.length = length;
		if (stretch.in_patch) {
			fill_patch(memory, reader, instrument, stretch, data, alone);
		} else if (!stretch.area || !stretch.area->padded) {
			/* Leaving out an address that follows on hides where messages end. */
			if (address != memory->next_other)
				address_write(&reader->rest, address, 4);
			bytes_append(&reader->rest, data, stretch.length);
			memory->next_other = address + stretch.length;
		}
		address += stretch.length;
		data += stretch.length;
		length -= stretch.length;
	}
}

void memory_finish(struct memory_reader *memory, struct patch_reader *reader)
{
	while (memory->open_count)
		close_patch(memory, reader, 0);
}
