// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/pause_rule.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/midi/midi.h"
#include "util/macros.h"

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
			return "a pattern has at most " NUMBER_TEXT(PATTERN_MAX) " bytes";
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
		return "a pause is at most " NUMBER_TEXT(PAUSE_GAP_MAX_MS) " ms";
	if (numbers[1] > PAUSE_CHUNK_MAX)
		return "a chunk is at most " NUMBER_TEXT(PAUSE_CHUNK_MAX) " bytes";
	if (numbers[2] > PAUSE_CHUNK_GAP_MAX_MS)
		return "a pause between chunks is at most " NUMBER_TEXT(PAUSE_CHUNK_GAP_MAX_MS) " ms";
	*pause = (struct pause){ numbers[0], numbers[1], numbers[2] };
	return NULL;
}

const char *pause_rule_parse(struct pause_rule *rule, const char *key, const char *value)
{
	return pattern_parse(&rule->pattern, key) ?: parse_pause(&rule->pause, value);
}
