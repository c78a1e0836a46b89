// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/cli.h"
#include "lib/socket/client.h"

static int run(const struct cli_args *args, struct error *err)
{
	struct draft request;

	draft_start(&request, PACKET_RELOAD);
	return client_call(&request, NULL, NULL, err);
}

static const struct cli_example reload_examples[] = {
	{ "Use the changes that you made in /etc/dinmidi/dinmidi.conf", "sudo dinmidi reload" },
	{ }
};

CLI_COMMAND(reload, .name = "reload",
	    .summary = "have the daemon read its configuration again",
	    .description = "If the file has an error, this names the line, and the old configuration stays. It needs root.",
	    .topic = TOPIC_SETUP,
	    .examples = reload_examples,
	    .port = CLI_NO_PORT,
	    .run = run);
