// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands receive and request, which differ only in who speaks first. */
#include <string.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/partial.h"
#include "cli/shared/run.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/maker.h"
#include "util/file.h"

static int check_dump(const struct bytes *dump, struct error *err)
{
	size_t step, number = 0, wrong = 0, maker_length = 0;
	const uint8_t *maker = NULL;
	bool mixed = false;

	for (size_t at = 0; (step = dump_message_length(dump->data + at, dump->length - at));
	     at += step) {
		const uint8_t *sysex = dump->data + at;

		number++;
		if (checksum_judge(sysex, step) == CHECKSUM_WRONG && !wrong++)
			error_format(err, ERR_TRANSFER,
				     "message %zu (offset %zu) has a wrong checksum", number, at);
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
	if (wrong > 1)
		error_append(err, ", and so do %zu more", wrong - 1);
	return wrong ? error_append(err, ": check the cable, and try again") : 0;
}

static int receive_into(struct run *run, const struct cli_args *args, const struct bytes *request,
			struct error *err)
{
	const char *path = args->words[args->count - 1];
	bool force = cli_flag(args, "force");
	int ret;

	if (run_prepare(run, args, path, err) || file_check_writable(path, force, err))
		return err->code;
	ret = run_job(run, args, request->data, request->length, err) ?:
	      check_dump(&run->received, err);
	if (!ret)
		ret = file_write(path, run->received.data, run->received.length, force, err);
	if (ret)
		partial_keep(path, &run->received, force, err);
	else
		run_summary(run, path);
	bytes_free(&run->received);
	return ret;
}

static int run_receive(const struct cli_args *args, struct error *err)
{
	struct run run = {
		.request.options = { .kind = TRANSFER_RECEIVE, .timeout_ms = 60000, .silence_ms = 2000 },
	};

	return receive_into(&run, args, &(struct bytes){ 0 }, err);
}

static int run_request(const struct cli_args *args, struct error *err)
{
	struct run run = {
		.request.options = { .kind = TRANSFER_REQUEST, .timeout_ms = 5000, .silence_ms = 1000 },
	};
	struct bytes message = { 0 };
	int ret;

	ret = dumpfile_typed(&message, args->count - 1, args->words, err) ?:
	      receive_into(&run, args, &message, err);
	bytes_free(&message);
	return ret;
}

static const struct cli_option receive_options[] = {
	RUN_OPTION_TIMEOUT("how long to wait for the dump to start (60)"),
	RUN_OPTION_SILENCE("the silence that ends the dump (2)"),
	RUN_OPTION_COUNT,
	RUN_OPTION_FROM,
	RUN_OPTION_ANY,
	OPTION_FORCE,
	{ }
};

static const struct cli_option request_options[] = {
	RUN_OPTION_TIMEOUT("how long to wait for the answer to start (5)"),
	RUN_OPTION_SILENCE("the silence that ends the answer (1)"),
	RUN_OPTION_COUNT,
	RUN_OPTION_FROM,
	RUN_OPTION_ANY,
	OPTION_FORCE,
	{ }
};

CLI_COMMAND(receive,
	    .name = "receive",
	    .usage = "FILE",
	    .summary = "save a dump that is started on the instrument",
	    .description = "Clock, notes, time code and machine control are left out. Checksums of known makers are checked. After a failure, what came is kept as FILE.partial.",
	    .options = receive_options,
	    .min_words = 1,
	    .max_words = 1,
	    .run = run_receive);

CLI_COMMAND(request,
	    .name = "request",
	    .usage = "MESSAGE FILE",
	    .summary = "ask an instrument for a dump, and save it",
	    .description = "MESSAGE is hex or a name, as for dinmidi message. Only SysEx of the maker and device that were asked is the answer. After a failure, what came is kept as FILE.partial.",
	    .options = request_options,
	    .min_words = 2,
	    .max_words = CLI_ANY,
	    .run = run_request);
