// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/midi/midi.h"
#include "sysex/file/hex.h"
#include "util/macros.h"

#define BYTES_PER_LINE	32
#define SEPARATORS	" \t,:-{}[]()<>\"'"
#define WORD_ENDS	SEPARATORS "\n;#/|"

/* What the first column of a listing from xxd or hexdump -C makes of the rest. */
enum layout {
	LAYOUT_UNKNOWN,
	LAYOUT_PLAIN,
	LAYOUT_ADDRESSED,
};

struct scan {
	struct hex_reader *reader;
	const char *at;
	enum layout layout;
	size_t address_base;
	bool in_sysex;
	bool in_comment;
	bool semicolons_separate;	/* on this line */
};

struct word {
	const char *text;
	size_t length;
};

static int digit_value(char digit)
{
	if (digit >= '0' && digit <= '9')
		return digit - '0';
	digit |= 0x20;
	return digit >= 'a' && digit <= 'f' ? digit - 'a' + 10 : -1;
}

/* The digits of a word, without the marks that say "hex". Empty if it has others. */
static struct word digits_of(struct word word)
{
	static const char *const prefixes[] = { "0x", "\\x", "&h", "$" };
	size_t length = word.length;

	/* This stands for a channel far more often than for 0C. */
	if (length == 2 && !strncasecmp(word.text, "ch", 2))
		word.length = 0;
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		size_t prefix = strlen(prefixes[i]);

		if (word.length >= prefix && word.text[0] == prefixes[i][0] &&
		    !strncasecmp(word.text, prefixes[i], prefix)) {
			word = (struct word){ word.text + prefix, word.length - prefix };
			break;
		}
	}
	if (word.length && (word.text[word.length - 1] | 0x20) == 'h')
		word.length--;
	/* Assemblers want a digit first: 0F0h. */
	if (word.length != length && word.length == 3 && word.text[0] == '0')
		word = (struct word){ word.text + 1, 2 };

	for (size_t i = 0; i < word.length; i++)
		if (digit_value(word.text[i]) < 0)
			word.length = 0;
	return word;
}

bool hex_read_word(struct bytes *out, const char *word, size_t length)
{
	struct word digits = digits_of((struct word){ word, length });

	if (!digits.length || (digits.length > 1 && digits.length % 2))
		return false;
	if (digits.length == 1)
		bytes_add(out, digit_value(digits.text[0]));
	for (size_t i = 0; i + 1 < digits.length; i += 2)
		bytes_add(out, digit_value(digits.text[i]) * 16 + digit_value(digits.text[i + 1]));
	return true;
}

void hex_write(struct bytes *text, const uint8_t *bytes, size_t length)
{
	static const char digits[] = "0123456789ABCDEF";

	for (size_t i = 0; i < length; i++) {
		char pair[3] = { ' ', digits[bytes[i] >> 4], digits[bytes[i] & 0x0f] };

		bytes_append(text, pair + !i, sizeof(pair) - !i);
	}
}

void hex_write_messages(struct bytes *text, const uint8_t *messages, size_t length)
{
	for (size_t start = 0, end = 1; start < length; end++) {
		if (end < length && end - start < BYTES_PER_LINE &&
		    (!midi_is_status(messages[end]) || messages[end] == MIDI_SYSEX_END))
			continue;
		hex_write(text, messages + start, end - start);
		bytes_add(text, '\n');
		start = end;
	}
}

size_t hex_read_plain(struct bytes *out, const uint8_t *text, size_t length)
{
	size_t at = 0;

	bytes_reserve(out, length / 3 + 1);
	while (at + 1 < length && digit_value(text[at]) >= 0 && digit_value(text[at + 1]) >= 0 &&
	       (at + 2 == length || isspace(text[at + 2]))) {
		bytes_add(out, digit_value(text[at]) * 16 + digit_value(text[at + 1]));
		for (at += 2; at < length && isspace(text[at]); at++)
			;
	}
	return at;
}

struct hex_quote hex_quote(const char *word, size_t length)
{
	struct hex_quote quote = {};
	size_t shown = sizeof(quote.text) - sizeof("...");

	for (size_t i = 0; i < length && i < shown; i++)
		quote.text[i] = word[i] >= ' ' && word[i] <= '~' ? word[i] : '?';
	if (length > shown)
		memcpy(quote.text + shown, "...", 3);
	return quote;
}

/* "\xF0\x7E" and "$F0$7E" are two words each. */
static struct word word_at(const char *text)
{
	return (struct word){ text, 1 + strcspn(text + 1, WORD_ENDS "\\$") };
}

/* A spreadsheet's "F0;7E;7F", as against an assembler's "F0 7E ;header". */
static bool semicolons_separate(const char *at)
{
	for (at += strspn(at, " \t,;\""); *at && *at != '\n'; at += strspn(at, " \t,;\"")) {
		struct word word = word_at(at);
		size_t digits = digits_of(word).length;

		if (!digits || digits > 2)
			return *at == '#' || *at == '/';
		at += word.length;
	}
	return true;
}

static bool comment_begins(struct scan *scan, const char *line)
{
	const char *at = scan->at;

	if (*at == ';' && !scan->semicolons_separate) {
		scan->semicolons_separate = at > line && at[-1] != ' ' && at[-1] != '\t' &&
					    semicolons_separate(at);
		return !scan->semicolons_separate;
	}
	return *at == '#' || !strncmp(at, "//", 2) || !strncmp(at, "--", 2) ||
	       (*at == '|' && scan->layout == LAYOUT_ADDRESSED);
}

/* Returns false, and leaves the scan there, at the end of @line. */
static bool next_word(struct scan *scan, const char *line, struct word *word)
{
	while (*scan->at && *scan->at != '\n') {
		if (!strncmp(scan->at, scan->in_comment ? "*/" : "/*", 2)) {
			scan->in_comment = !scan->in_comment;
			scan->at += 2;
		} else if (!scan->in_comment && comment_begins(scan, line)) {
			scan->at += strcspn(scan->at, "\n");
		} else if (scan->in_comment || strchr(SEPARATORS ";|", *scan->at)) {
			scan->at++;
		} else {
			*word = word_at(scan->at);
			scan->at += word->length;
			return true;
		}
	}
	return false;
}

/* A title is mostly words. A line that may be a message with a slip in it is never one. */
static bool is_title(struct scan scan, const char *line)
{
	size_t words = 0, bytes = 0;
	struct word word;

	while (next_word(&scan, line, &word)) {
		struct word digits = digits_of(word);

		if (digits.length >= 2 && (!strncasecmp(digits.text, "F0", 2) ||
					   !strncasecmp(digits.text, "F7", 2)))
			return false;
		if (!words && digits.length == 2 && digit_value(digits.text[0]) >= 8)
			return false;
		if (word.length > 8 && (!strncasecmp(word.text, "F0", 2) ||
					!strncasecmp(word.text + word.length - 2, "F7", 2)))
			return false;
		words++;
		bytes += digits.length > 0;
		if (words > 3 && bytes == words)
			return false;
	}
	return bytes < words && (bytes < 3 || bytes * 2 < words);
}

static bool refuse_word(struct scan *scan, struct word word)
{
	struct word digits = digits_of(word);
	const char *cause = "is not hex: mend it, or put a # before a comment";

	if (word.length == 3 && strspn(word.text, "0123456789") >= 3)
		cause = "is not a byte in hex: it looks like decimal, where 240 is F0";
	else if (digits.length)
		cause = "has an odd number of digits: write two for each byte";
	snprintf(scan->reader->error, HEX_ERROR_MAX, "'%s' %s",
		 hex_quote(word.text, word.length).text, cause);
	return false;
}

/* Each address is checked, so that none can ever be taken for data. */
static bool read_address(struct scan *scan, struct word word)
{
	struct word digits = digits_of(word);
	size_t address = 0, read = scan->reader->bytes.length;

	for (size_t i = 0; i < digits.length; i++)
		address = address << 4 | digit_value(digits.text[i]);
	if (digits.length && !address && !scan->in_sysex)
		scan->address_base = read;
	if (digits.length && address == read - scan->address_base)
		return true;

	snprintf(scan->reader->error, HEX_ERROR_MAX,
		 "it begins with '%s' where the address %zX is due: list the bytes with xxd or hexdump -Cv",
		 hex_quote(word.text, word.length).text, read - scan->address_base);
	return false;
}

static bool is_address_zero(struct word word)
{
	struct word digits = digits_of(word);

	return digits.length >= 2 && strspn(digits.text, "0") >= digits.length;
}

/* xxd writes groups of four digits, and then two spaces and the same bytes as text. */
static bool text_column_follows(const struct scan *scan, struct word word, size_t words)
{
	return scan->layout == LAYOUT_ADDRESSED && !strncmp(scan->at, "  ", 2) &&
	       (word.length == 4 || scan->at[2] == ' ' || words == 16);
}

static bool read_line(struct scan *scan)
{
	struct hex_reader *reader = scan->reader;
	const char *line = scan->at;
	struct word word;

	scan->semicolons_separate = false;
	if (!scan->in_sysex && scan->layout != LAYOUT_ADDRESSED && is_title(*scan, line)) {
		if (!reader->skipped_lines++)
			reader->first_skipped_line = reader->line;
		while (next_word(scan, line, &word))
			;
		return true;
	}

	for (size_t words = 0; next_word(scan, line, &word); words++) {
		size_t before = reader->bytes.length;

		if (scan->layout == LAYOUT_UNKNOWN)
			scan->layout = is_address_zero(word) ? LAYOUT_ADDRESSED : LAYOUT_PLAIN;
		if (!words && scan->layout == LAYOUT_ADDRESSED) {
			if (!read_address(scan, word))
				return false;
			continue;
		}
		/* A file cut inside its last word is cut short, not misspelt. */
		if (!hex_read_word(&reader->bytes, word.text, word.length) &&
		    (*scan->at || !scan->in_sysex ||
		     strspn(word.text, "0123456789abcdefABCDEFxX$") < word.length))
			return refuse_word(scan, word);

		for (size_t i = before; i < reader->bytes.length; i++)
			if (midi_is_status(reader->bytes.data[i]) &&
			    !midi_is_realtime(reader->bytes.data[i]))
				scan->in_sysex = reader->bytes.data[i] == MIDI_SYSEX;
		if (text_column_follows(scan, word, words))
			scan->at += strcspn(scan->at, "\n");
	}
	return true;
}

bool hex_read(struct hex_reader *reader, const char *text)
{
	struct scan scan = { .reader = reader, .at = text };

	for (reader->line = 1; read_line(&scan); reader->line++, scan.at++) {
		if (reader->stop_after && reader->bytes.length >= reader->stop_after)
			return true;
		if (*scan.at)
			continue;
		if (scan.in_comment)
			snprintf(reader->error, HEX_ERROR_MAX, "a comment has its /* but no */");
		return !scan.in_comment;
	}
	return false;
}
