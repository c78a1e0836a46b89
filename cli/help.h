/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The commands' descriptions as help text, a manual page and shell completion. */
#ifndef DINMIDI_CLI_HELP_H
#define DINMIDI_CLI_HELP_H

#include "cli/commands.h"

#define HELP_TITLE "DIN MIDI interfaces and SysEx transfers"

void help_command(const struct cli_command *command);
/* Lists the commands of @group, or all of them for NULL. */
void help_list(const char *group);
void help_manual(void);
void help_bash(void);
/* Prints the words that the last of @words, which follow "dinmidi", may be the start of. */
int help_complete(int count, char **words, struct error *err);

/* Prints @before, the name and the arguments, and returns their width. */
int help_usage(const char *before, const struct cli_command *command);
const char *help_topic_title(enum cli_topic topic);
/* Such as "-p, --port PORT". It lasts until the next call. */
const char *help_option_label(const struct cli_option *option);

#endif
