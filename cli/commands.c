// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/commands.h"
#include "util/nearest.h"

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

bool cli_is_group(const char *word)
{
	for_each_command(command)
		if (cli_in_group(command, word))
			return true;
	return false;
}

static int refuse_second_word(const char *group, const char *word, struct error *err)
{
	struct nearest nearest = nearest_to(word, strlen(word));
	int found = 0;

	error_format(err, ERR_USAGE, "%s needs one of these after it:", group);
	for_each_command(command) {
		if (!cli_in_group(command, group))
			continue;
		error_append(err, "%s%s", found++ ? "," : "", strchr(command->name, ' '));
		nearest_offer(&nearest, strchr(command->name, ' ') + 1);
	}
	return error_append(err, "%s", nearest.hint);
}

int cli_refuse_command(int count, char **words, struct error *err)
{
	struct nearest nearest = nearest_to(words[0], strlen(words[0]));
	char first[NEAREST_LENGTH_MAX + 1];

	if (cli_is_group(words[0]))
		return refuse_second_word(words[0], count > 1 ? words[1] : "", err);
	for_each_command(command) {
		snprintf(first, sizeof(first), "%.*s", (int)strcspn(command->name, " "), command->name);
		nearest_offer(&nearest, first);
	}
	nearest_offer_prefixed(&nearest, "--", "version");
	/* "sample-send" is nearer to both words than to the first. */
	for_each_command(command)
		nearest_offer(&nearest, command->name);
	return error_set(err, ERR_USAGE, "unknown command '%s'%s: see dinmidi --help", words[0],
			 nearest.hint);
}
