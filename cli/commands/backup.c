// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cli/shared/instruments.h"
#include "cli/shared/partial.h"
#include "cli/shared/run.h"
#include "sysex/instrument/patches.h"
#include "sysex/librarian/backup.h"
#include "util/file.h"

#define PLACE_MAX 1000

static int read_kind(struct request_wish *wish, const struct instrument *instrument, const char *id,
		     struct error *err)
{
	wish->kind = id ? instrument_kind(instrument, id) : NULL;
	if (!id || wish->kind)
		return 0;
	error_format(err, ERR_USAGE, "--kind: the %s has no '%s'", instrument->name, id);
	for (size_t i = 0; i < instrument->kind_count; i++)
		error_append(err, "%s %s", i ? "," : "; it has", instrument->kinds[i].id);
	return error_result(err);
}

static int read_wish(struct request_wish *wish, const struct instrument *instrument,
		     const struct cli_args *args, struct error *err)
{
	long bank = 0, slot = 0;

	if (read_kind(wish, instrument, cli_value(args, "kind"), err) ||
	    cli_number(args, "bank", 1, PLACE_MAX, &bank, err) ||
	    cli_number(args, "patch", 1, PLACE_MAX, &slot, err))
		return error_result(err);
	if (cli_flag(args, "edit") && (bank || slot))
		return error_set(err, ERR_USAGE, "the edit buffer has no --bank or --patch");
	wish->scope = cli_flag(args, "edit") ? SCOPE_EDIT : slot ? SCOPE_PATCH :
		      bank ? SCOPE_BANK : SCOPE_EVERYTHING;
	wish->bank = bank ? bank - 1 : 0;
	wish->slot = slot ? slot - 1 : 0;
	return 0;
}

static void summarise(const struct instrument *instrument, const struct bytes *dump, const char *path)
{
	struct patch_list list;
	struct error ignored;

	if (!patches_read(&list, dump->data, dump->length, instrument, &ignored))
		cli_note("saved %zu patch%s of the %s (%zu bytes) in %s", list.count,
			 list.count == 1 ? "" : "es", instrument->name, dump->length, path);
	patches_free(&list);
}

static int fetch_into(struct run *run, const struct backup *backup, const char *path, bool force,
		      struct error *err)
{
	struct bytes dump = { 0 };
	int ret = backup_run(&run->runner, backup, &dump, err) ?:
		  file_write(path, dump.data, dump.length, force, err);

	if (ret)
		partial_keep(path, &dump, force, err);
	else
		summarise(backup->instrument, &dump, path);
	bytes_free(&dump);
	return ret;
}

static int run_backup(const struct cli_args *args, struct error *err)
{
	struct backup backup = {
		.panel = cli_flag(args, "panel"),
		.handshake = cli_flag(args, "handshake"),
	};
	const char *path = args->words[1];
	bool force = cli_flag(args, "force");
	struct request_wish wish;
	struct run run = { 0 };
	int ret;

	if (instruments_find(&backup.instrument, args->words[0], err) ||
	    run_read_device(args, backup.instrument, &backup.device, err) ||
	    read_wish(&wish, backup.instrument, args, err) || run_prepare(&run, args, path, err))
		return error_result(err);
	ret = request_plan(&backup.plan, backup.instrument, &wish, err);
	if (ret == ERR_UNSUPPORTED)
		return error_append(err, "%s", wish.scope == SCOPE_PATCH ?
				    ": back up the bank, and take the patch out with dinmidi convert --patch" :
				    ": dinmidi receive saves what its panel sends");
	if (!ret)
		ret = file_check_writable(path, force, err) ?: run_find_endpoint(&run, err) ?:
		      fetch_into(&run, &backup, path, force, err);
	free(backup.plan.steps);
	return ret;
}

static const struct cli_option options[] = {
	{ "bank", 0, "N", "fetch only this bank, counted from 1" },
	{ "patch", 0, "N", "fetch only this patch, counted from 1" },
	{ "edit", 0, NULL, "fetch only the edit buffer, which is the sound that is playing" },
	{ "kind", 0, "WORD", "fetch only this kind of patch, such as performance" },
	RUN_OPTIONS_DEVICE("the instrument's device number, so that it need not be searched for"),
	{ "panel", 0, NULL, "send no request, and wait for you to start the dump on the instrument" },
	{ "handshake", 0, NULL, "use Roland's handshake, in which each packet is acknowledged" },
	RUN_OPTION_TIMEOUT("how long to wait for an answer to start (3, or 120 for a dump from the panel)"),
	RUN_OPTION_SILENCE("how long a silence means that an answer is over (2, or 10 for a dump from the panel)"),
	OPTION_FORCE,
	{ }
};

static const struct cli_example examples[] = {
	{ "Save all the patches of a D-50", "dinmidi backup d50 d50.syx" },
	{ "Save the sound that an M1 on channel 3 is playing",
	  "dinmidi backup m1 sound.syx --edit --channel 3" },
	{ }
};

CLI_COMMAND(backup,
	    .name = "backup",
	    .usage = "INSTRUMENT FILE",
	    .summary = "fetch an instrument's patches, and save them",
	    .description = "INSTRUMENT is an ID from dinmidi instruments. The command finds the device number, checks that the dump is whole, and asks again for what was damaged. Where only the panel can start a dump, it says so and waits. After a failure, what came is kept as FILE.partial.",
	    .topic = TOPIC_LIBRARIAN,
	    .examples = examples,
	    .options = options,
	    .min_words = 2,
	    .max_words = 2,
	    .run = run_backup);
