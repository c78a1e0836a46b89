// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/run.h"

/* Every file is read and checked before a byte of the first is sent. */
static int load_files(struct sending *all, const struct cli_args *args, struct error *err)
{
	unsigned int flags = cli_flag(args, "partial") ? DUMP_PARTIAL : 0;
	int ret = 0;

	for (int i = 0; i < args->count && !ret; i++) {
		struct dump dump;

		ret = dumpfile_load(&dump, args->words[i], flags, err);
		if (!ret && dump.bytes.length > TRANSFER_BYTES_MAX - all->messages.length)
			ret = error_set(err, ERR_LIMIT,
					"the files hold more than %d MiB together: send them one by one",
					TRANSFER_BYTES_MAX >> 20);
		if (!ret)
			run_add_dump(all, &dump, args);
		dump_free(&dump);
	}
	return ret;
}

static int run_send_command(const struct cli_args *args, struct error *err)
{
	char label[JOB_LABEL_MAX + 1];
	struct sending all = { 0 };
	struct run run = { 0 };
	int ret;

	snprintf(label, sizeof(label), "%s%s", args->words[0], args->count > 1 ? " ..." : "");
	ret = run_prepare(&run, args, label, err) ?: load_files(&all, args, err);
	if (!ret)
		ret = sending_run(&run.runner, &all, err);
	if (!ret)
		run_summary(&run, NULL);
	sending_free(&all);
	return ret;
}

static const struct cli_option options[] = {
	RUN_OPTION_GAP,
	RUN_OPTION_CHUNK,
	RUN_OPTION_CHUNK_GAP,
	RUN_OPTION_TABLE_PAUSES,
	RUN_OPTION_NO_CLOCK,
	DUMPFILE_PARTIAL_OPTION,
	{ }
};

static const struct cli_example send_examples[] = {
	{ "Send a bank to the instrument on the port named Juno",
	  "dinmidi send -p Juno bank.syx" },
	{ "Give an instrument that loses data 200 ms after each message",
	  "dinmidi send --gap 200 bank.syx" },
	{ }
};

CLI_COMMAND(send,
	    .name = "send",
	    .usage = "FILE...",
	    .summary = "send dumps, at the pace that the instrument needs",
	    .description = "A file may be binary SysEx, hex text or a Standard MIDI File; - is standard input. After each message the command pauses for as long as that make and model is known to need. A MIDI file with no notes keeps its own pauses where those are longer. Other programs' notes and clock go out meanwhile. The command fails if the instrument answers with an error.",
	    .topic = TOPIC_LIBRARIAN,
	    .examples = send_examples,
	    .options = options,
	    .min_words = 1,
	    .max_words = CLI_ANY,
	    .run = run_send_command);
