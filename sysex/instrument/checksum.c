// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/midi/midi.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/maker.h"

#define NO_RULE (-1)

/* Each rule covers the bytes from @first up to the checksum. */
static unsigned int sum(const uint8_t *sysex, size_t first, size_t length)
{
	unsigned int total = 0;

	for (size_t i = first; i < length - 2; i++)
		total += sysex[i];
	return total;
}

static int sum_to_zero(const uint8_t *sysex, size_t first, size_t length)
{
	return -sum(sysex, first, length) & 0x7f;
}

/* F0 41 device model command address data: zeros in front make a model ID longer. */
static int roland(const uint8_t *sysex, size_t length)
{
	size_t command = 4;

	/* The Juno and JX families have an operation from 30 up here, and no such checksum. */
	if (sysex[2] > 0x1f && sysex[2] != SYSEX_ALL_DEVICES)
		return NO_RULE;
	while (command < length && !sysex[command - 1])
		command++;
	if (command + 4 > length)
		return NO_RULE;

	switch (sysex[command]) {
	case 0x11:	/* request data */
	case 0x12:	/* data set */
	case 0x40:	/* the same with handshakes: want to send, request, data */
	case 0x41:
	case 0x42:
		return sum_to_zero(sysex, command + 1, length);
	}
	return NO_RULE;
}

/* F0 43 0n model count: what the count leaves out tells the generations apart. */
static int yamaha(const uint8_t *sysex, size_t length)
{
	size_t at = sysex[3] == 0x7f ? 5 : 4;
	size_t count = sysex[at] << 7 | sysex[at + 1];
	size_t counted = at + 4 + count;

	if (sysex[2] > 0x0f || length < at + 5)
		return NO_RULE;
	/* A DX7 bank is known by its format: some have a wrong count, some have lost bytes. */
	if (length == counted || (sysex[3] == 0x09 && (length == 4104 || count == 4096)))
		return sum_to_zero(sysex, at + 2, length);
	if (length == counted + 3 && sysex[3] >= 0x40)
		return sum_to_zero(sysex, at, length);
	return NO_RULE;
}

/* One single or multi patch of the K1 (03) or the K4 (04). */
static int kawai(const uint8_t *sysex, size_t length)
{
	bool k1 = sysex[5] == 0x03 && (length == 97 || length == 85);
	bool k4 = sysex[5] == 0x04 && (length == 140 || length == 86);

	if (sysex[3] != 0x20 || sysex[4] || !(k1 || k4))
		return NO_RULE;
	return (0xa5 + sum(sysex, 8, length)) & 0x7f;
}

/* A patch of the Matrix-6 or Matrix-1000: 134 bytes as nibbles, the low one first. */
static int oberheim(const uint8_t *sysex, size_t length)
{
	unsigned int total = 0;

	if (length != 275 || sysex[2] != 0x06 || (sysex[3] != 0x01 && sysex[3] != 0x0d))
		return NO_RULE;
	for (size_t i = 5; i < length - 2; i += 2)
		total += sysex[i] + (sysex[i + 1] << 4);
	return total & 0x7f;
}

static bool universal_has_checksum(const uint8_t *sysex, size_t length)
{
	switch (sysex[3]) {
	case 0x02:	/* sample packet */
		return length == 127;
	case 0x07:	/* file packet */
		return sysex[4] == 0x02 && length == sysex[6] + 10u;
	case 0x08:	/* tuning dumps */
		return (sysex[4] == 0x01 && length == 408) || (sysex[4] == 0x04 && length == 409) ||
		       (sysex[4] == 0x05 && length == 37) || (sysex[4] == 0x06 && length == 49);
	}
	return false;
}

static int universal(const uint8_t *sysex, size_t length)
{
	uint8_t parity = 0;

	if (!universal_has_checksum(sysex, length))
		return NO_RULE;
	for (size_t i = 1; i < length - 2; i++)
		parity ^= sysex[i];
	return parity & 0x7f;
}

int checksum_expected(const uint8_t *sysex, size_t length)
{
	/* No message with a checksum is shorter, and the rules count on this much. */
	if (length < 8 || sysex[0] != MIDI_SYSEX)
		return NO_RULE;

	switch (sysex[1]) {
	case MAKER_OBERHEIM:
		return oberheim(sysex, length);
	case MAKER_KAWAI:
		return kawai(sysex, length);
	case MAKER_ROLAND:
		return roland(sysex, length);
	case MAKER_YAMAHA:
		return yamaha(sysex, length);
	case MAKER_NON_REAL_TIME:
		return universal(sysex, length);
	}
	return NO_RULE;
}

enum checksum_verdict checksum_judge(const uint8_t *sysex, size_t length)
{
	int expected = checksum_expected(sysex, length);

	if (expected == NO_RULE)
		return CHECKSUM_UNKNOWN;
	if (expected == sysex[length - 2])
		return CHECKSUM_GOOD;
	/* The standard misstates what a bulk tuning dump's covers, so makers differ. */
	if (sysex[1] == MAKER_NON_REAL_TIME && sysex[3] == 0x08 && sysex[4] == 0x01)
		return CHECKSUM_UNKNOWN;
	return CHECKSUM_WRONG;
}
