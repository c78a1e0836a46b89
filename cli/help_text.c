// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands' descriptions as help text. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "cli/help.h"

#define WIDTH		79
#define HELP_COLUMN	28

/* Prints @text from @column on, wrapped, with each line starting at @indent. */
static void print_wrapped(const char *text, int column, int indent)
{
	if (column && column + 2 > indent) {
		putchar('\n');
		column = 0;
	}
	while (*text) {
		int length = strcspn(text, " \n");

		if (column > indent && column + 1 + length > WIDTH) {
			putchar('\n');
			column = 0;
		}
		column += printf("%*s%.*s", column > indent ? 1 : indent - column, "", length, text);
		text += length;
		if (*text == '\n' && text[strspn(text, "\n")]) {
			printf("\n\n");
			column = 0;
		}
		text += strspn(text, " \n");
	}
	putchar('\n');
}

const char *help_option_label(const struct cli_option *option)
{
	static char label[128];
	char letter[8] = "";

	if (option->letter)
		snprintf(letter, sizeof(letter), "-%c, ", option->letter);
	snprintf(label, sizeof(label), "%s--%s%s%s", letter, option->name,
		 option->value ? " " : "", option->value ?: "");
	return label;
}

int help_usage(const char *before, const struct cli_command *command)
{
	return printf("%s%s%s%s", before, command->name, command->usage ? " " : "",
		      command->usage ? command->usage : "");
}

void help_command(const struct cli_command *command)
{
	struct cli_option options[CLI_OPTIONS_MAX + 1];

	help_usage("usage: dinmidi ", command);
	printf(" [OPTION]...\n\n%c%s.\n\n", toupper(command->summary[0]), command->summary + 1);
	if (command->description) {
		print_wrapped(command->description, 0, 0);
		putchar('\n');
	}
	cli_all_options(command, options);
	for (const struct cli_option *option = options; option->name; option++) {
		int column = printf("%*s%s", option->letter ? 2 : 6, "", help_option_label(option));

		print_wrapped(option->help, column, HELP_COLUMN);
	}
}

void help_list(const char *group)
{
	printf("usage: dinmidi COMMAND [OPTION]... [ARGUMENT]...\n\n" HELP_TITLE ".\n\n");
	for_each_command(command)
		if (!group || cli_in_group(command, group))
			print_wrapped(command->summary, help_usage("  ", command), HELP_COLUMN);
	printf("\ndinmidi COMMAND --help describes a command; dinmidi --version gives the version.\n");
}
