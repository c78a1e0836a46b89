// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/help.h"

static int run(const struct cli_args *args, struct error *err)
{
	const struct cli_command *named;
	int used;

	if (cli_flag(args, "complete"))
		return help_complete(args->count, args->words, err);
	if (args->count > 2)
		return error_set(err, ERR_USAGE, "unexpected argument '%s': see dinmidi help --help",
				 args->words[2]);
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
	if (!cli_is_group(args->words[0]))
		return cli_refuse_command(args->count, args->words, err);
	help_list(args->words[0]);
	return 0;
}

static const struct cli_option options[] = {
	{ "man", 0, NULL, "print the manual page's source" },
	{ "bash", 0, NULL, "print a completion script for bash" },
	{ "complete", 0, NULL, "for such scripts: take the words as a command line, and list how the last may end" },
	{ }
};

static const struct cli_example help_examples[] = {
	{ "Show what send does, with its options and examples", "dinmidi help send" },
	{ }
};

CLI_COMMAND(help, .name = "help", .usage = "[COMMAND...]",
	    .summary = "list the commands, or describe one",
	    .topic = TOPIC_CHECKING,
	    .examples = help_examples,
	    .port = CLI_NO_PORT,
	    .options = options, .max_words = CLI_ANY, .run = run);
