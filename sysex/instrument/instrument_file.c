// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/instrument_file.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "sysex/instrument/file_checks.h"

#define ID_CHARACTERS	"abcdefghijklmnopqrstuvwxyz0123456789-_"
#define ID_MAX		32

#define refuse(err, ...) error_set(err, ERR_BAD_FILE, __VA_ARGS__)

struct reading {
	struct file_section section;
	const char *next;
	int line;
	int section_line;
	int bad_line;
	struct error *err;
};

static bool is_id(const char *word)
{
	return *word && strlen(word) <= ID_MAX && !word[strspn(word, ID_CHARACTERS)];
}

static int check_new(const char *type, const char *id, bool exists, unsigned int count,
		     unsigned int max, struct error *err)
{
	if (!id || !is_id(id))
		return refuse(err, "write [%s ID], with small letters, digits and hyphens for ID", type);
	if (exists)
		return refuse(err, "there is a [%s %s] already", type, id);
	if (count == max)
		return refuse(err, "a file has at most %u of [%s]", max, type);
	return 0;
}

static int open_patch(struct file_section *section, const char *id, struct error *err)
{
	struct instrument *instrument = section->instrument;
	struct patch_kind *kind = &instrument->kinds[instrument->kind_count];

	if (check_new("patch", id, id && instrument_kind(instrument, id), instrument->kind_count,
		      INSTRUMENT_KINDS_MAX, err))
		return error_result(err);
	if (instrument->request_count)
		return refuse(err, "each [patch] must come before the first [request]");
	instrument->kind_count++;
	kind->id = instrument_keep_text(instrument, id);
	*section = (struct file_section){ instrument, SECTION_PATCH, kind };
	return 0;
}

static int open_message(struct file_section *section, const char *id, struct error *err)
{
	struct instrument *instrument = section->instrument;
	struct message_form *form = &instrument->forms[instrument->form_count];

	if (check_new("message", id, id && instrument_form(instrument, id), instrument->form_count,
		      INSTRUMENT_FORMS_MAX, err))
		return error_result(err);
	instrument->form_count++;
	form->id = instrument_keep_text(instrument, id);
	form->instrument = instrument;
	*section = (struct file_section){ instrument, SECTION_MESSAGE, form };
	return 0;
}

static int open_memory(struct file_section *section, const char *id, struct error *err)
{
	struct instrument *instrument = section->instrument;
	struct memory_area *area = &instrument->areas[instrument->area_count];

	if (check_new("memory", id, id && instrument_area(instrument, id), instrument->area_count,
		      INSTRUMENT_AREAS_MAX, err))
		return error_result(err);
	instrument->area_count++;
	area->id = instrument_keep_text(instrument, id);
	*section = (struct file_section){ instrument, SECTION_MEMORY, area };
	return 0;
}

static int open_request(struct file_section *section, const char *scope_word, const char *kind_id,
			struct error *err)
{
	static const char scopes[] = "everything|bank|patch|edit";
	struct instrument *instrument = section->instrument;
	struct instrument_request *request = &instrument->requests[instrument->request_count];
	const struct patch_kind *kind = instrument->kind_count ? instrument->kinds : NULL;
	int scope = scope_word ? choice_index(scopes, scope_word) : -1;

	if (scope < 0 || (scope == SCOPE_EVERYTHING && kind_id))
		return refuse(err, "write [request %s]; all but the first may be followed by a kind of patch",
			      scopes);
	if (kind_id)
		kind = instrument_kind(instrument, kind_id);
	if (!kind && scope != SCOPE_EVERYTHING)
		return refuse(err, "there is no [patch %s] above this line", kind_id ?: "ID");
	if (check_new("request", scope_word, instrument_request(instrument, scope, kind),
		      instrument->request_count, INSTRUMENT_REQUESTS_MAX, err))
		return error_result(err);
	instrument->request_count++;
	request->scope = scope;
	request->kind = kind;
	*section = (struct file_section){ instrument, SECTION_REQUEST, request };
	return 0;
}

/* @heading is a line that starts with its bracket. */
static int open_section(struct file_section *section, char *heading, struct error *err)
{
	struct instrument *instrument = section->instrument;
	char *end = strchr(heading, ']'), *words[4] = {}, *rest;
	size_t count = 0;

	if (!end || !strchr(";#", end[1 + strspn(end + 1, " \t")]))
		return refuse(err, "a section's heading stands alone, between [ and ]");
	*end = '\0';
	for (char *word = strtok_r(heading + 1, " \t", &rest); word && count < ARRAY_SIZE(words);
	     word = strtok_r(NULL, " \t", &rest))
		words[count++] = word;

	if ((count == 1 && !strcmp(words[0], "instrument")) != (section->type == SECTION_NONE))
		return refuse(err, "the file must start with [instrument], and have only one");
	if (section->type == SECTION_NONE)
		*section = (struct file_section){ instrument, SECTION_INSTRUMENT, instrument };
	else if (count == 1 && !strcmp(words[0], "pauses"))
		*section = (struct file_section){ instrument, SECTION_PAUSES, &instrument->pauses };
	else if (count == 2 && !strcmp(words[0], "restore") && !strcmp(words[1], "pauses"))
		*section = (struct file_section){ instrument, SECTION_PAUSES,
						  &instrument->restore_pauses };
	else if (count && count <= 2 && !strcmp(words[0], "patch"))
		return open_patch(section, words[1], err);
	else if (count && count <= 2 && !strcmp(words[0], "message"))
		return open_message(section, words[1], err);
	else if (count && count <= 2 && !strcmp(words[0], "memory"))
		return open_memory(section, words[1], err);
	else if (count && count <= 3 && !strcmp(words[0], "request"))
		return open_request(section, words[1], words[2], err);
	else
		return refuse(err, "unknown section: there are [patch ID], [message ID], [memory ID], [request SCOPE], [pauses] and [restore pauses]");
	return 0;
}

/*
 * Feeds inih with the lines that hold keys. It tells its handler of no heading, so a
 * section with no keys would pass unseen, and it would split a long line in silence.
 */
static char *read_line(char *buffer, int size, void *context)
{
	struct reading *reading = context;
	const char *line = reading->next + strspn(reading->next, " \t");
	size_t length = strcspn(line, "\n");

	if (!*line || reading->bad_line)
		return NULL;
	reading->line++;
	reading->next = line + length + !!line[length];
	if (*line == ';' || *line == '#')
		length = 0;
	if (length >= (size_t)size - 1) {
		error_format(reading->err, ERR_BAD_FILE, "over %d characters long", size - 2);
		reading->bad_line = reading->line;
		return NULL;
	}
	*(char *)mempcpy(buffer, line, length) = '\0';
	if (*buffer != '[')
		return buffer;

	if (section_finish(&reading->section, reading->err))
		reading->bad_line = reading->section_line;
	else if (open_section(&reading->section, buffer, reading->err))
		reading->bad_line = reading->line;
	reading->section_line = reading->line;
	*buffer = '\0';
	return buffer;
}

static int take_key(void *context, const char *heading, const char *key, const char *value)
{
	struct reading *reading = context;
	struct instrument *instrument = reading->section.instrument;

	if (section_take_key(&reading->section, key, value ?: "", reading->err)) {
		reading->bad_line = reading->line;
	} else if (instrument->format > INSTRUMENT_FORMAT) {
		error_format(reading->err, ERR_BAD_FILE,
			     "format %u needs a newer dinmidi: this one reads format %d",
			     instrument->format, INSTRUMENT_FORMAT);
		reading->bad_line = reading->line;
	}
	return 1;
}

static int read_text(struct instrument *instrument, const char *text, struct error *err)
{
	struct reading reading = { { instrument }, .next = text, .err = err };
	int not_a_key = ini_parse_stream(read_line, &reading, take_key, &reading);

	if (not_a_key < 0)
		return error_no_memory(err);
	if (not_a_key)
		return refuse(err, "line %d: expected [SECTION] or KEY = VALUE", not_a_key);
	if (!reading.bad_line && reading.section.type == SECTION_NONE)
		return refuse(err, "line 1: the file must start with [instrument]");
	if (!reading.bad_line && section_finish(&reading.section, err))
		reading.bad_line = reading.section_line;
	if (!reading.bad_line)
		return 0;
	err->code = ERR_BAD_FILE;
	return error_prefix(err, "line %d", reading.bad_line);
}

int instrument_parse(struct instrument **result, const char *id, const char *path,
		     const char *text, struct error *err)
{
	struct instrument *instrument = calloc(1, sizeof(*instrument));
	/* No text that is kept is longer than its line, so none of them ever moves. */
	size_t room = strlen(text) + strlen(id) + strlen(path ?: "") + 3;
	int ret;

	if (!instrument || !bytes_reserve(&instrument->strings, room)) {
		ret = error_no_memory(err);
	} else if (!is_id(id)) {
		ret = refuse(err, "the file's name is the instrument's ID: use at most %d small letters, digits and hyphens",
			     ID_MAX);
	} else {
		instrument->id = instrument_keep_text(instrument, id);
		instrument->path = path ? instrument_keep_text(instrument, path) : NULL;
		instrument->any_device = -1;
		ret = read_text(instrument, text, err);
	}
	if (ret)
		instrument_free(instrument);
	*result = ret ? NULL : instrument;
	return ret;
}
