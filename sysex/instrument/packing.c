// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/packing.h"

static void unpack_nibbles(struct bytes *out, const uint8_t *packed, size_t length, bool high_first)
{
	for (size_t i = 0; i + 1 < length; i += 2)
		bytes_add(out, (packed[i + high_first] & 0x0f) | packed[i + !high_first] << 4);
}

static void pack_nibbles(struct bytes *out, const uint8_t *data, size_t length, bool high_first)
{
	for (size_t i = 0; i < length; i++) {
		bytes_add(out, high_first ? data[i] >> 4 : data[i] & 0x0f);
		bytes_add(out, high_first ? data[i] & 0x0f : data[i] >> 4);
	}
}

static void unpack_packets(struct bytes *out, const uint8_t *packed, size_t length)
{
	size_t at = 0;

	while (at + PACKET_COUNT_BYTES < length) {
		size_t count = address_read(packed + at, PACKET_COUNT_BYTES);

		at += PACKET_COUNT_BYTES;
		if (count >= length - at)
			return;
		unpack_nibbles(out, packed + at, count, false);
		at += count + 1;
	}
}

void packing_unpack(struct bytes *out, enum packing packing, const uint8_t *packed, size_t length)
{
	switch (packing) {
	case PACKING_PLAIN:
		bytes_append(out, packed, length);
		break;
	case PACKING_NIBBLES:
	case PACKING_NIBBLES_HIGH_FIRST:
		unpack_nibbles(out, packed, length, packing == PACKING_NIBBLES_HIGH_FIRST);
		break;
	case PACKING_SEVEN_IN_EIGHT:
		for (size_t i = 0; i < length; i++)
			if (i % 8)
				bytes_add(out, packed[i] | (packed[i - i % 8] << (8 - i % 8) & 0x80));
		break;
	case PACKING_PACKETS:
		unpack_packets(out, packed, length);
		break;
	}
}

static void pack_group(struct bytes *out, const uint8_t *data, size_t length)
{
	uint8_t top_bits = 0;

	for (size_t i = 0; i < length; i++)
		top_bits |= data[i] >> 7 << i;
	bytes_add(out, top_bits);
	for (size_t i = 0; i < length; i++)
		bytes_add(out, data[i] & 0x7f);
}

void packing_pack(struct bytes *out, enum packing packing, const uint8_t *data, size_t length)
{
	switch (packing) {
	case PACKING_PLAIN:
		for (size_t i = 0; i < length; i++)
			bytes_add(out, data[i] & 0x7f);
		break;
	case PACKING_NIBBLES:
	case PACKING_NIBBLES_HIGH_FIRST:
		pack_nibbles(out, data, length, packing == PACKING_NIBBLES_HIGH_FIRST);
		break;
	case PACKING_SEVEN_IN_EIGHT:
		for (size_t i = 0; i < length; i += 7)
			pack_group(out, data + i, length - i < 7 ? length - i : 7);
		break;
	case PACKING_PACKETS:
		address_write(out, 2 * length, PACKET_COUNT_BYTES);
		pack_nibbles(out, data, length, false);
		bytes_add(out, 0);
		break;
	}
}

size_t packing_length(enum packing packing, size_t length)
{
	switch (packing) {
	case PACKING_PLAIN:
		return length;
	case PACKING_SEVEN_IN_EIGHT:
		return length + (length + 6) / 7;
	case PACKING_PACKETS:
		return PACKET_COUNT_BYTES + 2 * length + 1;
	default:
		return 2 * length;
	}
}

size_t form_data_start(const struct message_form *form)
{
	return form->head.length + form->address_bytes;
}

size_t form_trailer_length(const struct message_form *form)
{
	switch (form->checksum) {
	case CHECKSUM_ZERO_SUM:
	case CHECKSUM_SUM:
	case CHECKSUM_SUM_OR_7F:
	case CHECKSUM_SUM_OF_NIBBLE_PAIRS:
		return 2;
	default:
		return 1;
	}
}
