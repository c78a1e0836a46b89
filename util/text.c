// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * iconv() is of no use here: it needs the encoding's name, which is the hard
 * part, and its UTF-16 is a loadable module that small systems leave out.
 */
#include "util/text.h"

#define BYTE_ORDER_MARK	0xfeff
#define DOS_END_OF_FILE	0x1a
#define REPLACEMENT	0xfffd

struct source {
	const uint8_t *at;
	const uint8_t *end;
	unsigned int unit;	/* 1, 2 or 4 bytes */
	bool big_endian;
};

static uint32_t peek_unit(const struct source *source)
{
	uint32_t value = 0;

	for (unsigned int i = 0; i < source->unit; i++)
		value = value << 8 | source->at[source->big_endian ? i : source->unit - 1 - i];
	return value;
}

static bool has_unit(const struct source *source)
{
	return (size_t)(source->end - source->at) >= source->unit;
}

/* With no mark, a file is wide if its first character is a wide one of ASCII. */
static struct source open_source(const uint8_t *file, size_t length)
{
	struct source source = { .at = file, .end = file + length };

	for (source.unit = 4; source.unit > 1; source.unit /= 2) {
		for (int order = 0; order < 2 && has_unit(&source); order++) {
			uint32_t first;

			source.big_endian = order;
			first = peek_unit(&source);
			if (first == BYTE_ORDER_MARK || (first >= '\t' && first < 0x7f))
				return source;
		}
	}
	return source;
}

static uint32_t finish_utf8(struct source *source, uint32_t lead)
{
	unsigned int more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
	uint32_t code = lead & (0x3f >> more);

	if (lead < 0xc2 || lead > 0xf4 || (size_t)(source->end - source->at) < more)
		return lead;
	for (unsigned int i = 0; i < more; i++) {
		if ((source->at[i] & 0xc0) != 0x80)
			return lead;
		code = code << 6 | (source->at[i] & 0x3f);
	}
	source->at += more;
	return code < 0x80 ? REPLACEMENT : code;
}

static uint32_t next_character(struct source *source)
{
	uint32_t code = peek_unit(source);

	source->at += source->unit;
	if (source->unit == 1 && code >= 0x80) {
		code = finish_utf8(source, code);
	} else if (code >> 10 == 0xd800 >> 10 && has_unit(source) &&
		   peek_unit(source) >> 10 == 0xdc00 >> 10) {
		code = 0x10000 + ((code & 0x3ff) << 10 | (peek_unit(source) & 0x3ff));
		source->at += source->unit;
	}
	return code > 0x10ffff || code >> 11 == 0xd800 >> 11 ? REPLACEMENT : code;
}

static void add_character(struct bytes *out, uint32_t code)
{
	unsigned int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	bytes_add(out, more ? (0xff80 >> more & 0xff) | code >> 6 * more : code);
	while (more--)
		bytes_add(out, 0x80 | (code >> 6 * more & 0x3f));
}

static bool is_other_space(uint32_t code)
{
	return code == 0xa0 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f ||
	       code == 0x3000;
}

/* A file from DOS or CP/M, or from a C string, has these after its text. */
static bool only_padding_follows(struct source *source)
{
	while (has_unit(source)) {
		uint32_t code = next_character(source);

		if (code && code != DOS_END_OF_FILE && code != '\r' && code != '\n')
			return false;
	}
	return true;
}

bool text_decode(struct bytes *out, const uint8_t *file, size_t length)
{
	struct source source = open_source(file, length);
	uint32_t previous = 0;

	while (has_unit(&source)) {
		uint32_t code = next_character(&source);

		if (code == '\r' || code == '\f' || code == '\v' || code == 0x2028)
			bytes_add(out, '\n');
		else if (code == '\n' && previous == '\r')
			;
		else if (!code || code == DOS_END_OF_FILE)
			return only_padding_follows(&source);
		else if ((code < ' ' && code != '\n' && code != '\t') || code == 0x7f)
			return false;
		else if (is_other_space(code))
			bytes_add(out, ' ');
		else if (code >= 0x80 && code < 0xa0)
			add_character(out, REPLACEMENT);
		else if (code != BYTE_ORDER_MARK && code != 0x200b)
			add_character(out, code);
		previous = code;
	}
	return true;
}
