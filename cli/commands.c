// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/commands.h"

struct cli_command *cli_commands;

void cli_register(struct cli_command *command)
{
	struct cli_command **place = &cli_commands;

	while (*place && strcmp((*place)->name, command->name) < 0)
		place = &(*place)->next;
	command->next = *place;
	*place = command;
}

bool cli_in_group(const struct cli_command *command, const char *group)
{
	size_t length = strlen(group);

	return !strncmp(command->name, group, length) && command->name[length] == ' ';
}

const struct cli_command *cli_find(int count, char **words, int *used)
{
	for_each_command(command) {
		*used = cli_in_group(command, words[0]) ? 2 : 1;
		if (*used <= count &&
		    !strcmp(command->name + (*used - 1) * (strlen(words[0]) + 1), words[*used - 1]))
			return command;
	}
	return NULL;
}
