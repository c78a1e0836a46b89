// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "cli/shared/described.h"
#include "cli/shared/dumpfile.h"
#include "cli/shared/instruments.h"
#include "core/midi/midi.h"
#include "sysex/instrument/patches.h"
#include "util/escape.h"

static const struct {
	const char *key;
	const char *words;
} kinds[] = {
	[DUMP_BINARY] = { "syx", "binary SysEx" },
	[DUMP_HEX] = { "hex", "hex text" },
	[DUMP_SMF] = { "smf", "Standard MIDI File" },
	[DUMP_RMID] = { "rmid", "RMID file" },
};

static double wire_seconds(const struct dump *dump)
{
	return (double)dump->bytes.length * MIDI_BYTE_US / 1e6;
}

static void print_summary(const char *path, const struct dump *dump)
{
	printf("%s: %s, ", ESCAPED(path), kinds[dump->kind].words);
	if (!dump->messages) {
		printf("no SysEx\n");
		return;
	}
	printf("%zu message%s", dump->messages, dump->messages == 1 ? "" : "s");
	if (dump->sysex_messages != dump->messages)
		printf(" (%zu SysEx)", dump->sysex_messages);
	printf(", %zu bytes, %.2f s on the wire without pauses\n", dump->bytes.length,
	       wire_seconds(dump));
}

/* Prints @json with no line end, and frees it. With @open, its closing brace is left off. */
static int print_json_part(cJSON *json, bool open, struct error *err)
{
	char *text = cJSON_PrintUnformatted(json);

	cJSON_Delete(json);
	if (!text)
		return error_no_memory(err);
	fwrite(text, 1, strlen(text) - open, stdout);
	free(text);
	return 0;
}

/* The messages follow one at a time: as one tree, a large file's would take gigabytes. */
static int print_json_head(const char *path, const struct dump *dump,
			   const struct patch_list *list, struct error *err)
{
	cJSON *json = cJSON_CreateObject(), *warnings;

	cli_json_text(json, "file", path);
	cli_json_text(json, "format", kinds[dump->kind].key);
	cJSON_AddNumberToObject(json, "message_count", dump->messages);
	cJSON_AddNumberToObject(json, "sysex_count", dump->sysex_messages);
	cJSON_AddNumberToObject(json, "length", dump->bytes.length);
	cJSON_AddNumberToObject(json, "wire_s", wire_seconds(dump));
	cJSON_AddNumberToObject(json, "wrong_checksums", dump->bad_checksums);
	cJSON_AddNumberToObject(json, "warning_count", dump->warning_count);
	warnings = cJSON_AddArrayToObject(json, "warnings");
	for (size_t i = 0; i < dump->warning_count && i < DUMP_WARNINGS_MAX; i++)
		cJSON_AddItemToArray(warnings, cJSON_CreateString(dump->warnings[i]));
	cli_json_text(json, "instrument", list->instrument ? list->instrument->id : NULL);
	cJSON_AddNumberToObject(json, "incomplete_patches", list->incomplete);
	return print_json_part(json, true, err);
}

static int print_messages(const struct cli_args *args, const struct dump *dump, struct error *err)
{
	struct description description = { .full = cli_flag(args, "full") };
	const uint32_t *offsets = (const uint32_t *)dump->offsets.data;
	size_t at = 0;
	int ret = 0;

	for (size_t i = 0; i < dump->messages && !ret && !ferror(stdout); i++) {
		const uint8_t *message = dump->bytes.data + at;
		size_t length = dump_message_length(message, dump->bytes.length - at);

		at += length;
		describe_message(&description, message, length);
		if (description.text.failed) {
			ret = error_no_memory(err);
		} else if (args->json) {
			cJSON *json = cJSON_CreateObject();

			cJSON_AddNumberToObject(json, "number", i + 1);
			cJSON_AddNumberToObject(json, "offset", offsets[i]);
			described_add_json(json, &description, message, length);
			fputs(i ? "," : "", stdout);
			ret = print_json_part(json, false, err);
		} else {
			printf("%5zu  offset %-7u %s\n", i + 1, offsets[i],
			       bytes_text(&description.text));
		}
	}
	bytes_free(&description.text);
	return ret;
}

static void print_patches(const struct patch_list *list)
{
	const struct instrument *instrument = list->instrument;

	if (instrument && !list->count)
		printf("%s (%s): no whole patch\n", ESCAPED(instrument->name), instrument->id);
	for (size_t i = 0; i < list->count && !ferror(stdout); i++) {
		const struct patch *patch = &list->patches[i];
		struct patch_place place = patch_place(patch);

		if (!i || patch->instrument != patch[-1].instrument)
			printf("%s (%s):\n", ESCAPED(patch->instrument->name), patch->instrument->id);
		printf("  %s %3u", patch->kind->id, patch->number);
		if (patch->kind->name.length)
			printf("  %-*s", *place.text ? (int)patch->kind->name.length : 0, patch->name);
		printf("%s%s%s\n", *place.text ? "  " : "", place.text,
		       patch->damaged ? "  (checksum wrong)" : "");
	}
	if (list->incomplete)
		printf("%zu %s there only in part\n", list->incomplete,
		       list->incomplete == 1 ? "patch is" : "patches are");
}

static int print_text(const struct cli_args *args, const char *path, const struct dump *dump,
		      const struct patch_list *list, struct error *err)
{
	print_summary(path, dump);
	if (!cli_flag(args, "patches") && print_messages(args, dump, err))
		return error_result(err);
	print_patches(list);
	return 0;
}

static int print_json(const struct cli_args *args, const char *path, const struct dump *dump,
		      const struct patch_list *list, struct error *err)
{
	int ret = print_json_head(path, dump, list, err);

	printf(",\"patches\":[");
	for (size_t i = 0; i < list->count && !ret; i++) {
		fputs(i ? "," : "", stdout);
		ret = print_json_part(patch_json(&list->patches[i]), false, err);
	}
	if (!ret && !cli_flag(args, "patches")) {
		printf("],\"messages\":[");
		ret = print_messages(args, dump, err);
	}
	if (!ret)
		puts("]}");
	return ret;
}

static int inspect_file(const struct cli_args *args, const char *path,
			const struct instrument *instrument, struct error *err)
{
	unsigned int partial = cli_flag(args, "partial") ? DUMP_PARTIAL : 0;
	struct patch_list list = {};
	struct dump dump;
	int ret;

	ret = dumpfile_load_as(&dump, path, instrument, partial | DUMP_OFFSETS | DUMPFILE_SONG_OK, err);
	if (!ret)
		ret = dumpfile_patches(&list, &dump, path, instrument, err);
	/* So many patches cannot be listed, but the messages can. */
	if (ret == ERR_LIMIT && list.count) {
		cli_warn("%s; none is listed", err->text);
		patches_free(&list);
		ret = 0;
	}
	if (!ret)
		ret = (args->json ? print_json : print_text)(args, path, &dump, &list, err);
	patches_free(&list);
	dump_free(&dump);
	return ret;
}

/* A bad file does not stop those after it, and the first one gives the exit code. */
static int inspect(const struct cli_args *args, struct error *err)
{
	const struct instrument *instrument;
	int first_code = 0;

	if (instruments_find(&instrument, cli_value(args, "instrument"), err))
		return error_result(err);
	for (int i = 0; i < args->count; i++) {
		int code = inspect_file(args, args->words[i], instrument, err);

		if (code)
			cli_note("%s", err->text);
		first_code = first_code ?: code;
	}
	err->text[0] = '\0';
	return first_code;
}

static const struct cli_option options[] = {
	DUMPFILE_PARTIAL_OPTION,
	DESCRIBED_FULL_OPTION,
	INSTRUMENT_OPTION,
	{ "patches", 0, NULL, "list only the patches, and not the messages" },
	{}
};

static const struct cli_example examples[] = {
	{ "List the messages and the patches of a dump", "dinmidi inspect bank.syx" },
	{ "List only its patches, for a script", "dinmidi inspect --patches --json bank.syx" },
	{}
};

CLI_COMMAND(inspect,
	.name = "inspect",
	.usage = "FILE...",
	.summary = "list the messages and the patches in dump files",
	.description = "Shows what send would send, a line for each message, and checks the checksums of known makers. Then it names the instrument, and lists its patches by number and name. A file may be binary SysEx, hex text, a monitor's log, a Standard MIDI File or RMID: its content decides, not its name.",
	.topic = TOPIC_FILES,
	.examples = examples,
	.port = CLI_NO_PORT,
	.options = options,
	.min_words = 1,
	.max_words = CLI_ANY,
	.json = true,
	.run = inspect,
);
