// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the command, parses its options and runs it. */
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "util/number.h"
#include "util/version.h"

/* getopt_long() returns this plus the option's index for a long option. */
#define LONG_OPTION 256
/* And this for an argument that is no option. */
#define WORD 1

struct cli_command *cli_commands;

void cli_register(struct cli_command *command)
{
	struct cli_command **place = &cli_commands;

	while (*place && strcmp((*place)->name, command->name) < 0)
		place = &(*place)->next;
	command->next = *place;
	*place = command;
}

void cli_all_options(const struct cli_command *command,
		     struct cli_option options[CLI_OPTIONS_MAX + 1])
{
	int count = 0;

	for (const struct cli_option *own = command->options; own && own->name; own++) {
		assert(count < CLI_OPTIONS_MAX - 3);
		options[count++] = *own;
	}
	options[count++] = (struct cli_option){
		"port", 'p', "PORT", "the port, as for amidi; optional when there is one interface"
	};
	if (command->json)
		options[count++] = (struct cli_option){ "json", 0, NULL, "print JSON" };
	options[count++] = (struct cli_option){ "help", 'h', NULL, "show this help" };
	options[count] = (struct cli_option){ 0 };
}

const char *cli_value(const struct cli_args *args, const char *option)
{
	struct cli_option options[CLI_OPTIONS_MAX + 1];

	cli_all_options(args->command, options);
	for (int i = 0; options[i].name; i++)
		if (!strcmp(options[i].name, option))
			return args->values[i];
	return NULL;
}

int cli_number(const struct cli_args *args, const char *option, long min, long max, long *value,
	       struct error *err)
{
	const char *text = cli_value(args, option);
	char what[64];

	snprintf(what, sizeof(what), "--%s", option);
	return text ? number_parse(what, text, min, max, value, err) : 0;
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

static int option_index(const struct cli_option *options, int key)
{
	for (int i = 0; key && options[i].name; i++)
		if (key == LONG_OPTION + i || key == options[i].letter)
			return i;
	return -1;
}

static int refuse_option(const struct cli_option *options, const char *word, struct error *err)
{
	int index = option_index(options, optopt);

	if (index >= 0)
		return error_set(err, ERR_USAGE, "--%s %s value", options[index].name,
				 options[index].value ? "needs a" : "takes no");
	if (optopt)
		return error_set(err, ERR_USAGE, "unknown option '-%c'", optopt);
	return error_set(err, ERR_USAGE, "unknown option '%s'", word);
}

/* A negative number is a word. */
static int next_key(int argc, char **argv, const char *letters, const struct option *longs)
{
	if (optind >= argc || argv[optind][0] != '-' || !isdigit((unsigned char)argv[optind][1]))
		return getopt_long(argc, argv, letters, longs, NULL);
	optarg = argv[optind++];
	return WORD;
}

static int parse_options(int argc, char **argv, struct cli_args *args, struct error *err)
{
	struct cli_option options[CLI_OPTIONS_MAX + 1];
	struct option longs[CLI_OPTIONS_MAX + 1] = { 0 };
	/* The dash has the words returned in their order, among the options. */
	char letters[2 * CLI_OPTIONS_MAX + 2] = "-", *letter = letters + 1;
	int key;

	cli_all_options(args->command, options);
	for (int i = 0; options[i].name; i++) {
		longs[i].name = options[i].name;
		longs[i].has_arg = options[i].value ? required_argument : no_argument;
		longs[i].val = LONG_OPTION + i;
		if (options[i].letter)
			*letter++ = options[i].letter;
		if (options[i].letter && options[i].value)
			*letter++ = ':';
	}
	opterr = 0;
	args->words = argv;
	while ((key = next_key(argc, argv, letters, longs)) != -1) {
		int index = option_index(options, key);

		if (key == WORD)
			args->words[args->count++] = optarg;
		else if (index >= 0)
			args->values[index] = options[index].value ? optarg : "";
		else
			return refuse_option(options, argv[optind - 1], err);
	}
	while (optind < argc)
		args->words[args->count++] = argv[optind++];
	args->words[args->count] = NULL;
	args->endpoint = cli_value(args, "port");
	args->json = cli_flag(args, "json");
	return 0;
}

static int check_words(const struct cli_args *args, struct error *err)
{
	const struct cli_command *command = args->command;

	if (args->count < command->min_words)
		return error_set(err, ERR_USAGE, "%s needs %s", command->name, command->usage);
	if (command->max_words != CLI_ANY && args->count > command->max_words)
		return error_set(err, ERR_USAGE, "unexpected argument '%s'",
				 args->words[command->max_words]);
	return 0;
}

static bool is_option(const char *word, const char *short_form, const char *long_form)
{
	return !strcmp(word, short_form) || !strcmp(word, long_form);
}

/* Where the command's name stands: options may come before it, as they may after. */
static int name_place(int argc, char **argv)
{
	int place = 1;

	while (place < argc && argv[place][0] == '-')
		place += is_option(argv[place], "-p", "--port") ? 2 : 1;
	return place;
}

static int refuse_command(int count, char **words, struct error *err)
{
	int found = 0;

	error_format(err, ERR_USAGE, "%s needs one of these after it:", words[0]);
	for_each_command(command)
		if (cli_in_group(command, words[0]))
			error_append(err, "%s%s", found++ ? "," : "", strchr(command->name, ' '));
	if (!found)
		return error_set(err, ERR_USAGE, "unknown command '%s': see dinmidi --help",
				 words[0]);
	if (count > 1 && is_option(words[1], "-h", "--help")) {
		help_list(words[0]);
		return 0;
	}
	return ERR_USAGE;
}

static int dispatch(int argc, char **argv, struct error *err)
{
	int place = name_place(argc, argv), used;
	struct cli_args args = { 0 };

	if (argc > 1 && is_option(argv[1], "-V", "--version")) {
		puts("dinmidi " DINMIDI_VERSION);
		return 0;
	}
	if (place >= argc) {
		if (argc < 2 || !is_option(argv[1], "-h", "--help"))
			return error_set(err, ERR_USAGE, "no command given: see dinmidi --help");
		help_list(NULL);
		return 0;
	}
	args.command = cli_find(argc - place, argv + place, &used);
	if (!args.command)
		return refuse_command(argc - place, argv + place, err);

	argc -= used;
	memmove(argv + place, argv + place + used, (argc - place + 1) * sizeof(*argv));
	if (!parse_options(argc, argv, &args, err)) {
		if (cli_flag(&args, "help")) {
			help_command(args.command);
			return 0;
		}
		if (!check_words(&args, err))
			return args.command->run(&args, err);
	}
	return error_append(err, ": see dinmidi %s --help", args.command->name);
}

int main(int argc, char **argv)
{
	struct error err = { 0 };
	int code = dispatch(argc, argv, &err);

	if (!code && (fflush(stdout) || ferror(stdout)))
		code = error_errno(&err, ERR_OUTPUT, errno, "standard output");
	if (code && err.text[0])
		cli_note("%s", err.text);
	return code;
}
