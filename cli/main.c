// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the command that the words name, and runs it. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/help.h"
#include "lib/alsa/endpoint.h"
#include "lib/alsa/library.h"
#include "util/version.h"

static int check_words(const struct cli_args *args, struct error *err)
{
	const struct cli_command *command = args->command;
	struct endpoint endpoint;
	struct error ignored;

	if (args->count < command->min_words) {
		error_format(err, ERR_USAGE, "%s needs %s", command->name, command->usage);
		return command->examples ? error_append(err, ", as in '%s'", command->examples->line) :
					   ERR_USAGE;
	}
	if (command->max_words == CLI_ANY || args->count <= command->max_words)
		return 0;
	error_format(err, ERR_USAGE, "unexpected argument '%s'", args->words[command->max_words]);
	for (int i = 0; i < args->count && (!command->port || command->port[0]); i++)
		if (isalpha((unsigned char)args->words[i][0]) &&
		    !endpoint_find(args->words[i], &endpoint, &ignored))
			return error_append(err, " (did you mean '-p %s'?)", args->words[i]);
	return ERR_USAGE;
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
	if (!args.command) {
		if (!cli_is_group(argv[place]) || !is_option(argv[place + 1] ?: "", "-h", "--help"))
			return cli_refuse_command(argc - place, argv + place, err);
		help_list(argv[place]);
		return 0;
	}

	argc -= used;
	memmove(argv + place, argv + place + used, (argc - place + 1) * sizeof(*argv));
	if (!cli_parse(argc, argv, &args, err)) {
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
	struct error err = { 0 }, cause;
	int code;

	alsa_library_silence();
	code = dispatch(argc, argv, &err);
	if (!code && (fflush(stdout) || ferror(stdout)))
		code = error_errno(&err, ERR_OUTPUT, errno, "standard output");
	if (code && err.text[0])
		cli_note("%s", err.text);
	if (alsa_library_complained() && alsa_library_check_configuration(&cause))
		cli_warn("%s", cause.text);
	return code;
}
