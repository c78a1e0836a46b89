// SPDX-License-Identifier: GPL-2.0-or-later
/* Completion: which words fit at the end of a command line, by the command's description. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/help.h"
#include "cli/help_values.h"
#include "util/escape.h"

#define ARGUMENTS_MAX 64

/**
 * struct line - what has been typed
 * @command: NULL until its whole name is there
 * @options: those of that command
 * @hungry: the option that the last word is the value of, or NULL
 * @arguments: the words before the last that are neither options nor the command's name
 * @count: how many those are
 * @begun: the last word, which may be empty
 * @list: the words that may stand there, a line each
 */
struct line {
	const struct cli_command *command;
	struct cli_option options[CLI_OPTIONS_MAX + 1];
	const struct cli_option *hungry;
	char *arguments[ARGUMENTS_MAX];
	int count;
	const char *begun;
	struct bytes list;
};

/* The option with a value that the first @length characters of @word name, or NULL. */
static const struct cli_option *option_with_value(const struct line *line, const char *word,
						  size_t length)
{
	for (const struct cli_option *option = line->options; option->name; option++) {
		bool is_long = word[1] == '-' && strlen(option->name) == length - 2 &&
			       !strncmp(word + 2, option->name, length - 2);

		if (option->value && (is_long || (length == 2 && word[1] == option->letter)))
			return option;
	}
	return NULL;
}

static void take_word(struct line *line, char *word)
{
	int used;

	if (line->hungry) {
		line->hungry = NULL;
	} else if (word[0] == '-' && word[1] && !isdigit((unsigned char)word[1])) {
		line->hungry = option_with_value(line, word, strlen(word));
	} else if (line->count < ARGUMENTS_MAX) {
		line->arguments[line->count++] = word;
		if (line->command)
			return;
		line->command = cli_find(line->count, line->arguments, &used);
		if (!line->command)
			return;
		line->count = 0;
		cli_all_options(line->command, line->options);
	}
}

/* @choices is such as "on|off" or "CARD|TTY". It stands for the arguments from @first on. */
static void list_choices(struct line *line, char *choices, int first)
{
	struct bytes before = {};

	for (int i = first; i < line->count; i++)
		bytes_printf(&before, "%s%s", i > first ? " " : "", line->arguments[i]);
	for (const char *choice; (choice = strsep(&choices, "|"));) {
		if (islower((unsigned char)*choice))
			bytes_printf(&line->list, "%s\n", choice);
		else
			help_values(&line->list, choice, bytes_text(&before), line->begun);
	}
	bytes_free(&before);
}

static void list_option_values(struct line *line)
{
	const char *value = line->hungry->value;

	if (!strchr(value, '|'))
		help_values(&line->list, value, "", line->begun);
	for (; strchr(line->hungry->value, '|') && *value; value++)
		bytes_add(&line->list, *value == '|' ? '\n' : *value);
}

/* @usage is one way to use the command, such as "N LABEL MESSAGE..." or "remove all". */
static void list_arguments(struct line *line, char *usage)
{
	char *rest, *word = strtok_r(usage, " []", &rest);

	for (int place = 0; word && *word != '-'; place++, word = strtok_r(NULL, " []", &rest)) {
		char *dots = strstr(word, "...");

		if (dots)
			*dots = '\0';
		if (dots || place == line->count) {
			list_choices(line, word, place);
			return;
		}
		if (islower((unsigned char)*word) && strcmp(word, line->arguments[place]))
			return;
	}
}

static void list_usages(struct line *line)
{
	char *usages = strdupa(line->command->usage ?: ""), *bar;

	for (; (bar = strstr(usages, " | ")); usages = bar + strlen(" | ")) {
		*bar = '\0';
		list_arguments(line, usages);
	}
	list_arguments(line, usages);
}

static int compare_words(const void *one, const void *other)
{
	return strcmp(*(char *const *)one, *(char *const *)other);
}

/* Prints, once each, the words of the list that begin as the last one does, after @lead. */
static int print_fitting(struct line *line, const char *lead, struct error *err)
{
	char *rest = (char *)bytes_text(&line->list), *word;
	char **words = calloc(line->list.length + 1, sizeof(*words));
	size_t count = 0;

	if (!words)
		return error_no_memory(err);
	while (line->list.length && (word = strsep(&rest, "\n")))
		if (*word && !strncasecmp(word, line->begun, strlen(line->begun)))
			words[count++] = word;
	qsort(words, count, sizeof(*words), compare_words);
	for (size_t i = 0; i < count; i++)
		if (!i || strcmp(words[i], words[i - 1]))
			printf("%s%s\n", lead, ESCAPED(words[i]));
	free(words);
	return 0;
}

int help_complete(int count, char **words, struct error *err)
{
	struct line line = { .begun = count ? words[count - 1] : "" };
	const char *lead = "", *equals = strchr(line.begun, '=');
	int ret;

	/* -p may stand before the command's name. */
	cli_all_options(&(struct cli_command){}, line.options);
	for (int i = 0; i < count - 1; i++)
		take_word(&line, words[i]);
	if (!line.hungry && equals && line.begun[0] == '-') {
		line.hungry = option_with_value(&line, line.begun, equals - line.begun);
		lead = strndupa(line.begun, equals + 1 - line.begun);
		if (line.hungry)
			line.begun = equals + 1;
	}

	if (line.hungry) {
		list_option_values(&line);
	} else if (line.begun[0] == '-') {
		for_each_listed_option(option, line.options)
			bytes_printf(&line.list, "--%s\n", option->name);
	} else if (line.command) {
		list_usages(&line);
	} else {
		list_choices(&line, strdupa("COMMAND"), 0);
	}
	ret = line.list.failed ? error_no_memory(err) : print_fitting(&line, lead, err);
	bytes_free(&line.list);
	return ret;
}
