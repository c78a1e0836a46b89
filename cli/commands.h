/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The list of commands, for the code that parses and describes them. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/cli.h"

/* In the order of their names. */
extern struct cli_command *cli_commands;

#define for_each_command(command) \
	for (const struct cli_command *command = cli_commands; command; command = command->next)

/* Stores the command's own options and the common ones, and ends the list. */
void cli_all_options(const struct cli_command *command,
		     struct cli_option options[CLI_OPTIONS_MAX + 1]);
/* Fills in @args, whose command is set, from the words that follow @argv[0]. */
int cli_parse(int argc, char **argv, struct cli_args *args, struct error *err);

/* The command that @words begin with, or NULL. *@used is how many words name it. */
const struct cli_command *cli_find(int count, char **words, int *used);
/* Whether @command is named by @group and a second word. */
bool cli_in_group(const struct cli_command *command, const char *group);

#endif
