/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From what a person types, hex or a name, to MIDI. */
#ifndef DINMIDI_SYSEX_MESSAGE_MESSAGE_H
#define DINMIDI_SYSEX_MESSAGE_MESSAGE_H

#include "sysex/message/words.h"
#include "util/bytes.h"

/*
 * Appends to @out one or more whole messages, each with its status. A word may
 * hold several, so "mmc play" can come as one argument or as two. On failure
 * @out is as it was, and @error says why in printable ASCII.
 */
bool message_from_words(struct bytes *out, int count, char *const words[],
			char error[MESSAGE_ERROR_MAX]);
bool message_from_text(struct bytes *out, const char *text, char error[MESSAGE_ERROR_MAX]);

#endif
