/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The messages' names, for someone who looks for one. */
#ifndef DINMIDI_SYSEX_MESSAGE_LISTING_H
#define DINMIDI_SYSEX_MESSAGE_LISTING_H

#include "sysex/message/words.h"
#include "util/bytes.h"

/* Appends a line for each name, with the words that follow it. */
void message_list(struct bytes *text);

/* Appends a line for each word that may follow @typed, which is empty or the start of a message. */
void message_list_next(struct bytes *text, const char *typed);

/* For @words that begin with no message's name: says so, and which name may have been meant. */
bool message_refuse_name(struct words *words);

#endif
