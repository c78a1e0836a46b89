/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bytes written as hex, in the spellings that people and programs use. */
#ifndef DINMIDI_SYSEX_FILE_HEX_H
#define DINMIDI_SYSEX_FILE_HEX_H

#include "util/bytes.h"

#define HEX_ERROR_MAX 160

/**
 * struct hex_reader - the reading of one text; all zero to begin
 * @bytes: what the text spells; the caller frees it
 * @stop_after: if not 0, stop as soon as @bytes is this long
 * @line: the line reached, from 1
 * @skipped_lines: lines of words between messages, such as titles
 * @first_skipped_line: the number of the first of those
 * @error: what is wrong on @line, in printable ASCII
 */
struct hex_reader {
	struct bytes bytes;
	size_t stop_after;
	size_t line;
	size_t skipped_lines;
	size_t first_skipped_line;
	char error[HEX_ERROR_MAX];
};

/* @text is as text_decode() gives it. */
bool hex_read(struct hex_reader *reader, const char *text);

/* Appends the bytes of one word, such as "F0", "0x7e" or "7F0601"; nothing if it is not hex. */
bool hex_read_word(struct bytes *out, const char *word, size_t length);

/* Appends "F0 7E 7F". */
void hex_write(struct bytes *text, const uint8_t *bytes, size_t length);

/* Appends whole messages, each from a new line. */
void hex_write_messages(struct bytes *text, const uint8_t *messages, size_t length);

/* Reads back what that wrote, and no other spelling. Returns how much of @text it has read. */
size_t hex_read_plain(struct bytes *out, const uint8_t *text, size_t length);

/* The start of a word that a person wrote, made fit for an error message. */
struct hex_quote {
	char text[28];
};

struct hex_quote hex_quote(const char *word, size_t length);

#endif
