// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/help.h"

static int run(const struct cli_args *args, struct error *err)
{
	const struct cli_command *named;
	int used;

	if (cli_flag(args, "man")) {
		help_manual();
		return 0;
	}
	if (cli_flag(args, "bash")) {
		help_bash();
		return 0;
	}
	if (!args->count) {
		help_list(NULL);
		return 0;
	}
	named = cli_find(args->count, args->words, &used);
	if (named) {
		help_command(named);
		return 0;
	}
	for_each_command(command) {
		if (cli_in_group(command, args->words[0])) {
			help_list(args->words[0]);
			return 0;
		}
	}
	return error_set(err, ERR_USAGE, "unknown command '%s': see dinmidi --help",
			 args->words[0]);
}

static const struct cli_option options[] = {
	{ "man", 0, NULL, "print the manual page's source" },
	{ "bash", 0, NULL, "print a completion script for bash" },
	{ }
};

CLI_COMMAND(help, .name = "help", .usage = "[COMMAND]",
	    .summary = "list the commands, or describe one",
	    .options = options, .max_words = 2, .run = run);
