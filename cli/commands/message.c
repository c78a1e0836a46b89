// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/run.h"
#include "sysex/file/hex.h"
#include "sysex/message/listing.h"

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

static const struct cli_example message_examples[] = {
	{ "Choose program 5 on channel 2", "dinmidi message program 5 channel 2" },
	{ "Set controller 7, the volume, to 100", "dinmidi message controller 7 100" },
	{ "Choose a bank by its MSB and LSB, and a program in it",
	  "dinmidi message bank-select 87 64 program 12" },
	{ "Set the range of the pitch wheel to 12 semitones",
	  "dinmidi message rpn pitch-bend-range 12" },
	{ "Set the NRPN with MSB 1 and LSB 8 to 64", "dinmidi message nrpn 1 8 64" },
	{ "Start a recorder that obeys MIDI Machine Control", "dinmidi message mmc play" },
	{ "Send a Roland SysEx, with its checksum filled in",
	  "dinmidi message F0 41 10 42 12 40 01 30 04 cs F7" },
	{ }
};

CLI_COMMAND(message,
	.name = "message",
	.usage = "MESSAGE...",
	.summary = "send one message, by name or in hex",
	.description = "A message is a name with its values, or bytes in hex. --list shows the names, among them gm-on, gs-reset, xg-on, identity and master-volume. The channel is 1 unless you add 'channel N'. Add 'device N' to a SysEx to address one device. In hex, cs stands for a checksum to fill in.\n"
		       "The message waits its turn behind a dump that is being sent. To end hanging notes without waiting, use dinmidi panic.",
	.topic = TOPIC_PLAYING,
	.examples = message_examples,
	.options = options,
	.max_words = CLI_ANY,
	.run = message,
);
