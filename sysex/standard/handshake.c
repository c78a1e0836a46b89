// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/standard/handshake.h"

#include "sysex/instrument/checksum.h"

int universal_sub1(const uint8_t *sysex, size_t length)
{
	if (length < UNIVERSAL_SUB1 + 2 || sysex[0] != MIDI_SYSEX ||
	    sysex[1] != MAKER_NON_REAL_TIME)
		return -1;
	return sysex[UNIVERSAL_SUB1];
}

bool universal_is(const uint8_t *sysex, size_t length, uint8_t sub1, uint8_t sub2)
{
	return universal_sub1(sysex, length) == sub1 && sysex[UNIVERSAL_SUB2] == sub2;
}

int handshake_kind(const uint8_t *sysex, size_t length)
{
	int sub1 = universal_sub1(sysex, length);

	return length == HANDSHAKE_LENGTH && sub1 >= HANDSHAKE_END_OF_FILE ? sub1 : -1;
}

void handshake_make(uint8_t message[HANDSHAKE_LENGTH], uint8_t device, uint8_t kind,
		    uint32_t packet)
{
	message[0] = MIDI_SYSEX;
	message[1] = MAKER_NON_REAL_TIME;
	message[UNIVERSAL_DEVICE] = device;
	message[UNIVERSAL_SUB1] = kind;
	message[UNIVERSAL_SUB2] = packet % PACKET_NUMBERS;
	message[HANDSHAKE_LENGTH - 1] = MIDI_SYSEX_END;
}

uint32_t septets_get(const uint8_t *bytes, int digits)
{
	uint32_t number = 0;

	while (digits--)
		number = number << 7 | bytes[digits];
	return number;
}

void septets_add(struct bytes *out, uint32_t number, int digits)
{
	for (; digits--; number >>= 7)
		bytes_add(out, number & 0x7f);
}

void universal_begin(struct bytes *out, uint8_t device, uint8_t sub1)
{
	const uint8_t start[] = { MIDI_SYSEX, MAKER_NON_REAL_TIME, device, sub1 };

	bytes_append(out, start, sizeof(start));
}

void packet_end(struct bytes *out, size_t start)
{
	bytes_add(out, 0);
	if (bytes_add(out, MIDI_SYSEX_END))
		out->data[out->length - 2] = checksum_expected(out->data + start,
							       out->length - start);
}

bool short_sysex_add(struct short_sysex *sysex, uint8_t byte)
{
	if (byte == MIDI_SYSEX)
		sysex->length = 0;
	if (sysex->length == sizeof(sysex->bytes))
		return false;
	sysex->bytes[sysex->length++] = byte;
	return byte == MIDI_SYSEX_END;
}
