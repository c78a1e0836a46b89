// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/file_keys.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "util/number.h"

#define WORDS_MAX	(BYTE_LIST_MAX + 1)
#define VALUE_MAX	256
#define SIZE_MAX_BYTES	1000000
#define SLOTS_MAX	128

/* A value, whole and split at its spaces and commas. */
struct value {
	const char *text;
	char *words[WORDS_MAX];
	size_t count;
};

struct key;

struct setting {
	struct file_section *section;
	const struct key *key;
	void *member;
	struct value value;
};

/**
 * struct key - a key of one type of section
 * @name: as it is written
 * @parse: reads its value
 * @offset: of its member in the section's record
 * @flags: KEY_NEEDED and KEY_REPEATS
 * @max: for a number
 * @choices: for a choice, in the order of its enum
 */
struct key {
	const char *name;
	int (*parse)(const struct setting *setting, struct error *err);
	size_t offset;
	unsigned int flags;
	long max;
	const char *choices;
};

#define KEY_NEEDED	0x01
#define KEY_REPEATS	0x02

#define refuse(err, ...) error_set(err, ERR_BAD_FILE, __VA_ARGS__)

const char *instrument_keep_text(struct instrument *instrument, const char *text)
{
	struct bytes *strings = &instrument->strings;
	const char *kept = (const char *)strings->data + strings->length;

	bytes_append(strings, text, strlen(text) + 1);
	return kept;
}

int choice_index(const char *choices, const char *word)
{
	for (int index = 0;; index++) {
		size_t length = strcspn(choices, "|");

		if (length == strlen(word) && !strncasecmp(choices, word, length))
			return index;
		if (!choices[length])
			return -1;
		choices += length + 1;
	}
}

static int read_number(const char *word, long min, long max, unsigned int *number,
		       struct error *err)
{
	long value;

	if (number_parse("the number", word, min, max, &value, err))
		return error_result(err);
	*number = value;
	return 0;
}

static int read_bytes(char *const *words, size_t count, size_t max, uint8_t *bytes,
		      struct error *err)
{
	if (count > max)
		return refuse(err, "it has at most %zu byte%s", max, max == 1 ? "" : "s");
	for (size_t i = 0; i < count; i++) {
		if (strlen(words[i]) != 2 || words[i][0] < '0' || words[i][0] > '7' ||
		    !isxdigit((unsigned char)words[i][1]))
			return refuse(err, "'%s' is not a byte in hex, from 00 to 7F", words[i]);
		bytes[i] = strtoul(words[i], NULL, 16);
	}
	return 0;
}

static int read_address(char *const *words, size_t count, size_t max, unsigned int *address,
			struct error *err)
{
	uint8_t bytes[4];

	if (read_bytes(words, count, max, bytes, err))
		return error_result(err);
	*address = address_read(bytes, count);
	return 0;
}

static int read_choice(const char *choices, const char *word, unsigned int *index,
		       struct error *err)
{
	int found = choice_index(choices, word);

	if (found < 0)
		return refuse(err, "'%s' is not one of %s", word, choices);
	*index = found;
	return 0;
}

static int refuse_unknown(const char *section, const char *id, struct error *err)
{
	return refuse(err, "there is no [%s %s] above this line", section, id);
}

static int parse_text(const struct setting *setting, struct error *err)
{
	*(const char **)setting->member = instrument_keep_text(setting->section->instrument,
							       setting->value.text);
	return 0;
}

static int parse_source(const struct setting *setting, struct error *err)
{
	struct instrument *instrument = setting->section->instrument;

	if (instrument->source_count == INSTRUMENT_SOURCES_MAX)
		return refuse(err, "a file names at most %d sources", INSTRUMENT_SOURCES_MAX);
	instrument->sources[instrument->source_count++] = instrument_keep_text(instrument,
									       setting->value.text);
	return 0;
}

static int parse_number(const struct setting *setting, struct error *err)
{
	return read_number(setting->value.text, 1, setting->key->max, setting->member, err);
}

static int parse_switch(const struct setting *setting, struct error *err)
{
	unsigned int index;

	if (read_choice("no|yes", setting->value.text, &index, err))
		return error_result(err);
	*(bool *)setting->member = index;
	return 0;
}

static int parse_choice(const struct setting *setting, struct error *err)
{
	return read_choice(setting->key->choices, setting->value.text, setting->member, err);
}

static int parse_byte(const struct setting *setting, struct error *err)
{
	return read_address(setting->value.words, setting->value.count, 1, setting->member, err);
}

static int parse_address(const struct setting *setting, struct error *err)
{
	return read_address(setting->value.words, setting->value.count, 4, setting->member, err);
}

static int parse_byte_list(const struct setting *setting, struct error *err)
{
	struct byte_list *list = setting->member;

	list->count = setting->value.count;
	return read_bytes(setting->value.words, list->count, BYTE_LIST_MAX, list->bytes, err);
}

static int parse_extent(const struct setting *setting, struct error *err)
{
	struct extent *extent = setting->member;

	if (setting->value.count != 2)
		return refuse(err, "write an offset and a length, as in 145 10");
	return read_number(setting->value.words[0], 0, SIZE_MAX_BYTES, &extent->at, err) ?:
	       read_number(setting->value.words[1], 1, setting->key->max, &extent->length, err);
}

static int parse_template(const struct setting *setting, struct error *err)
{
	const char *fault = template_parse(setting->member, setting->value.text);

	return fault ? refuse(err, "%s", fault) : 0;
}

static int parse_send(const struct setting *setting, struct error *err)
{
	struct instrument_request *request = setting->section->record;
	struct setting next = *setting;

	if (request->send_count == REQUEST_SENDS_MAX)
		return refuse(err, "a request sends at most %d messages", REQUEST_SENDS_MAX);
	next.member = &request->sends[request->send_count++];
	return parse_template(&next, err);
}

static int parse_part(const struct setting *setting, struct error *err)
{
	struct patch_kind *kind = setting->section->record;
	const struct value *value = &setting->value;
	struct extent *part = &kind->parts[kind->part_count];

	if (kind->part_count == KIND_PARTS_MAX)
		return refuse(err, "a patch has at most %d parts", KIND_PARTS_MAX);
	if (value->count < 2)
		return refuse(err, "write an address in hex and a length in decimal, as in 10 00, 129");
	kind->part_count++;
	return read_address(value->words, value->count - 1, 4, &part->at, err) ?:
	       read_number(value->words[value->count - 1], 1, SIZE_MAX_BYTES, &part->length, err);
}

static int parse_kind(const struct setting *setting, struct error *err)
{
	const struct patch_kind **kind = setting->member;

	*kind = instrument_kind(setting->section->instrument, setting->value.text);
	return *kind ? 0 : refuse_unknown("patch", setting->value.text, err);
}

static int parse_area(const struct setting *setting, struct error *err)
{
	const struct memory_area **area = setting->member;

	*area = instrument_area(setting->section->instrument, setting->value.text);
	return *area ? 0 : refuse_unknown("memory", setting->value.text, err);
}

static int parse_form(const struct setting *setting, struct error *err)
{
	const struct message_form **form = setting->member;

	*form = instrument_form(setting->section->instrument, setting->value.text);
	return *form ? 0 : refuse_unknown("message", setting->value.text, err);
}

static int parse_forms(const struct setting *setting, struct error *err)
{
	for (size_t i = 0; i < setting->value.count; i++) {
		const char *id = setting->value.words[i];
		const struct message_form *form = instrument_form(setting->section->instrument, id);

		if (!form)
			return refuse_unknown("message", id, err);
		*(uint32_t *)setting->member |= form_bit(form);
	}
	return 0;
}

static int parse_holds(const struct setting *setting, struct error *err)
{
	struct message_form *form = setting->section->record;
	struct patch_run *run = &form->holds[form->hold_count];
	const struct value *value = &setting->value;

	if (form->hold_count == FORM_HOLDS_MAX)
		return refuse(err, "a message holds at most %d kinds of patch", FORM_HOLDS_MAX);
	if (value->count > 3)
		return refuse(err, "write a kind of patch, how many, and the offset of the first");
	*run = (struct patch_run){ instrument_kind(form->instrument, value->words[0]), 1, 0 };
	if (!run->kind)
		return refuse_unknown("patch", value->words[0], err);
	form->hold_count++;
	if (value->count > 1 && read_number(value->words[1], 1, SLOTS_MAX, &run->count, err))
		return error_result(err);
	return value->count > 2 ? read_number(value->words[2], 0, SIZE_MAX_BYTES, &run->at, err) : 0;
}

#define INSTRUMENT(member)	offsetof(struct instrument, member)
#define KIND(member)		offsetof(struct patch_kind, member)
#define FORM(member)		offsetof(struct message_form, member)
#define AREA(member)		offsetof(struct memory_area, member)
#define REQUEST(member)		offsetof(struct instrument_request, member)

static const struct key instrument_keys[] = {
	{ "format", parse_number, INSTRUMENT(format), KEY_NEEDED, SIZE_MAX_BYTES },
	{ "name", parse_text, INSTRUMENT(name), KEY_NEEDED },
	{ "also", parse_text, INSTRUMENT(also) },
	{ "source", parse_source, 0, KEY_REPEATS },
	{ "checked", parse_text, INSTRUMENT(checked) },
	{ "second-choice", parse_switch, INSTRUMENT(second_choice) },
	{ "device", parse_byte, INSTRUMENT(device) },
	{ "any-device", parse_byte, INSTRUMENT(any_device) },
	{ "search", parse_template, INSTRUMENT(search) },
	{ "handshake", parse_choice, INSTRUMENT(handshake),
	  .choices = "none|roland|roland-old|casio" },
	{}
};

static const struct key patch_keys[] = {
	{ "size", parse_number, KIND(size), 0, SIZE_MAX_BYTES },
	{ "part", parse_part, 0, KEY_REPEATS },
	{ "name", parse_extent, KIND(name), 0, KIND_NAME_MAX },
	{ "alphabet", parse_text, KIND(alphabet) },
	{ "name-ends-at-zero", parse_switch, KIND(name_ends_at_zero) },
	{ "name-is-lost", parse_switch, KIND(name_is_lost) },
	{ "slots", parse_number, KIND(slots), KEY_NEEDED, SLOTS_MAX },
	{ "first-slot", parse_byte, KIND(first_slot) },
	{ "banks", parse_byte_list, KIND(banks) },
	{ "other-banks", parse_byte_list, KIND(other_banks) },
	{}
};

static const struct key message_keys[] = {
	{ "starts", parse_template, FORM(head), KEY_NEEDED },
	{ "length", parse_number, FORM(length), 0, SIZE_MAX_BYTES },
	{ "means", parse_choice, FORM(meaning), .choices = "data|store|done|error" },
	{ "text", parse_text, FORM(text) },
	{ "packing", parse_choice, FORM(packing),
	  .choices = "plain|nibbles|nibbles-high-first|7-in-8|packets" },
	{ "checksum", parse_choice, FORM(checksum),
	  .choices = "none|zero-sum|sum|sum-or-7f|sum-of-nibble-pairs|each-patch-a5|each-packet|k5000" },
	{ "checksum-from", parse_number, FORM(checksum_from), 0, TEMPLATE_MAX },
	{ "checksum-doubtful", parse_switch, FORM(checksum_doubtful) },
	{ "checksum-at-any-length", parse_switch, FORM(checksum_at_any_length) },
	{ "address-bytes", parse_number, FORM(address_bytes), 0, 4 },
	{ "holds", parse_holds, 0, KEY_REPEATS },
	{ "layout", parse_choice, FORM(layout),
	  .choices = "same|dx7-bank|four-operator-bank|alpha-juno-bank|k5000|k5000-bank" },
	{ "part", parse_extent, FORM(part), 0, SIZE_MAX_BYTES },
	{ "leads", parse_switch, FORM(leads) },
	{ "only-sent", parse_switch, FORM(only_sent) },
	{ "confirmed", parse_switch, FORM(confirmed) },
	{ "bare", parse_switch, FORM(bare) },
	{ "unended", parse_switch, FORM(unended) },
	{}
};

static const struct key memory_keys[] = {
	{ "holds", parse_kind, AREA(kind), KEY_NEEDED },
	{ "address", parse_address, AREA(address), KEY_NEEDED },
	{ "step", parse_address, AREA(step) },
	{ "edit-buffers", parse_number, AREA(edit_buffers), 0, SLOTS_MAX },
	{ "padded", parse_switch, AREA(padded) },
	{ "message-bytes", parse_number, AREA(message_bytes), 0, SIZE_MAX_BYTES },
	{}
};

static const struct key request_keys[] = {
	{ "send", parse_send, 0, KEY_REPEATS },
	{ "panel", parse_text, REQUEST(panel) },
	{ "note", parse_text, REQUEST(note) },
	{ "answers", parse_forms, REQUEST(answers), KEY_NEEDED },
	{ "extras", parse_forms, REQUEST(extras) },
	{ "last", parse_form, REQUEST(last) },
	{ "messages", parse_number, REQUEST(messages), 0, SIZE_MAX_BYTES },
	{ "bytes", parse_number, REQUEST(bytes), 0, SIZE_MAX_BYTES },
	{ "every", parse_number, REQUEST(every), 0, SLOTS_MAX },
	{ "memory", parse_area, REQUEST(area) },
	{ "may-be-empty", parse_switch, REQUEST(may_be_empty) },
	{ "by-handshake", parse_switch, REQUEST(by_handshake) },
	{}
};

static const struct key no_keys[] = { {} };

static const struct key *const keys[] = {
	[SECTION_NONE] = no_keys,
	[SECTION_INSTRUMENT] = instrument_keys,
	[SECTION_PATCH] = patch_keys,
	[SECTION_MESSAGE] = message_keys,
	[SECTION_MEMORY] = memory_keys,
	[SECTION_REQUEST] = request_keys,
	[SECTION_PAUSES] = no_keys,
};

static int take_pause(struct instrument_pauses *pauses, const char *key, const char *value,
		      struct error *err)
{
	const char *fault;

	if (pauses->count == INSTRUMENT_PAUSES_MAX)
		return refuse(err, "a section has at most %d pauses", INSTRUMENT_PAUSES_MAX);
	fault = pause_rule_parse(&pauses->rules[pauses->count++], key, value);
	return fault ? refuse(err, "%s", fault) : 0;
}

static int take_value(struct setting *setting, const char *text, struct error *err)
{
	char whole[VALUE_MAX], split[VALUE_MAX], *rest;
	struct value *value = &setting->value;
	size_t length = strlen(text);

	/* Quotes keep a space at either end, as an alphabet may need. */
	if (length >= 2 && text[0] == '"' && text[length - 1] == '"') {
		text++;
		length -= 2;
	}
	if (length >= VALUE_MAX)
		return refuse(err, "it is too long");
	*(char *)mempcpy(whole, text, length) = '\0';
	memcpy(split, whole, length + 1);

	value->text = whole;
	for (char *word = strtok_r(split, " \t,", &rest); word && value->count < WORDS_MAX;
	     word = strtok_r(NULL, " \t,", &rest))
		value->words[value->count++] = word;
	return value->count ? setting->key->parse(setting, err) : refuse(err, "it has no value");
}

int section_take_key(struct file_section *section, const char *name, const char *value,
		     struct error *err)
{
	const struct key *key = keys[section->type];
	struct setting setting = { section };
	uint32_t bit = 1;

	if (section->type == SECTION_NONE)
		return refuse(err, "the file must start with [instrument]");
	if (section->type == SECTION_PAUSES)
		return take_pause(section->record, name, value, err);

	for (; key->name && strcasecmp(key->name, name); key++)
		bit <<= 1;
	if (!key->name) {
		error_format(err, ERR_BAD_FILE, "unknown key '%s': this section takes", name);
		for (key = keys[section->type]; key->name; key++)
			error_append(err, " %s%s", key->name, key[1].name ? "," : "");
		return error_result(err);
	}
	if (section->seen & bit && !(key->flags & KEY_REPEATS))
		return refuse(err, "%s is given twice", key->name);
	section->seen |= bit;

	setting.key = key;
	setting.member = (char *)section->record + key->offset;
	return take_value(&setting, value, err) ? error_prefix(err, "%s", key->name) : 0;
}

int section_check_needed(const struct file_section *section, struct error *err)
{
	uint32_t bit = 1;

	for (const struct key *key = keys[section->type]; key->name; key++, bit <<= 1)
		if (key->flags & KEY_NEEDED && !(section->seen & bit))
			return refuse(err, "this section needs the key %s", key->name);
	return 0;
}
