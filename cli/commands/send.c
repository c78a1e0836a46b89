// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/run.h"

/* Every file is read and checked before a byte of the first is sent. */
static int load_files(struct bytes *all, const struct cli_args *args, struct error *err)
{
	unsigned int flags = cli_flag(args, "partial") ? DUMP_PARTIAL : 0;
	int ret = 0;

	for (int i = 0; i < args->count && !ret; i++) {
		struct dump dump;

		ret = dumpfile_load(&dump, args->words[i], flags, err);
		if (!ret && dump.bytes.length > TRANSFER_BYTES_MAX - all->length)
			ret = error_set(err, ERR_LIMIT,
					"the files hold more than %d MiB together: send them one by one",
					TRANSFER_BYTES_MAX >> 20);
		if (!ret && !bytes_append(all, dump.bytes.data, dump.bytes.length))
			ret = error_no_memory(err);
		dump_free(&dump);
	}
	return ret;
}

static int run_send_command(const struct cli_args *args, struct error *err)
{
	struct run run = { .request.options.kind = TRANSFER_SEND };
	char label[JOB_LABEL_MAX + 1];
	struct bytes all = { 0 };
	int ret;

	snprintf(label, sizeof(label), "%s%s", args->words[0], args->count > 1 ? " ..." : "");
	ret = run_prepare(&run, args, label, err) ?: load_files(&all, args, err);
	if (!ret)
		ret = run_job(&run, args, all.data, all.length, err);
	if (!ret)
		run_summary(&run, NULL);
	bytes_free(&all);
	return ret;
}

static const struct cli_option options[] = {
	RUN_OPTION_GAP,
	RUN_OPTION_CHUNK,
	RUN_OPTION_CHUNK_GAP,
	DUMPFILE_PARTIAL_OPTION,
	{ }
};

CLI_COMMAND(send,
	    .name = "send",
	    .usage = "FILE...",
	    .summary = "send dumps, at the pace that the instrument needs",
	    .description = "A file may be binary SysEx, hex text or a Standard MIDI File; - is standard input. The pauses come from a table of makers and models, and count from the F7 on the wire. Other programs' notes and clock go out meanwhile.",
	    .options = options,
	    .min_words = 1,
	    .max_words = CLI_ANY,
	    .run = run_send_command);
