// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/run.h"
#include "sysex/file/hex.h"
#include "sysex/message/message.h"

static int print_text(struct bytes *text, struct error *err)
{
	int ret = text->failed ? error_no_memory(err) : 0;

	if (!ret)
		fputs(bytes_text(text), stdout);
	bytes_free(text);
	return ret;
}

static int message(const struct cli_args *args, struct error *err)
{
	struct bytes bytes = {}, text = {};
	int ret;

	if (cli_flag(args, "list")) {
		message_list(&text);
		return print_text(&text, err);
	}

	ret = dumpfile_typed(&bytes, args->count, args->words, err);
	if (!ret && cli_flag(args, "print")) {
		hex_write_messages(&text, bytes.data, bytes.length);
		ret = print_text(&text, err);
	} else if (!ret) {
		ret = run_send(args, "message", bytes.data, bytes.length, err);
	}
	bytes_free(&bytes);
	return ret;
}

static const struct cli_option options[] = {
	{ "list", 'l', NULL, "list the names, and the words that follow each" },
	{ "print", 0, NULL, "print the message in hex, and send nothing" },
	RUN_OPTION_GAP,
	{}
};

CLI_COMMAND(message,
	.name = "message",
	.usage = "MESSAGE...",
	.summary = "send one message, by name or in hex",
	.description = "For example gm-on, gs-reset, xg-on, identity, master-volume 80%, mmc play, mmc locate 01:02:03:04, msc lighting go 12.5, mtc 01:00:00:00, or program 5 channel 2. Add device N to address one device.\nIn hex, cs stands for a checksum to fill in, as in F0 41 10 42 12 40 01 30 04 cs F7.",
	.options = options,
	.max_words = CLI_ANY,
	.run = message,
);
