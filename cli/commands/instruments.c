// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>

#include "cli/shared/instruments.h"
#include "sysex/instrument/catalog.h"
#include "util/escape.h"

enum backup_way {
	BACKUP_NONE,
	BACKUP_PANEL,
	BACKUP_REQUEST,
};

static const char *const backup_keys[] = { "none", "panel", "request" };

static enum backup_way backup_way(const struct instrument *instrument)
{
	for (size_t i = 0; i < instrument->request_count; i++)
		if (instrument->requests[i].send_count)
			return BACKUP_REQUEST;
	return instrument->request_count ? BACKUP_PANEL : BACKUP_NONE;
}

static cJSON *kind_json(const struct patch_kind *kind)
{
	cJSON *json = cJSON_CreateObject();

	cli_json_text(json, "kind", kind->id);
	cJSON_AddNumberToObject(json, "banks", kind_bank_count(kind));
	cJSON_AddNumberToObject(json, "slots", kind->slots);
	cJSON_AddNumberToObject(json, "name_length", kind->name.length);
	return json;
}

static cJSON *instrument_json(const struct instrument *instrument)
{
	cJSON *json = cJSON_CreateObject(), *kinds, *sources;

	cli_json_text(json, "id", instrument->id);
	cli_json_text(json, "name", instrument->name);
	cJSON_AddBoolToObject(json, "checked", !!instrument->checked);
	cli_json_text(json, "checked_against", instrument->checked);
	cli_json_text(json, "backup", backup_keys[backup_way(instrument)]);
	cli_json_text(json, "file", instrument->path);
	kinds = cJSON_AddArrayToObject(json, "kinds");
	for (size_t i = 0; i < instrument->kind_count; i++)
		cJSON_AddItemToArray(kinds, kind_json(&instrument->kinds[i]));
	sources = cJSON_AddArrayToObject(json, "sources");
	for (size_t i = 0; i < instrument->source_count; i++)
		cJSON_AddItemToArray(sources, cJSON_CreateString(ESCAPED(instrument->sources[i])));
	return json;
}

static void print_details(const struct instrument *instrument)
{
	static const char *const backups[] = {
		[BACKUP_NONE] = "no way to fetch a whole dump is known; dinmidi receive takes what it sends",
		[BACKUP_PANEL] = "start the dump on its panel",
		[BACKUP_REQUEST] = "dinmidi asks it for the dump",
	};

	printf("%s (%s)\n", ESCAPED(instrument->name), instrument->id);
	if (instrument->also)
		printf("  also:     %s\n", ESCAPED(instrument->also));
	for (size_t i = 0; i < instrument->kind_count; i++) {
		const struct patch_kind *kind = &instrument->kinds[i];

		printf("  %-9s %s: %u bank%s of %u, %s\n", i ? "" : "patches:", kind->id,
		       kind_bank_count(kind), kind_bank_count(kind) == 1 ? "" : "s", kind->slots,
		       kind->name.length ? "with names" : "without names");
	}
	printf("  backup:   %s\n", backups[backup_way(instrument)]);
	if (instrument->checked)
		printf("  checked:  against a real dump (%s)\n", ESCAPED(instrument->checked));
	else
		puts("  checked:  against no real dump");
	for (size_t i = 0; i < instrument->source_count; i++)
		printf("  %-9s %s\n", i ? "" : "sources:", ESCAPED(instrument->sources[i]));
	printf("  file:     %s\n", instrument->path ? ESCAPED(instrument->path) : "built in");
}

static void print_list(void)
{
	const struct instrument *instrument;

	printf("%-13s %-8s %-8s %s\n", "ID", "CHECKED", "BACKUP", "INSTRUMENT");
	for (size_t i = 0; (instrument = catalog_at(i)); i++)
		printf("%-13s %-8s %-8s %s%s\n", instrument->id, instrument->checked ? "yes" : "no",
		       backup_keys[backup_way(instrument)], ESCAPED(instrument->name),
		       instrument->origin == ORIGIN_USER ? " (your file)" : "");
	puts("\nCHECKED means that the layout of its patches was checked against a real dump.\n"
	     "No request or pause that comes with dinmidi was tried on a real instrument.");
}

static void print_json(const struct instrument *only)
{
	cJSON *json = cJSON_CreateObject(), *list = cJSON_AddArrayToObject(json, "instruments");
	const struct instrument *instrument;

	for (size_t i = 0; (instrument = catalog_at(i)); i++)
		if (!only || instrument == only)
			cJSON_AddItemToArray(list, instrument_json(instrument));
	cli_json_print(json);
}

static int instruments(const struct cli_args *args, struct error *err)
{
	size_t refused = instruments_load();
	const struct instrument *only;

	if (instruments_find(&only, args->count ? args->words[0] : NULL, err))
		return error_result(err);
	if (args->json)
		print_json(only);
	else if (only)
		print_details(only);
	else
		print_list();
	if (refused && !only)
		return error_set(err, ERR_BAD_FILE, "the list lacks %zu instrument%s whose file is bad",
				 refused, refused == 1 ? "" : "s");
	return 0;
}

static const struct cli_example examples[] = {
	{ "List the instruments", "dinmidi instruments" },
	{ "Show what is known of one, and from where", "dinmidi instruments dx7" },
	{}
};

CLI_COMMAND(instruments,
	.name = "instruments",
	.usage = "[INSTRUMENT]",
	.summary = "list the instruments that the librarian knows",
	.description = "Each instrument is a data file. The list says which were checked against a real dump, and whether a backup is requested or has to be started on the panel.\nTo add one, put its file in ~/.config/dinmidi/instruments, or for all users in /etc/dinmidi/instruments. This command reports a bad file with its line.",
	.topic = TOPIC_LIBRARIAN,
	.examples = examples,
	.port = CLI_NO_PORT,
	.max_words = 1,
	.json = true,
	.run = instruments,
);
