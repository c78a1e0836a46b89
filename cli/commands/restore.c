// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/shared/dumpfile.h"
#include "cli/shared/instruments.h"
#include "cli/shared/patches.h"
#include "cli/shared/run.h"
#include "sysex/librarian/restore.h"

static int take_all(struct sending *sending, const struct dump *dump, const struct patch_list *list,
		    const struct cli_args *args, struct error *err)
{
	const char *name = cli_input_name(args->words[0]);

	if (dump->bad_checksums)
		return error_set(err, ERR_BAD_FILE,
				 "%s has a wrong checksum, so it may be damaged: --patch takes its sound patches, and dinmidi send sends it as it is",
				 name);
	if (list->incomplete)
		cli_warn("%s holds only a part of %zu patch%s", name, list->incomplete,
			 list->incomplete == 1 ? "" : "es");
	run_add_dump(sending, dump, args);
	return 0;
}

static int take_chosen(struct sending *sending, const struct patch_list *list,
		       const struct cli_args *args, struct error *err)
{
	bool audition = cli_flag(args, "audition");
	struct patch_list taken;
	int ret;

	if (audition && list->count > 1 && !cli_flag(args, "patch"))
		return error_set(err, ERR_USAGE, "%s holds %zu patches: choose the one to hear with --patch",
				 cli_input_name(args->words[0]), list->count);
	if (patches_take(&sending->messages, list, args->words[0], args,
			 audition ? GOAL_EDIT_BUFFER : GOAL_OWN_SLOT, -1, err))
		return error_result(err);
	ret = patches_read(&taken, sending->messages.data, sending->messages.length,
			   sending->instrument, err);
	if (!ret && !audition && taken.count && taken.patches->slot == SLOT_NONE)
		cli_note("it goes to the edit buffer: to keep it, store it on the panel");
	patches_free(&taken);
	return ret;
}

static int load(struct sending *sending, const struct cli_args *args, struct error *err)
{
	const char *path = args->words[0];
	struct patch_list list = { 0 };
	struct dump dump;
	int ret;

	if (instruments_find(&sending->instrument, cli_value(args, "instrument"), err))
		return error_result(err);
	ret = dumpfile_load_as(&dump, path, sending->instrument,
			       cli_flag(args, "partial") ? DUMP_PARTIAL : 0, err) ?:
	      dumpfile_patches(&list, &dump, path, sending->instrument, err);
	sending->instrument = sending->instrument ?: list.instrument;
	if (!ret && !sending->instrument)
		ret = error_set(err, ERR_BAD_FILE,
				"%s is of no instrument that dinmidi knows: dinmidi send sends any dump",
				cli_input_name(path));
	else if (!ret && (patches_wanted(args) || cli_flag(args, "audition")))
		ret = take_chosen(sending, &list, args, err);
	else if (!ret)
		ret = take_all(sending, &dump, &list, args, err);
	patches_free(&list);
	dump_free(&dump);
	return ret;
}

static int run_restore(const struct cli_args *args, struct error *err)
{
	struct restore restore = {
		.handshake = cli_flag(args, "handshake"),
		.verify = cli_flag(args, "verify"),
	};
	struct run run = { 0 };
	int ret;

	ret = run_prepare(&run, args, args->words[0], err) ?: load(&restore.sending, args, err) ?:
	      run_read_device(args, restore.sending.instrument, &restore.device, err) ?:
	      run_find_endpoint(&run, err) ?: restore_run(&run.runner, &restore, err);
	if (!ret)
		cli_note("sent %s to the %s on %s", cli_input_name(args->words[0]),
			 restore.sending.instrument->name, run.request.endpoint.name);
	sending_free(&restore.sending);
	return ret;
}

static const struct cli_option options[] = {
	{ "verify", 0, NULL, "read the patches back, and fail unless they are the same" },
	{ "audition", 0, NULL, "send a patch to the edit buffer, and overwrite no stored one" },
	PATCH_OPTIONS,
	RUN_OPTIONS_DEVICE("send it to this device number, in place of the file's"),
	INSTRUMENT_OPTION,
	{ "handshake", 0, NULL, "use Roland's handshake, and fail if the instrument does not acknowledge the packets" },
	RUN_OPTION_TIMEOUT("how long to wait for the handshake (60), and for an answer (3)"),
	RUN_OPTION_GAP,
	RUN_OPTION_TABLE_PAUSES,
	RUN_OPTION_NO_CLOCK,
	DUMPFILE_PARTIAL_OPTION,
	{ }
};

static const struct cli_example examples[] = {
	{ "Put a backup back, and check that it arrived", "dinmidi restore bank.syx --verify" },
	{ "Hear the third patch of a bank, and overwrite nothing",
	  "dinmidi restore bank.syx --patch 3 --audition" },
	{ }
};

CLI_COMMAND(restore,
	    .name = "restore",
	    .usage = "FILE",
	    .summary = "send saved patches back to their instrument",
	    .description = "The command recognises the instrument from the file. Unless you give --audition, the patches stored in the instrument are overwritten. It fails if the instrument reports an error. Many instruments report nothing, so use --verify to be sure that the patches arrived.",
	    .topic = TOPIC_LIBRARIAN,
	    .examples = examples,
	    .options = options,
	    .min_words = 1,
	    .max_words = 1,
	    .run = run_restore);
