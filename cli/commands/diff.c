// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "cli/shared/dumpfile.h"
#include "cli/shared/instruments.h"
#include "sysex/instrument/compare.h"

static const char *const change_keys[] = {
	[CHANGE_DIFFERS] = "differs",
	[CHANGE_RENAMED] = "renamed",
	[CHANGE_MOVED] = "moved",
	[CHANGE_REMOVED] = "removed",
	[CHANGE_ADDED] = "added",
};

static int load(struct patch_list *list, const struct cli_args *args, const char *path,
		const struct instrument *instrument, struct error *err)
{
	unsigned int flags = cli_flag(args, "partial") ? DUMP_PARTIAL : 0;
	struct dump dump;
	int ret;

	ret = dumpfile_load_as(&dump, path, instrument, flags, err) ?:
	      dumpfile_patches(list, &dump, path, instrument, err);
	dump_free(&dump);
	return ret;
}

static void print_patch(const struct patch *patch)
{
	struct patch_place place = patch_place(patch);

	printf("%s %u", patch->kind->id, patch->number);
	if (*patch->name)
		printf(" \"%s\"", patch->name);
	if (*place.text && (patch->bank >= 0 || patch->slot + 1 != (int)patch->number))
		printf(" (%s)", place.text);
}

static void print_text(const struct comparison *result, const struct patch_list lists[2])
{
	bool has_patches = lists[0].count || lists[1].count;

	for (size_t i = 0; i < result->count; i++) {
		const struct patch_change *change = &result->changes[i];

		printf("%-8s ", change_keys[change->kind]);
		print_patch(change->a ?: change->b);
		if (change->a && change->b &&
		    (change->kind == CHANGE_MOVED || strcmp(change->a->name, change->b->name))) {
			printf(" -> ");
			print_patch(change->b);
		}
		putchar('\n');
	}
	if (!has_patches) {
		printf("The files hold no patch of a known instrument. Their messages %s.\n",
		       result->rest_differs ? "differ" : "are the same");
		return;
	}
	if (result->rest_differs)
		puts("Data outside the patches differs, such as global settings.");
	printf("%zu %s the same.\n", result->same, result->same == 1 ? "patch is" : "patches are");
}

static void print_json(const struct comparison *result)
{
	cJSON *json = cJSON_CreateObject(), *changes;

	cJSON_AddBoolToObject(json, "equal", !result->count && !result->rest_differs);
	cJSON_AddNumberToObject(json, "same_patches", result->same);
	cJSON_AddBoolToObject(json, "other_data_differs", result->rest_differs);
	changes = cJSON_AddArrayToObject(json, "changes");
	for (size_t i = 0; i < result->count; i++) {
		const struct patch_change *change = &result->changes[i];
		cJSON *item = cJSON_CreateObject();

		cli_json_text(item, "change", change_keys[change->kind]);
		cJSON_AddItemToObject(item, "a", change->a ? patch_json(change->a) : cJSON_CreateNull());
		cJSON_AddItemToObject(item, "b", change->b ? patch_json(change->b) : cJSON_CreateNull());
		cJSON_AddItemToArray(changes, item);
	}
	cli_json_print(json);
}

static int diff(const struct cli_args *args, struct error *err)
{
	const struct instrument *instrument;
	struct patch_list lists[2] = {};
	struct comparison result = {};
	int ret;

	ret = instruments_find(&instrument, cli_value(args, "instrument"), err) ?:
	      load(&lists[0], args, args->words[0], instrument, err) ?:
	      load(&lists[1], args, args->words[1], instrument, err) ?:
	      patches_compare(&result, &lists[0], &lists[1], err);
	if (!ret && args->json)
		print_json(&result);
	else if (!ret)
		print_text(&result, lists);

	/* As with diff(1), the exit code tells a script whether they differ. */
	if (!ret && (result.count || result.rest_differs)) {
		err->text[0] = '\0';
		ret = ERR_FAILED;
	}
	free(result.changes);
	patches_free(&lists[0]);
	patches_free(&lists[1]);
	return ret;
}

static const struct cli_option options[] = {
	DUMPFILE_PARTIAL_OPTION,
	INSTRUMENT_OPTION,
	{}
};

static const struct cli_example examples[] = {
	{ "See what has changed since a backup", "dinmidi diff bank.syx backup.syx" },
	{}
};

CLI_COMMAND(diff,
	.name = "diff",
	.usage = "FILE FILE",
	.summary = "say which patches of two dumps differ, or were moved or renamed",
	.description = "The kind of file, the device number and the way that the patches are packed into messages do not count. The exit code is 0 if the dumps are the same, and 1 if they differ.",
	.topic = TOPIC_FILES,
	.examples = examples,
	.port = CLI_NO_PORT,
	.options = options,
	.min_words = 2,
	.max_words = 2,
	.json = true,
	.run = diff,
);
