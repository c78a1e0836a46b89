/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What can be typed where a command's usage has a word such as PORT. */
#ifndef DINMIDI_CLI_HELP_VALUES_H
#define DINMIDI_CLI_HELP_VALUES_H

#include "util/bytes.h"

/*
 * Appends a line for each value of the @kind, if there is a list of them. @before is what has
 * been typed for this argument already, since a message or a command has several words.
 * @begun is the word so far.
 */
void help_values(struct bytes *list, const char *kind, const char *before, const char *begun);

#endif
