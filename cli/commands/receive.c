// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands receive and request, which differ only in who speaks first. */
#include <string.h>
#include <unistd.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/instruments.h"
#include "cli/shared/partial.h"
#include "cli/shared/run.h"
#include "sysex/instrument/maker.h"
#include "sysex/librarian/asking.h"
#include "sysex/librarian/messages.h"
#include "sysex/message/message.h"
#include "util/file.h"

static void warn_of_mixed_makers(const struct bytes *dump)
{
	const uint8_t *maker = NULL;
	size_t step, maker_length = 0;
	bool mixed = false;

	for (size_t at = 0; (step = messages_step(dump, at)); at += step) {
		const uint8_t *sysex = dump->data + at;

		if (sysex[1] >= MAKER_NON_REAL_TIME)
			continue;
		if (!maker) {
			maker = sysex + 1;
			maker_length = maker_id_length(maker, step - 2);
		}
		mixed |= step < maker_length + 2 || memcmp(maker, sysex + 1, maker_length);
	}
	if (mixed)
		cli_warn("the messages are of more than one maker: --from takes only one");
}

static int receive_into(struct run *run, const struct cli_args *args, const struct bytes *request,
			struct error *err)
{
	const char *path = args->words[args->count - 1];
	bool force = cli_flag(args, "force");
	struct bytes dump = { 0 };
	int ret;

	if (run_prepare(run, args, path, err) || file_check_writable(path, force, err))
		return err->code;
	instruments_load();
	ret = asking_run(&run->runner, request, &dump, err);
	warn_of_mixed_makers(&dump);
	if (!ret)
		ret = file_write(path, dump.data, dump.length, force, err);
	if (ret) {
		partial_keep(path, &dump, force, err);
	} else {
		/* What is saved has no handshakes in it, and may have gained an F7. */
		run->status.progress = (struct transfer_progress){
			.bytes = dump.length, .messages = asking_count_messages(&dump),
		};
		run_summary(run, path);
	}
	bytes_free(&dump);
	return ret;
}

static int run_receive(const struct cli_args *args, struct error *err)
{
	struct run run = {
		.request.options = { .timeout_ms = 60000, .silence_ms = 2000 },
	};

	return receive_into(&run, args, &(struct bytes){ 0 }, err);
}

static bool spell_message(int count, char *const words[])
{
	char error[MESSAGE_ERROR_MAX];
	struct bytes message = { 0 };
	bool sound = count && message_from_words(&message, count, words, error);

	bytes_free(&message);
	return sound;
}

/* A file that is missing is still told from a mistyped message, by its dot or slash. */
static bool names_file(const char *word)
{
	return !strcmp(word, "-") || !access(word, F_OK) || (strpbrk(word, "./") && !strchr(word, ' '));
}

static int read_request(struct bytes *request, const struct cli_args *args, struct error *err)
{
	const char *first = args->words[0];
	int count = args->count - 1;
	struct dump dump;
	int ret;

	if (spell_message(count, args->words))
		return dumpfile_typed(request, count, args->words, err);
	if (!count || spell_message(args->count, args->words))
		return error_set(err, ERR_USAGE,
				 "the file for the answer is missing: give it last, as in dinmidi request F0 43 20 09 F7 bank.syx");
	if (count > 1 || !names_file(first))
		return dumpfile_typed(request, count, args->words, err);
	ret = dumpfile_load(&dump, first, 0, err);
	if (!ret && !bytes_append(request, dump.bytes.data, dump.bytes.length))
		ret = error_no_memory(err);
	dump_free(&dump);
	return ret;
}

static int run_request(const struct cli_args *args, struct error *err)
{
	struct run run = {
		.request.options = { .timeout_ms = 5000, .silence_ms = 1000 },
	};
	struct bytes message = { 0 };
	int ret;

	ret = read_request(&message, args, err) ?: receive_into(&run, args, &message, err);
	bytes_free(&message);
	return ret;
}

static const struct cli_option receive_options[] = {
	RUN_OPTION_TIMEOUT("how long to wait for the dump to start (60)"),
	RUN_OPTION_SILENCE("how long a silence means that the dump is over (2)"),
	RUN_OPTION_COUNT,
	RUN_OPTION_FROM,
	RUN_OPTION_ANY,
	OPTION_FORCE,
	{ }
};

static const struct cli_option request_options[] = {
	RUN_OPTION_TIMEOUT("how long to wait for the answer to start (5)"),
	RUN_OPTION_SILENCE("how long a silence means that the answer is over (1)"),
	RUN_OPTION_COUNT,
	RUN_OPTION_FROM,
	RUN_OPTION_ANY,
	OPTION_FORCE,
	{ }
};

static const struct cli_example receive_examples[] = {
	{ "Run this, and then start the dump on the instrument's panel",
	  "dinmidi receive bank.syx" },
	{ "Expect 64 messages, and fail if fewer come",
	  "dinmidi receive --count 64 patches.syx" },
	{ }
};

CLI_COMMAND(receive,
	    .name = "receive",
	    .usage = "FILE",
	    .summary = "save a dump that is started on the instrument",
	    .description = "The command waits for SysEx, and saves it once the instrument has fallen silent. Clock, notes, time code and machine control are left out. If a Roland expects its packets to be acknowledged, they are. The checksums and lengths of known dumps are checked. After a failure, what came is kept as FILE.partial.",
	    .topic = TOPIC_LIBRARIAN,
	    .examples = receive_examples,
	    .options = receive_options,
	    .min_words = 1,
	    .max_words = 1,
	    .run = run_receive);

static const struct cli_example request_examples[] = {
	{ "Send the dump request that the instrument's manual gives, and save the answer",
	  "dinmidi request F0 43 20 09 F7 voices.syx" },
	{ }
};

CLI_COMMAND(request,
	    .name = "request",
	    .usage = "MESSAGE FILE",
	    .summary = "ask an instrument for a dump, and save it",
	    .description = "MESSAGE is hex or a name, as for dinmidi message, or a file that holds the request. If it holds several requests, all are sent. Only SysEx from the maker and device that were asked is saved. The command fails if the instrument reports an error, or if a dump of a known kind stops early. After a failure, what came is kept as FILE.partial.",
	    .topic = TOPIC_LIBRARIAN,
	    .examples = request_examples,
	    .options = request_options,
	    .min_words = 1,
	    .max_words = CLI_ANY,
	    .run = run_request);
