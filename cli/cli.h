/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Each command is a file that describes itself with CLI_COMMAND(). The parser,
 * --help, the manual page and shell completion all work from that description.
 */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <string.h>

#include "util/error.h"

#define CLI_OPTIONS_MAX	24
#define CLI_PORTS_MAX	64
#define CLI_ANY		(-1)
#define CLI_NO_PORT	""

/* The tasks by which --help and the manual page group the commands, in their order. */
enum cli_topic {
	TOPIC_NONE,
	TOPIC_SETUP,
	TOPIC_PLAYING,
	TOPIC_CHECKING,
	TOPIC_LIBRARIAN,
	TOPIC_FILES,
	TOPIC_SAMPLES,
	TOPIC_PRESETS,
	TOPICS
};

/**
 * struct cli_option - an option; a list of them ends with an empty one
 * @name: without the dashes
 * @letter: the short form, or 0
 * @value: its argument's name, such as "MS"; choices as "link|din|serial",
 *	which completion then offers; NULL for a flag
 * @help: a phrase with no full stop; an option with an empty one is not listed
 * @adds_up: if it is given again, its values are joined with commas
 */
struct cli_option {
	const char *name;
	char letter;
	const char *value;
	const char *help;
	bool adds_up;
};

/**
 * struct cli_example - a use of a command; a list of them ends with an empty one
 * @purpose: what it does, as a sentence with no full stop
 * @line: all that is typed, such as "sudo dinmidi add /dev/ttyUSB0". A test runs it.
 */
struct cli_example {
	const char *purpose;
	const char *line;
};

/**
 * struct cli_args - a parsed command line
 * @command: the command that it names
 * @endpoint: what the last -p gave, or NULL: for endpoint_find()
 * @endpoints: what each gave, for a command that takes several
 * @endpoint_count: how many those are
 * @json: --json was given
 * @count: how many @words there are, within the command's bounds
 * @words: the arguments that are not options
 * @values: private; see cli_value()
 */
struct cli_args {
	const struct cli_command *command;
	const char *endpoint;
	const char *endpoints[CLI_PORTS_MAX];
	int endpoint_count;
	bool json;
	int count;
	char **words;
	const char *values[CLI_OPTIONS_MAX];
};

/**
 * struct cli_command - a command
 * @name: one word, or two as in "sample send"
 * @usage: its arguments, such as "FILE...", or NULL
 * @summary: a phrase for the list of commands
 * @description: sentences that follow it in --help and the manual page, or NULL.
 *	They are wrapped when shown; a newline starts a paragraph.
 * @topic: the task under which it is listed
 * @examples: at least one
 * @port: the help for -p, if that is not the usual one. With CLI_NO_PORT, -p is not listed.
 *	Every command accepts it all the same, as in the first releases.
 * @options: those beside -p, --json and --help, or NULL
 * @min_words: the fewest arguments
 * @max_words: the most, or CLI_ANY
 * @json: it takes --json
 * @run: returns the exit code. With one that is not 0, the error's text is
 *	printed, unless it was left empty.
 * @next: private
 */
struct cli_command {
	const char *name;
	const char *usage;
	const char *summary;
	const char *description;
	enum cli_topic topic;
	const struct cli_example *examples;
	const char *port;
	const struct cli_option *options;
	int min_words;
	int max_words;
	bool json;
	int (*run)(const struct cli_args *args, struct error *err);
	struct cli_command *next;
};

void cli_register(struct cli_command *command);

/* CLI_COMMAND(sample_send, .name = "sample send", .run = ...); */
#define CLI_COMMAND(id, ...)							\
	static struct cli_command cli_command_##id;				\
	static void __attribute__((__constructor__)) cli_register_##id(void)	\
	{									\
		cli_register(&cli_command_##id);				\
	}									\
	static struct cli_command cli_command_##id = { __VA_ARGS__ }

/* The option's last argument, "" for a flag, or NULL if it was not given. */
const char *cli_value(const struct cli_args *args, const char *option);

static inline bool cli_flag(const struct cli_args *args, const char *option)
{
	return cli_value(args, option);
}

/* Leaves *@value alone if the option was not given. */
int cli_number(const struct cli_args *args, const char *option, long min, long max, long *value,
	       struct error *err);

/* What to call a file that is read. */
static inline const char *cli_input_name(const char *path)
{
	return strcmp(path, "-") ? path : "standard input";
}

/* @ending has its dot. Case does not count. */
static inline bool cli_has_ending(const char *path, const char *ending)
{
	return !strcasecmp(strrchr(path, '.') ?: "", ending);
}

/* Prints "dinmidi: warning: ..." on standard error, escaped. */
__printf(1, 2) void cli_warn(const char *format, ...);
/* Prints "dinmidi: ..." on standard error, escaped. */
__printf(1, 2) void cli_note(const char *format, ...);

/* Adds untrusted text to a JSON object; NULL becomes null. */
void cli_json_text(cJSON *object, const char *key, const char *text);
/* Prints @json on one line, and frees it. */
void cli_json_print(cJSON *json);

#endif
