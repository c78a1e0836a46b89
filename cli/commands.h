/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The list of commands, for the code that parses and describes them. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/cli.h"

/* In the order of their names. */
extern struct cli_command *cli_commands;

#define for_each_command(command) \
	for (const struct cli_command *command = cli_commands; command; command = command->next)

#define for_each_listed_option(option, options)						\
	for (const struct cli_option *option = options; option->name; option++)		\
		if (option->help[0])

/* Stores the command's own options and the common ones, and ends the list. */
void cli_all_options(const struct cli_command *command,
		     struct cli_option options[CLI_OPTIONS_MAX + 1]);
/* Fills in @args, whose command is set, from the words that follow @argv[0]. */
int cli_parse(int argc, char **argv, struct cli_args *args, struct error *err);

/* The command that @words begin with, or NULL. *@used is how many words name it. */
const struct cli_command *cli_find(int count, char **words, int *used);
/* Says what is wrong with @words that name no command, and which one may have been meant. */
int cli_refuse_command(int count, char **words, struct error *err);
/* Whether @word is the first of the two that name some commands, as "sample" is. */
bool cli_is_group(const char *word);
/* Whether @command is named by @group and a second word. */
bool cli_in_group(const struct cli_command *command, const char *group);

#endif
