// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "sysex/message/words.h"

#define SPACES " \t\r\n,="

void words_next(struct words *words)
{
	const char *at = words->word + words->length, *close;

	at += strspn(at, SPACES);
	while (*at == '(' && (close = strchr(at, ')')))
		at = close + 1 + strspn(close + 1, SPACES);

	close = *at == '"' ? strchr(at + 1, '"') : NULL;
	words->word = at;
	words->length = close ? (size_t)(close + 1 - at) : strcspn(at, SPACES);
}

struct words words_open(const char *text, char error[MESSAGE_ERROR_MAX])
{
	struct words words = { .word = text, .error = error };

	words_next(&words);
	return words;
}

static int folded(char letter)
{
	return letter == '-' || letter == '_' ? ' ' : tolower((unsigned char)letter);
}

bool words_take(struct words *words, const char *name)
{
	struct words ahead = *words;

	while (ahead.length) {
		for (size_t i = 0; i < ahead.length; i++, name++)
			if (folded(ahead.word[i]) != folded(*name))
				return false;
		words_next(&ahead);
		if (!*name) {
			*words = ahead;
			return true;
		}
		if (folded(*name++) != ' ')
			break;
	}
	return false;
}

bool words_refuse(struct words *words, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(words->error, MESSAGE_ERROR_MAX, format, arguments);
	va_end(arguments);
	return false;
}
