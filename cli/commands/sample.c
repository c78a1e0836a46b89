// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands sample send and sample receive. */
#include <stdlib.h>

#include "cli/shared/partial.h"
#include "cli/shared/run.h"
#include "cli/shared/sound.h"
#include "sysex/file/dump.h"
#include "sysex/standard/sample_dump.h"
#include "util/file.h"

static int run_sample_send(const struct cli_args *args, struct error *err)
{
	struct run run = { .request.options = run_dump_options(TRANSFER_SAMPLE_SEND, true) };
	const char *path = args->words[0];
	struct bytes dump = { 0 };
	uint8_t *content;
	size_t length;
	int ret;

	/* A guess would overwrite a sound in the sampler. */
	if (!cli_flag(args, "number"))
		return error_set(err, ERR_USAGE,
				 "sample send needs --number: where the sampler is to keep it");
	if (run_prepare(&run, args, path, err) ||
	    file_read(path, DUMP_FILE_MAX, &content, &length, err))
		return err->code;
	ret = sound_to_dump(&dump, path, content, length, args, err);
	free(content);
	if (!ret)
		ret = run_job(&run, args, dump.data, dump.length, err);
	if (!ret)
		run_summary(&run, NULL);
	bytes_free(&dump);
	return ret;
}

static int run_sample_receive(const struct cli_args *args, struct error *err)
{
	bool ask = cli_flag(args, "number"), force = cli_flag(args, "force");
	struct run run = { .request.options = run_dump_options(TRANSFER_SAMPLE_RECEIVE, ask) };
	const char *path = args->words[0];
	struct bytes request = { 0 };
	long number = 0, device = 0;
	bool stopped_early;
	int ret;

	if (cli_flag(args, "device") && !ask)
		return error_set(err, ERR_USAGE, "--device is for a request, and needs --number");
	if (cli_number(args, "number", 0, SAMPLE_NUMBER_MAX, &number, err) ||
	    cli_number(args, "device", 0, SYSEX_ALL_DEVICES, &device, err) ||
	    run_prepare(&run, args, path, err) || file_check_writable(path, force, err))
		return err->code;
	if (ask)
		sample_dump_request(&request, device, number);
	ret = run_job(&run, args, request.data, request.length, err);
	/* The first message is the header. */
	stopped_early = ret == ERR_TIMEOUT && run.status.progress.messages > 1;
	if (stopped_early && cli_flag(args, "partial")) {
		cli_warn("%s", err->text);
		ret = 0;
	}
	ret = ret ?: sound_save(path, &run.received, args, err);
	if (ret)
		partial_keep(path, &run.received, force, err);
	else
		run_summary(&run, path);
	if (ret == ERR_TIMEOUT && stopped_early)
		error_append(err, "; dinmidi convert --partial makes a sound of it");
	bytes_free(&request);
	bytes_free(&run.received);
	return ret;
}

static const struct cli_option send_options[] = {
	SOUND_OPTIONS,
	RUN_OPTIONS_DUMP_SEND,
	{ "partial", 0, NULL, "if a Sample Dump is cut short, send as much of the sound as it has" },
	{ }
};

static const struct cli_option receive_options[] = {
	{ "number", 'n', "N", "ask for this sample, from 0; without it, wait for any" },
	{ "device", 'd', "N", "the sampler's device number, from 0 (0)" },
	RUN_OPTIONS_DUMP_RECEIVE,
	{ "partial", 0, NULL, "if the sampler stops early, save as much of the sound as came, with a warning" },
	OPTION_FORCE,
	{ }
};

static const struct cli_example sample_send_examples[] = {
	{ "Send a sound to the sampler's sample 3", "dinmidi sample send kick.wav --number 3" },
	{ "Send both channels mixed, to a 12-bit sampler",
	  "dinmidi sample send pad.flac --number 0 --channel mix --bits 12" },
	{ }
};

CLI_COMMAND(sample_send,
	    .name = "sample send",
	    .usage = "FILE --number N",
	    .summary = "send a sound to a sampler, as a Sample Dump",
	    .description = "FILE is a Sample Dump, or a sound file such as WAV, AIFF or FLAC. Its loops and its title are sent too. If the sampler acknowledges the packets, the transfer goes at its pace, and damaged packets are sent again.",
	    .topic = TOPIC_SAMPLES,
	    .examples = sample_send_examples,
	    .options = send_options,
	    .min_words = 1,
	    .max_words = 1,
	    .run = run_sample_send);

static const struct cli_example sample_receive_examples[] = {
	{ "Ask the sampler for its sample 3", "dinmidi sample receive kick.wav --number 3" },
	{ "Wait for a dump that you start on the sampler's panel",
	  "dinmidi sample receive snare.wav" },
	{ }
};

CLI_COMMAND(sample_receive,
	    .name = "sample receive",
	    .usage = "FILE [--number N]",
	    .summary = "fetch a sound from a sampler, as a Sample Dump",
	    .description = "FILE's ending chooses the format: .sds, .aiff, .flac, or else WAV. After a failure, the part of the dump that came is kept as FILE.partial.",
	    .topic = TOPIC_SAMPLES,
	    .examples = sample_receive_examples,
	    .options = receive_options,
	    .min_words = 1,
	    .max_words = 1,
	    .run = run_sample_receive);
