// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands' descriptions as help text. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "cli/help.h"

#define WIDTH		79
#define HELP_COLUMN	28
#define SUMMARY_COLUMN	18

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

static void print_examples(const struct cli_example *example)
{
	char purpose[256];

	printf("\nExample%s:\n", example[1].line ? "s" : "");
	for (; example->line; example++) {
		snprintf(purpose, sizeof(purpose), "%s:", example->purpose);
		print_wrapped(purpose, 0, 2);
		printf("    $ %s\n", example->line);
	}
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
	puts("Options:");
	cli_all_options(command, options);
	for_each_listed_option(option, options) {
		int column = printf("%*s%s", option->letter ? 2 : 6, "", help_option_label(option));

		print_wrapped(option->help, column, HELP_COLUMN);
	}
	if (command->examples)
		print_examples(command->examples);
}

const char *help_topic_title(enum cli_topic topic)
{
	static const char *const titles[TOPICS] = {
		[TOPIC_NONE] = "Other commands",
		[TOPIC_SETUP] = "Setting up an interface",
		[TOPIC_PLAYING] = "Playing",
		[TOPIC_CHECKING] = "Seeing what goes on, and what is wrong",
		[TOPIC_LIBRARIAN] = "Backing up and restoring an instrument",
		[TOPIC_FILES] = "Working with dump files",
		[TOPIC_SAMPLES] = "Sending and fetching samples and files",
		[TOPIC_PRESETS] = "Storing messages on a board",
	};

	return titles[topic];
}

static void list_topic(enum cli_topic topic, const char *group)
{
	int listed = 0;

	for_each_command(command) {
		if (command->topic != topic || (group && !cli_in_group(command, group)))
			continue;
		if (!listed++)
			printf("\n%s:\n", help_topic_title(topic));
		print_wrapped(command->summary, printf("  %s", command->name), SUMMARY_COLUMN);
	}
}

void help_list(const char *group)
{
	puts("usage: dinmidi COMMAND [OPTION]... [ARGUMENT]...\n\n" HELP_TITLE ".");
	for (enum cli_topic topic = 0; topic < TOPICS; topic++)
		list_topic(topic, group);
	puts("\ndinmidi COMMAND --help describes a command, and gives examples.");
	puts("dinmidi --version gives the version.");
}
