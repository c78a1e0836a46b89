/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Steps through a typed message. Remarks in brackets, as the decoder adds them, are passed over. */
#ifndef DINMIDI_SYSEX_MESSAGE_WORDS_H
#define DINMIDI_SYSEX_MESSAGE_WORDS_H

#include "sysex/file/hex.h"
#include "util/macros.h"

#define MESSAGE_ERROR_MAX 256

/* A copy keeps a place to come back to. */
struct words {
	const char *word;	/* the current one, with its quotes if it has them */
	size_t length;		/* 0 at the end */
	char *error;		/* MESSAGE_ERROR_MAX bytes */
};

struct words words_open(const char *text, char error[MESSAGE_ERROR_MAX]);
void words_next(struct words *words);

/*
 * Steps over @name if that comes next. Case does not count, and a hyphen is as
 * good as a space: "gm-on" takes "GM on".
 */
bool words_take(struct words *words, const char *name);

/* Sets the error, and returns false. */
__printf(2, 3) bool words_refuse(struct words *words, const char *format, ...);

#define WORDS_QUOTED(words) hex_quote((words)->word, (words)->length).text

#endif
