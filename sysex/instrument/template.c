// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/template.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define ADDRESS_BYTES_MAX 4

static const char *const field_words[] = {
	[FIELD_DEVICE] = "dd", [FIELD_BANK] = "bb", [FIELD_SLOT] = "pp",
	[FIELD_BANK_PLUS_SLOT] = "bp", [FIELD_ADDRESS] = "aa", [FIELD_SIZE] = "ss",
	[FIELD_ZERO_SUM] = "cs", [FIELD_SUM] = "sm",
};

static size_t count_field(const struct template *template, enum template_field field)
{
	size_t count = 0;

	for (size_t i = 0; i < template->length; i++)
		count += template->fields[i] == field;
	return count;
}

bool template_has(const struct template *template, enum template_field field)
{
	return count_field(template, field);
}

/* Fills in the template's next byte from the two characters at @word. */
static bool parse_byte(struct template *template, const char *word)
{
	size_t at = template->length;

	for (size_t field = 0; field < ARRAY_SIZE(field_words); field++) {
		if (field_words[field] && !strncasecmp(word, field_words[field], 2)) {
			template->fields[at] = field;
			return true;
		}
	}
	for (int i = 0; i < 2; i++) {
		int digit = tolower((unsigned char)word[i]), shift = i ? 0 : 4;

		if (digit == 'x') {
			template->fields[at] = FIELD_ANY;
		} else if (digit == 'n' && i) {
			template->fields[at] = FIELD_CHANNEL;
		} else if (isxdigit(digit)) {
			template->bytes[at] |= (isdigit(digit) ? digit - '0' : digit - 'a' + 10) << shift;
			template->mask[at] |= 0x0f << shift;
		} else {
			return false;
		}
	}
	return true;
}

const char *template_parse(struct template *template, const char *text)
{
	*template = (struct template){};
	for (text += strspn(text, " \t"); *text; text += 2 + strspn(text + 2, " \t")) {
		if (template->length == TEMPLATE_MAX)
			return "it has at most " NUMBER_TEXT(TEMPLATE_MAX) " bytes";
		if (strcspn(text, " \t") != 2 || !parse_byte(template, text))
			return "write each byte as two hex digits, with x for any digit and n for the channel, or as dd, bb, pp, bp, aa, ss, cs or sm";
		template->fixed_bits += __builtin_popcount(template->mask[template->length++]);
	}
	if (count_field(template, FIELD_ADDRESS) > ADDRESS_BYTES_MAX ||
	    count_field(template, FIELD_SIZE) > ADDRESS_BYTES_MAX)
		return "an address or a size has at most " NUMBER_TEXT(ADDRESS_BYTES_MAX) " bytes";
	return NULL;
}

bool template_matches(const struct template *template, const uint8_t *message, size_t length)
{
	if (length < template->length)
		return false;
	for (size_t i = 0; i < template->length; i++)
		if ((message[i] ^ template->bytes[i]) & (template->mask[i] | 0x80))
			return false;
	return true;
}

struct template_values template_read(const struct template *template, const uint8_t *message)
{
	struct template_values values = { -1, -1, -1 };

	for (size_t i = 0; i < template->length; i++) {
		if (template->fields[i] == FIELD_CHANNEL)
			values.device = message[i] & 0x0f;
		else if (template->fields[i] == FIELD_DEVICE)
			values.device = message[i];
		else if (template->fields[i] == FIELD_BANK)
			values.bank = message[i];
		else if (template->fields[i] == FIELD_SLOT ||
			 template->fields[i] == FIELD_BANK_PLUS_SLOT)
			values.slot = message[i];
	}
	return values;
}

void template_set_device(const struct template *template, uint8_t *message, unsigned int device)
{
	for (size_t i = 0; i < template->length; i++) {
		if (template->fields[i] == FIELD_CHANNEL)
			message[i] = (message[i] & 0xf0) | (device & 0x0f);
		else if (template->fields[i] == FIELD_DEVICE)
			message[i] = device & 0x7f;
	}
}

void template_write(const struct template *template, const struct template_values *values,
		    struct bytes *out)
{
	size_t address_left = count_field(template, FIELD_ADDRESS);
	size_t size_left = count_field(template, FIELD_SIZE);
	unsigned int sum = 0;

	for (size_t i = 0; i < template->length; i++) {
		unsigned int value = 0;

		switch (template->fields[i]) {
		case FIELD_CHANNEL:
			value = values->device & 0x0f;
			break;
		case FIELD_DEVICE:
			value = values->device;
			break;
		case FIELD_BANK:
			value = values->bank;
			break;
		case FIELD_SLOT:
			value = values->slot;
			break;
		case FIELD_BANK_PLUS_SLOT:
		case FIELD_SUM:
			value = values->bank + values->slot;
			break;
		case FIELD_ADDRESS:
			value = values->address >> 7 * --address_left;
			sum += value;
			break;
		case FIELD_SIZE:
			value = values->size >> 7 * --size_left;
			sum += value;
			break;
		case FIELD_ZERO_SUM:
			value = -sum;
			break;
		}
		bytes_add(out, template->bytes[i] | (value & 0x7f));
	}
}

unsigned int address_read(const uint8_t *bytes, size_t length)
{
	unsigned int address = 0;

	while (length--)
		address = address << 7 | *bytes++;
	return address;
}

void address_write(struct bytes *out, unsigned int address, size_t length)
{
	while (length--)
		bytes_add(out, address >> 7 * length & 0x7f);
}
