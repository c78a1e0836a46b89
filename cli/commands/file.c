// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands file send and file receive. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/shared/partial.h"
#include "cli/shared/run.h"
#include "sysex/standard/file_dump.h"
#include "util/file.h"

static bool is_text(const uint8_t *bytes, size_t length, const char *controls)
{
	for (size_t i = 0; i < length; i++)
		if (bytes[i] > '~' || !bytes[i] || (bytes[i] < ' ' && !strchr(controls, bytes[i])))
			return false;
	return true;
}

static int make_header(struct file_header *header, const struct cli_args *args, const char *name,
		       const char *type, struct error *err)
{
	long device = SYSEX_ALL_DEVICES, source = 0;

	name = cli_value(args, "name") ?: name;
	type = cli_value(args, "type") ?: type;
	if (cli_number(args, "device", 0, SYSEX_ALL_DEVICES, &device, err) ||
	    cli_number(args, "source", 0, SYSEX_ALL_DEVICES - 1, &source, err))
		return err->code;
	if (!*type || strlen(type) > FILE_TYPE_LENGTH ||
	    !is_text((const uint8_t *)type, strlen(type), ""))
		return error_set(err, ERR_USAGE, "--type takes up to 4 letters, such as MIDI or BIN");
	if (strlen(name) > FILE_NAME_MAX)
		return error_set(err, ERR_USAGE, "--name takes at most %d characters", FILE_NAME_MAX);
	*header = (struct file_header){ .device = device, .source = source, .type = "    " };
	memcpy(header->type, type, strlen(type));
	memcpy(header->name, name, strlen(name));
	return 0;
}

static const char *type_of(const uint8_t *content, size_t length)
{
	if (length >= 4 && !memcmp(content, "MThd", 4))
		return "MIDI";
	return length && is_text(content, length, "\t\n\r\f") ? "TEXT" : "BIN";
}

static int run_file_send(const struct cli_args *args, struct error *err)
{
	struct run run = { .request.options = run_dump_options(TRANSFER_FILE_SEND, true) };
	const char *path = args->words[0];
	struct file_header header;
	struct bytes dump = { 0 };
	uint8_t *content;
	size_t length;
	int ret;

	if (run_prepare(&run, args, path, err) ||
	    file_read(path, FILE_SIZE_MAX, &content, &length, err))
		return err->code;
	ret = make_header(&header, args, strcmp(path, "-") ? basename(path) : "",
			  type_of(content, length), err);
	if (!ret) {
		header.size = length;
		file_dump_encode(&dump, &header, content);
		ret = dump.failed ? error_no_memory(err) :
				    run_job(&run, args, dump.data, dump.length, err);
	}
	if (!ret)
		run_summary(&run, NULL);
	free(content);
	bytes_free(&dump);
	return ret;
}

/* @result is the transfer's. @place is a file, or a folder if @in_folder. */
static int save(const struct run *run, int result, const char *place, bool in_folder, bool force,
		struct error *err)
{
	char path[PATH_MAX], name[FILE_NAME_MAX + 1];
	struct bytes content = { 0 };
	struct file_header header;
	struct stat st;

	if (!file_dump_decode(&header, &content, run->received.data, run->received.length))
		return result ?: error_set(err, ERR_TRANSFER, "the dump has no header");
	file_dump_safe_name(name, &header);
	snprintf(path, sizeof(path), "%s%s%s", place,
		 in_folder && place[strlen(place) - 1] != '/' ? "/" : "", in_folder ? name : "");
	if (in_folder && strcmp(name, header.name))
		cli_warn("the sender calls the file '%s': here it is '%s'", header.name, name);

	if (!result && content.failed)
		result = error_no_memory(err);
	/* A link or a device would let the name choose the place after all. */
	if (!result && in_folder && !lstat(path, &st) && !S_ISREG(st.st_mode))
		result = error_set(err, ERR_OUTPUT, "%s: exists, and is not a plain file", path);
	if (!result)
		result = file_write(path, content.data, content.length, force, err);
	if (result && in_folder)
		partial_keep_beside(path, &content, false, err);
	else if (result)
		partial_keep(path, &content, force, err);
	else
		cli_note("received %zu bytes of type %s into %s", content.length, header.type, path);
	bytes_free(&content);
	return result;
}

static int run_file_receive(const struct cli_args *args, struct error *err)
{
	bool ask = cli_flag(args, "name") || cli_flag(args, "type");
	struct run run = { .request.options = run_dump_options(TRANSFER_FILE_RECEIVE, ask) };
	const char *place = args->count ? args->words[0] : ".";
	bool force = cli_flag(args, "force"), in_folder;
	struct bytes request = { 0 };
	struct file_header header;
	struct stat st;
	int ret;

	if (!ask && (cli_flag(args, "device") || cli_flag(args, "source")))
		return error_set(err, ERR_USAGE,
				 "--device and --source are for a request, and need --name or --type");
	if (make_header(&header, args, "", "MIDI", err) || run_prepare(&run, args, place, err))
		return err->code;
	in_folder = !stat(place, &st) && S_ISDIR(st.st_mode);
	if (in_folder && access(place, W_OK | X_OK))
		return error_set(err, ERR_OUTPUT, "%s: cannot be written: %m", place);
	if (!in_folder && file_check_writable(place, force, err))
		return err->code;

	if (ask)
		file_dump_request(&request, &header);
	ret = run_job(&run, args, request.data, request.length, err);
	ret = save(&run, ret, place, in_folder, force, err);
	bytes_free(&request);
	bytes_free(&run.received);
	return ret;
}

#define OPTIONS_DEVICES								\
	{ "device", 'd', "N", "the instrument's device number (127: any)" },	\
	{ "source", 0, "N", "the device number that we give as ours (0)" }

static const struct cli_option send_options[] = {
	{ "name", 0, "TEXT", "the name that the instrument is given (the file's)" },
	{ "type", 0, "MIDI|MIEX|ESEQ|TEXT|BIN", "the file's type (by its content)" },
	OPTIONS_DEVICES,
	RUN_OPTIONS_DUMP_SEND,
	{ }
};

static const struct cli_option receive_options[] = {
	{ "name", 0, "TEXT", "ask for this file; without it or --type, wait for any" },
	{ "type", 0, "MIDI|MIEX|ESEQ|TEXT|BIN", "ask for a file of this type (MIDI)" },
	OPTIONS_DEVICES,
	RUN_OPTIONS_DUMP_RECEIVE,
	OPTION_FORCE,
	{ }
};

static const struct cli_example file_send_examples[] = {
	{ "Send a song to a sequencer", "dinmidi file send song.mid" },
	{ }
};

CLI_COMMAND(file_send,
	    .name = "file send",
	    .usage = "FILE",
	    .summary = "send any file to an instrument, as a File Dump",
	    .description = "File Dump is MIDI's standard way to carry a file. If the instrument acknowledges the packets, the transfer goes at its pace, and damaged packets are sent again.",
	    .topic = TOPIC_SAMPLES,
	    .examples = file_send_examples,
	    .options = send_options,
	    .min_words = 1,
	    .max_words = 1,
	    .run = run_file_send);

static const struct cli_example file_receive_examples[] = {
	{ "Ask for the file SONG1, and save it as song.mid",
	  "dinmidi file receive song.mid --name SONG1" },
	{ "Wait for any file, and save it here under its own name", "dinmidi file receive" },
	{ }
};

CLI_COMMAND(file_receive,
	    .name = "file receive",
	    .usage = "[FILE|FOLDER]",
	    .summary = "fetch a file from an instrument, as a File Dump",
	    .description = "If you name a folder, or nothing, the file is saved in that folder or the current one, under the name that the instrument gives it. After a failure, what came is kept as FILE.partial.",
	    .topic = TOPIC_SAMPLES,
	    .examples = file_receive_examples,
	    .options = receive_options,
	    .max_words = 1,
	    .run = run_file_receive);
