// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/shared/instruments.h"

#include <stdio.h>

#include "lib/store/instrument_files.h"
#include "sysex/instrument/catalog.h"
#include "util/nearest.h"

/* The IDs of the files that were refused, each with its NUL. */
static struct bytes refused_ids;
static size_t refused_count;

static void warn_refused(const char *id, const struct error *why)
{
	cli_warn("%s; the file is left out", why->text);
	bytes_append(&refused_ids, id, strlen(id) + 1);
	refused_count++;
}

size_t instruments_load(void)
{
	static bool loaded;

	if (!loaded)
		instrument_files_load(ORIGIN_USER, warn_refused);
	loaded = true;
	return refused_count;
}

static bool was_refused(const char *id)
{
	const char *ids = (const char *)refused_ids.data;

	for (size_t at = 0; at < refused_ids.length; at += strlen(ids + at) + 1)
		if (!strcasecmp(ids + at, id))
			return true;
	return false;
}

static int refuse_unknown(const char *id, struct error *err)
{
	struct nearest nearest = nearest_to(id, strlen(id));

	for (size_t i = 0; catalog_at(i); i++)
		nearest_offer(&nearest, catalog_at(i)->id);
	return error_set(err, ERR_USAGE, "unknown instrument '%s'%s: dinmidi instruments lists them",
			 id, nearest.hint);
}

int instruments_find(const struct instrument **instrument, const char *id, struct error *err)
{
	instruments_load();
	*instrument = id ? catalog_find(id) : NULL;
	if (id && was_refused(*instrument ? (*instrument)->id : id))
		return error_set(err, ERR_BAD_FILE, "the file of the instrument '%s' is bad: mend or remove it",
				 id);
	if (id && !*instrument)
		return refuse_unknown(id, err);
	return 0;
}

struct patch_place patch_place(const struct patch *patch)
{
	struct patch_place place = {};

	if (patch->slot == SLOT_NONE)
		return place;
	if (patch->bank >= 0)
		snprintf(place.text, sizeof(place.text), "bank %d, slot %d", patch->bank + 1,
			 patch->slot + 1);
	else
		snprintf(place.text, sizeof(place.text), "slot %d", patch->slot + 1);
	return place;
}

static void add_index(cJSON *json, const char *key, int index)
{
	if (index < 0)
		cJSON_AddNullToObject(json, key);
	else
		cJSON_AddNumberToObject(json, key, index + 1);
}

cJSON *patch_json(const struct patch *patch)
{
	cJSON *json = cJSON_CreateObject();

	cli_json_text(json, "instrument", patch->instrument->id);
	cli_json_text(json, "kind", patch->kind->id);
	cJSON_AddNumberToObject(json, "number", patch->number);
	cli_json_text(json, "name", patch->kind->name.length ? patch->name : NULL);
	add_index(json, "bank", patch->bank);
	add_index(json, "slot", patch->slot);
	cJSON_AddNumberToObject(json, "message", patch->message);
	cJSON_AddBoolToObject(json, "damaged", patch->damaged);
	return json;
}
