// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A time code: hours with the rate above them, minutes, seconds, frames and,
 * where it has five bytes, hundredths of a frame.
 */
#include <stdlib.h>
#include <string.h>

#include "sysex/message/field.h"
#include "sysex/message/field_time.h"

#define RATE_SHIFT		5
#define HOURS_MASK		0x1f
#define FRAMES			3
#define SUBFRAMES		4
/* In machine and show control, this bit of the frames makes the last byte a status. */
#define LAST_IS_STATUS		0x20

static const struct {
	const char *name;
	uint8_t frames;
} rates[] = { { "24fps", 24 }, { "25fps", 25 }, { "30fps-drop", 30 }, { "30fps", 30 } };

/* The bits beside the numbers: colour frame, sign and the like. */
static const uint8_t flag_masks[] = { 0, 0x40, 0x40, 0x60, 0 };

static bool is_valid(const uint8_t time[5], unsigned int rate)
{
	return time[0] < 24 && time[1] < 60 && time[2] < 60 && time[FRAMES] < rates[rate].frames &&
	       time[SUBFRAMES] < 100;
}

bool describe_time(struct description *out, const char *key, const uint8_t *bytes, size_t length)
{
	unsigned int rate = bytes[0] >> RATE_SHIFT & 3;
	uint8_t time[5] = { bytes[0] & HOURS_MASK }, flags[5] = {}, any_flag = 0;
	size_t start = out->text.length;

	for (size_t i = 1; i < length; i++) {
		flags[i] = i == SUBFRAMES && bytes[FRAMES] & LAST_IS_STATUS ? bytes[i] :
			   bytes[i] & flag_masks[i];
		time[i] = bytes[i] ^ flags[i];
		any_flag |= flags[i];
	}

	bytes_printf(&out->text, "%02d:%02d:%02d:%02d", time[0], time[1], time[2], time[FRAMES]);
	if (time[SUBFRAMES])
		bytes_printf(&out->text, ".%02d", time[SUBFRAMES]);
	describe_since(out, key, start);

	start = out->text.length + 1;
	bytes_printf(&out->text, " %s", rates[rate].name);
	describe_since(out, "rate", start);

	for (size_t i = 1; any_flag && i < length; i++)
		bytes_printf(&out->text, "%s%02X", i == 1 ? " flags " : "", flags[i]);
	return is_valid(time, rate);
}

static bool show_time(const struct field *field, struct unshown *rest, struct description *out)
{
	const uint8_t *bytes = unshown_take(rest, field->size);

	return bytes && describe_time(out, field->label, bytes, field->size);
}

static bool scan_time(const struct words *words, uint8_t time[5], size_t size)
{
	const char *at = words->word;

	for (size_t i = 0; i < size; i++) {
		size_t digits = strspn(at, "0123456789");

		if (!digits || digits > 2 || (i == SUBFRAMES && digits != 2))
			return false;
		time[i] = atoi(at);
		at += digits;
		if (at == words->word + words->length)
			return i >= FRAMES;
		if (*at++ != (i < FRAMES ? ':' : '.'))
			break;
	}
	return false;
}

static bool read_flags(struct words *words, uint8_t time[5], size_t size)
{
	struct bytes flags = {};
	bool valid = hex_read_word(&flags, words->word, words->length) && flags.length == size - 1;

	for (size_t i = 1; valid && i < size; i++) {
		uint8_t flag = flags.data[i - 1];
		bool status = i == SUBFRAMES && time[FRAMES] & LAST_IS_STATUS && !time[SUBFRAMES];

		valid = !(flag & ~(status ? 0x7f : flag_masks[i]));
		time[i] |= flag;
	}
	bytes_free(&flags);
	if (!valid)
		return words_refuse(words, "'%s' is not the flags of a time", WORDS_QUOTED(words));
	words_next(words);
	return true;
}

static bool read_time(const struct field *field, struct words *words, struct bytes *out)
{
	unsigned int rate = ARRAY_SIZE(rates);
	struct words after = *words;
	uint8_t time[5] = {};

	words_next(&after);
	for (unsigned int i = 0; i < ARRAY_SIZE(rates) && rate == ARRAY_SIZE(rates); i++)
		if (words_take(&after, rates[i].name))
			rate = i;
	rate %= ARRAY_SIZE(rates);
	if (!scan_time(words, time, field->size) || !is_valid(time, rate))
		return field_refuse(field, words,
				    "HH:MM:SS:FF, and after it 25fps, 30fps or 30fps-drop if it is not 24fps");

	*words = after;
	if (words_take(words, "flags") && !read_flags(words, time, field->size))
		return false;
	time[0] |= rate << RATE_SHIFT;
	bytes_append(out, time, field->size);
	return true;
}

const struct field_type field_time = { show_time, read_time, "HH:MM:SS:FF" };
