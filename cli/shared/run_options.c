// SPDX-License-Identifier: GPL-2.0-or-later
/* From a command line to a job's options. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/shared/run.h"

#define CHUNK_GAP_DEFAULT_MS 70

static int read_seconds(const struct cli_args *args, const char *option, uint32_t *ms,
			struct error *err)
{
	const char *text = cli_value(args, option);
	double value_ms;
	char *end;

	if (!text)
		return 0;
	value_ms = strtod(text, &end) * 1000;
	if (*end || !(value_ms >= 1 && value_ms <= TRANSFER_WAIT_MAX_MS))
		return error_set(err, ERR_USAGE, "--%s takes seconds from 0.001 to %d, not '%s'",
				 option, TRANSFER_WAIT_MAX_MS / 1000, text);
	*ms = value_ms + 0.5;
	return 0;
}

int run_prepare(struct run *run, const struct cli_args *args, const char *label, struct error *err)
{
	struct transfer_options *options = &run->request.options;
	long gap_ms = 0, chunk = 0, chunk_gap_ms = CHUNK_GAP_DEFAULT_MS, count = 0;
	const char *from = cli_value(args, "from");
	const char *fault = from ? pattern_parse(&options->from, from) : NULL;

	if (fault)
		return error_set(err, ERR_USAGE, "--from: %s", fault);
	if (from && cli_flag(args, "any"))
		return error_set(err, ERR_USAGE, "--from and --any exclude each other");
	if (cli_flag(args, "chunk-gap") && !cli_flag(args, "chunk"))
		return error_set(err, ERR_USAGE, "--chunk-gap needs --chunk");
	if (cli_number(args, "gap", 0, PAUSE_GAP_MAX_MS, &gap_ms, err) ||
	    cli_number(args, "chunk", 0, PAUSE_CHUNK_MAX, &chunk, err) ||
	    cli_number(args, "chunk-gap", 0, PAUSE_CHUNK_GAP_MAX_MS, &chunk_gap_ms, err) ||
	    cli_number(args, "count", 1, TRANSFER_BYTES_MAX / 2, &count, err) ||
	    read_seconds(args, "timeout", &options->timeout_ms, err) ||
	    read_seconds(args, "silence", &options->silence_ms, err))
		return err->code;
	options->pause = (struct pause){ gap_ms, chunk, chunk_gap_ms };
	options->count = count;
	options->flags = (cli_flag(args, "gap") ? TRANSFER_GAP : 0) |
			 (cli_flag(args, "chunk") ? TRANSFER_CHUNKS : 0) |
			 (cli_flag(args, "any") ? TRANSFER_ANY : 0) |
			 (cli_flag(args, "no-clock") ? TRANSFER_NO_CLOCK : 0);
	snprintf(run->request.label, sizeof(run->request.label), "%s", label);
	run_make_runner(run, args);
	return 0;
}

int run_read_device(const struct cli_args *args, const struct instrument *instrument, int *device,
		    struct error *err)
{
	long most = instrument_device_max(instrument), number = -1, channel = 0;

	if (cli_flag(args, "device") && cli_flag(args, "channel"))
		return error_set(err, ERR_USAGE, "--device and --channel exclude each other");
	if (!most && (cli_flag(args, "device") || cli_flag(args, "channel")))
		return error_set(err, ERR_USAGE, "the dumps of the %s have no device number or channel",
				 instrument->name);
	if (cli_number(args, "device", 0, most, &number, err) ||
	    cli_number(args, "channel", 1, 16, &channel, err))
		return error_result(err);
	*device = channel ? channel - 1 : number;
	return 0;
}

void run_add_dump(struct sending *sending, const struct dump *dump, const struct cli_args *args)
{
	static const uint32_t none;

	if (dump->pauses.length && !cli_flag(args, "table-pauses")) {
		while (sending->pauses.length < sending->count * sizeof(none) &&
		       bytes_append(&sending->pauses, &none, sizeof(none)))
			;
		bytes_append(&sending->pauses, dump->pauses.data, dump->pauses.length);
		/* The silence at the start of a file is no pause after the file before it. */
		if (!sending->pauses.failed)
			((uint32_t *)sending->pauses.data)[sending->count] = 0;
	}
	bytes_append(&sending->messages, dump->bytes.data, dump->bytes.length);
	sending->count += dump->messages;
}
