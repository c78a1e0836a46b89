// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/pauses.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/midi/midi.h"
#include "util/macros.h"

#define TEXT(number)	#number
#define NUMBER(macro)	TEXT(macro)

/* Documentation/librarian.md says where each figure comes from. */
static const struct {
	const char *pattern;
	struct pause pause;
} built_in[] = {
	{ "00 00 29",			{ 250, 1, 15 } },	/* Rocktron */
	{ "10 06",			{ 300, 0, 0 } },	/* Oberheim Matrix */
	{ "40 0x xx 00 03",		{ 70, 16, 70 } },	/* Kawai K1 */
	/* Most need 20 ms, but those that need 40 cannot be told from their messages. */
	{ "41",				{ 40, 0, 0 } },		/* Roland */
	{ "41 xx 42 12 00 00 7F",	{ 100, 0, 0 } },	/* GS system mode */
	{ "41 xx 42 12 40 00 7F",	{ 100, 0, 0 } },	/* GS reset */
	{ "42 3x 03",			{ 75, 0, 0 } },		/* Korg DW-8000 */
	{ "42 3x 19",			{ 200, 0, 0 } },	/* Korg M1 */
	{ "42 3x 58",			{ 400, 0, 0 } },	/* Korg MS2000 */
	{ "43 0x 00 01 1B",		{ 50, 0, 0 } },		/* DX7 voice */
	{ "43 0x 09",			{ 50, 0, 0 } },		/* DX7 bank */
	{ "43 1x",			{ 50, 0, 0 } },		/* Yamaha parameter change */
	{ "43 1x 4C 00 00 7E",		{ 100, 0, 0 } },	/* XG on */
	{ "43 1x 4C 00 00 7F",		{ 100, 0, 0 } },	/* XG reset */
	{ "7E xx 01",			{ 2000, 0, 0 } },	/* sample header */
	{ "7E xx 02",			{ 20, 0, 0 } },		/* sample packet */
	{ "7E xx 06",			{ 20, 0, 0 } },		/* identity */
	{ "7E xx 07 01",		{ 200, 0, 0 } },	/* file header */
	{ "7E xx 07 02",		{ 50, 0, 0 } },		/* file packet */
	{ "7E xx 09",			{ 100, 0, 0 } },	/* General MIDI */
	{ "7F",				{ 20, 0, 0 } },		/* universal real time */
};

static bool parse_digit(char digit, uint8_t *byte, uint8_t *mask)
{
	int lower = tolower((unsigned char)digit);

	*byte <<= 4;
	*mask <<= 4;
	if (lower == 'x')
		return true;
	if (!isxdigit(lower))
		return false;
	*byte |= isdigit(lower) ? lower - '0' : lower - 'a' + 10;
	*mask |= 0x0f;
	return true;
}

const char *pattern_parse(struct pattern *pattern, const char *text)
{
	static const char spelling[] =
		"write the bytes after F0 in hex, with x for any digit: 43 0x 09";

	*pattern = (struct pattern){ 0 };
	for (text += strspn(text, " \t"); *text; text += 2 + strspn(text + 2, " \t")) {
		uint8_t byte = 0, mask = 0;

		if (!parse_digit(text[0], &byte, &mask) || !parse_digit(text[1], &byte, &mask))
			return spelling;
		if (byte == MIDI_SYSEX && mask == 0xff && !pattern->length)
			continue;
		if (midi_is_status(byte))
			return "a SysEx holds only bytes up to 7F";
		if (pattern->length == PATTERN_MAX)
			return "a pattern has at most " NUMBER(PATTERN_MAX) " bytes";
		pattern->bytes[pattern->length] = byte;
		pattern->mask[pattern->length++] = mask;
	}
	return pattern->length ? NULL : spelling;
}

enum pattern_verdict pattern_match(const struct pattern *pattern, const uint8_t *sysex,
				   size_t length)
{
	for (size_t i = 0; i < pattern->length; i++) {
		if (i + 1 >= length)
			return PATTERN_UNDECIDED;
		if (midi_is_status(sysex[i + 1]) ||
		    (sysex[i + 1] ^ pattern->bytes[i]) & pattern->mask[i])
			return PATTERN_NO;
	}
	return PATTERN_YES;
}

static const char *parse_pause(struct pause *pause, const char *text)
{
	static const char spelling[] =
		"write a pause in ms, or a pause, a chunk's size and the pause between chunks: 70 16 70";
	unsigned long numbers[3] = { 0 };
	size_t count = 0;
	char *end;

	for (text += strspn(text, " \t"); *text; text = end + strspn(end, " \t")) {
		if (count == 3 || !isdigit((unsigned char)*text))
			return spelling;
		numbers[count++] = strtoul(text, &end, 10);
	}
	if (count != 1 && count != 3)
		return spelling;
	if (numbers[0] > PAUSE_GAP_MAX_MS)
		return "a pause is at most " NUMBER(PAUSE_GAP_MAX_MS) " ms";
	if (numbers[1] > PAUSE_CHUNK_MAX)
		return "a chunk is at most " NUMBER(PAUSE_CHUNK_MAX) " bytes";
	if (numbers[2] > PAUSE_CHUNK_GAP_MAX_MS)
		return "a pause between chunks is at most " NUMBER(PAUSE_CHUNK_GAP_MAX_MS) " ms";
	*pause = (struct pause){ numbers[0], numbers[1], numbers[2] };
	return NULL;
}

const char *pause_table_add(struct pause_table *table, const char *key, const char *value)
{
	struct pause_rule rule;
	const char *fault = pattern_parse(&rule.pattern, key);

	if (!fault)
		fault = parse_pause(&rule.pause, value);
	if (fault)
		return fault;
	if (table->count == PAUSE_RULES_MAX)
		return "there are at most " NUMBER(PAUSE_RULES_MAX) " pauses";
	table->rules[table->count++] = rule;
	return NULL;
}

struct choice {
	int fixed_bits;
	struct pause pause;
};

/* The rule that fixes most bits wins, and of equal ones the last. */
static void consider(struct choice *choice, const struct pause_rule *rule, const uint8_t *sysex,
		     size_t length)
{
	int fixed_bits = 0;

	if (pattern_match(&rule->pattern, sysex, length) != PATTERN_YES)
		return;
	for (size_t i = 0; i < rule->pattern.length; i++)
		fixed_bits += __builtin_popcount(rule->pattern.mask[i]);
	if (fixed_bits >= choice->fixed_bits)
		*choice = (struct choice){ fixed_bits, rule->pause };
}

struct pause pause_for(const struct pause_table *table, const uint8_t *sysex, size_t length)
{
	struct choice choice = { -1, { PAUSE_DEFAULT_MS, 0, 0 } };

	for (size_t i = 0; i < table->count; i++)
		consider(&choice, &table->rules[i], sysex, length);
	if (choice.fixed_bits >= 0)
		return choice.pause;

	for (size_t i = 0; i < ARRAY_SIZE(built_in); i++) {
		struct pause_rule rule = { .pause = built_in[i].pause };

		pattern_parse(&rule.pattern, built_in[i].pattern);
		consider(&choice, &rule, sysex, length);
	}
	return choice.pause;
}
