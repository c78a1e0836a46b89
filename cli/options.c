// SPDX-License-Identifier: GPL-2.0-or-later
/* A command's options: listing, parsing and reading them. */
#include <assert.h>
#include <ctype.h>
#include <getopt.h>
#include <stdio.h>

#include "cli/commands.h"
#include "util/nearest.h"
#include "util/number.h"

/* getopt_long() returns this plus the option's index for a long option. */
#define LONG_OPTION 256
/* And this for an argument that is no option. */
#define WORD 1

void cli_all_options(const struct cli_command *command,
		     struct cli_option options[CLI_OPTIONS_MAX + 1])
{
	int count = 0;

	for (const struct cli_option *own = command->options; own && own->name; own++) {
		assert(count < CLI_OPTIONS_MAX - 3);
		options[count++] = *own;
	}
	options[count++] = (struct cli_option){
		"port", 'p', "PORT",
		command->port ?: "the port, such as Juno, DINMIDI:1 or hw:1,0; without it, port 0 of the only interface"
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

static int option_index(const struct cli_option *options, int key)
{
	for (int i = 0; key && options[i].name; i++)
		if (key == LONG_OPTION + i || key == options[i].letter)
			return i;
	return -1;
}

static int refuse_option(const struct cli_option *options, const char *word, struct error *err)
{
	const char *name = word + strspn(word, "-");
	struct nearest nearest = nearest_to(name, strcspn(name, "="));
	int index = option_index(options, optopt);

	if (index >= 0)
		return error_set(err, ERR_USAGE, "--%s %s value", options[index].name,
				 options[index].value ? "needs a" : "takes no");
	if (optopt)
		return error_set(err, ERR_USAGE, "unknown option '-%c'", optopt);
	for_each_listed_option(option, options)
		nearest_offer_prefixed(&nearest, "--", option->name);
	return error_set(err, ERR_USAGE, "unknown option '%s'%s", word, nearest.hint);
}

/* A negative number is a word. */
static int next_key(int argc, char **argv, const char *letters, const struct option *longs)
{
	if (optind >= argc || argv[optind][0] != '-' || !isdigit((unsigned char)argv[optind][1]))
		return getopt_long(argc, argv, letters, longs, NULL);
	optarg = argv[optind++];
	return WORD;
}

static int add_endpoint(struct cli_args *args, const char *name, struct error *err)
{
	if (args->endpoint_count == CLI_PORTS_MAX)
		return error_set(err, ERR_USAGE, "-p can be given at most %d times", CLI_PORTS_MAX);
	args->endpoints[args->endpoint_count++] = name;
	return 0;
}

/* A joined value lasts as long as the program, like the arguments. */
static int take_value(const struct cli_option *option, const char **value, struct error *err)
{
	char *joined;

	if (!option->adds_up || !*value)
		*value = option->value ? optarg : "";
	else if (asprintf(&joined, "%s,%s", *value, optarg) >= 0)
		*value = joined;
	else
		return error_no_memory(err);
	return 0;
}

int cli_parse(int argc, char **argv, struct cli_args *args, struct error *err)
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
		else if (index < 0)
			return refuse_option(options, argv[optind - 1], err);
		else if (take_value(&options[index], &args->values[index], err))
			return err->code;
		if (key != WORD && options[index].letter == 'p' && add_endpoint(args, optarg, err))
			return err->code;
	}
	while (optind < argc)
		args->words[args->count++] = argv[optind++];
	args->words[args->count] = NULL;
	args->endpoint = cli_value(args, "port");
	args->json = cli_flag(args, "json");
	return 0;
}
