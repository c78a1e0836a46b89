// SPDX-License-Identifier: GPL-2.0-or-later
/* An instrument's file gives its own rule. Those here hold for a whole maker or standard. */
#include "core/midi/midi.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/checksum_rule.h"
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
	if (length == counted)
		return sum_to_zero(sysex, at + 2, length);
	if (length == counted + 3 && sysex[3] >= 0x40)
		return sum_to_zero(sysex, at, length);
	return NO_RULE;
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

static int general_rule(const uint8_t *sysex, size_t length)
{
	/* No message with a checksum is shorter, and the rules count on this much. */
	if (length < 8 || sysex[0] != MIDI_SYSEX)
		return NO_RULE;

	switch (sysex[1]) {
	case MAKER_ROLAND:
		return roland(sysex, length);
	case MAKER_YAMAHA:
		return yamaha(sysex, length);
	case MAKER_NON_REAL_TIME:
		return universal(sysex, length);
	}
	return NO_RULE;
}

/* The form whose rule holds for the message, or NULL. */
static const struct message_form *form_with_rule(const uint8_t *sysex, size_t length)
{
	struct form_match match = catalog_match(sysex, length);

	if (!match.form || !match.form->checksum)
		return NULL;
	return match.fits || match.form->checksum_at_any_length ? match.form : NULL;
}

int checksum_expected(const uint8_t *sysex, size_t length)
{
	const struct message_form *form = form_with_rule(sysex, length);
	struct checksum_place place = {};

	if (!form)
		return general_rule(sysex, length);
	while (checksum_rule_next(form, sysex, length, &place))
		if (place.at == length - 2)
			return place.right;
	return NO_RULE;
}

enum checksum_verdict checksum_find_wrong(const uint8_t *sysex, size_t length,
					  struct checksum_place *wrong)
{
	const struct message_form *form = form_with_rule(sysex, length);
	int expected;

	*wrong = (struct checksum_place){};
	if (form) {
		while (checksum_rule_next(form, sysex, length, wrong))
			if (!checksum_rule_accepts(form, sysex[wrong->at], wrong->right))
				return form->checksum_doubtful ? CHECKSUM_UNKNOWN : CHECKSUM_WRONG;
		return wrong->at ? CHECKSUM_GOOD : CHECKSUM_UNKNOWN;
	}

	expected = general_rule(sysex, length);
	if (expected == NO_RULE)
		return CHECKSUM_UNKNOWN;
	*wrong = (struct checksum_place){ length - 2, expected };
	if (expected == sysex[length - 2])
		return CHECKSUM_GOOD;
	/* The standard misstates what a bulk tuning dump's covers, so makers differ. */
	if (sysex[1] == MAKER_NON_REAL_TIME && sysex[3] == 0x08 && sysex[4] == 0x01)
		return CHECKSUM_UNKNOWN;
	return CHECKSUM_WRONG;
}

enum checksum_verdict checksum_judge(const uint8_t *sysex, size_t length)
{
	struct checksum_place wrong;

	return checksum_find_wrong(sysex, length, &wrong);
}
