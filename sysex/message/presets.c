// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>
#include <strings.h>

#include "sysex/file/hex.h"
#include "sysex/message/describe.h"
#include "sysex/message/message.h"
#include "sysex/message/presets.h"
#include "util/number.h"
#include "util/text.h"

#define BLANKS " \t"

struct link_preset preset_empty(unsigned int slot)
{
	struct link_preset preset = { .slot = slot };

	memset(preset.label, ' ', sizeof(preset.label));
	return preset;
}

int preset_parse_slot(struct link_preset *preset, const char *number, struct error *err)
{
	long slot;

	if (number_parse("slot", number, 1, PRESET_SLOTS, &slot, err))
		return error_result(err);
	*preset = preset_empty(slot - 1);
	return 0;
}

int preset_parse_label(struct link_preset *preset, const char *label, struct error *err)
{
	size_t length = strlen(label);

	for (const char *at = label; *at; at++) {
		int size = 1;

		if (preset_label_can_show(*at))
			continue;
		/* The rest of a character of UTF-8. */
		while ((at[size] & 0xc0) == 0x80)
			size++;
		return error_set(err, ERR_USAGE,
				 "the display cannot show the label's '%.*s': it has ASCII, less \\ and ~",
				 size, at);
	}
	while (length && label[length - 1] == ' ')
		length--;
	if (length > PRESET_LABEL_MAX)
		return error_set(err, ERR_LIMIT,
				 "the label is too long: it has %zu characters, and the display shows %d",
				 length, PRESET_LABEL_MAX);
	memset(preset->label, ' ', sizeof(preset->label));
	memcpy(preset->label, label, length);
	return 0;
}

/* Valid hex is stored as it stands: with its running status spelled out, it might not fit. */
static bool read_plain_hex(struct bytes *bytes, const char *text)
{
	while (*(text += strspn(text, BLANKS))) {
		size_t length = strcspn(text, BLANKS);

		if (!hex_read_word(bytes, text, length))
			return false;
		text += length;
	}
	return bytes->length <= PRESET_MESSAGE_MAX &&
	       preset_message_is_valid(bytes->data, bytes->length);
}

int preset_parse_message(struct link_preset *preset, const char *text, struct error *err)
{
	char error[MESSAGE_ERROR_MAX];
	struct bytes bytes = {};
	int ret = 0;

	if (!read_plain_hex(&bytes, text)) {
		bytes.length = 0;
		if (!message_from_text(&bytes, text, error))
			ret = error_set(err, ERR_USAGE, "%s", error);
	}
	if (!ret && bytes.length > PRESET_MESSAGE_MAX)
		ret = error_set(err, ERR_LIMIT,
				"the message is too long: it has %zu bytes, and a slot holds %d",
				bytes.length, PRESET_MESSAGE_MAX);
	if (!ret) {
		preset->length = bytes.length;
		memcpy(preset->message, bytes.data, bytes.length);
	}
	bytes_free(&bytes);
	return ret;
}

int preset_parse_thru(bool *thru, const char *word, struct error *err)
{
	*thru = !strcasecmp(word, "on");
	if (*thru || !strcasecmp(word, "off"))
		return 0;
	return error_set(err, ERR_USAGE, "thru is on or off, not '%s'",
			 hex_quote(word, strlen(word)).text);
}

bool preset_is_valid(const struct link_preset *preset)
{
	if (!preset->length)
		return true;
	for (int i = 0; i < PRESET_LABEL_MAX; i++)
		if (!preset_label_can_show(preset->label[i]))
			return false;
	return preset_message_is_valid(preset->message, preset->length);
}

bool preset_equals(const struct link_preset *a, const struct link_preset *b)
{
	return a->slot == b->slot && a->length == b->length &&
	       (!a->length || (!memcmp(a->label, b->label, sizeof(a->label)) &&
			       !memcmp(a->message, b->message, a->length)));
}

void preset_label(const struct link_preset *preset, char label[PRESET_LABEL_MAX + 1])
{
	size_t length = PRESET_LABEL_MAX;

	while (length && preset->label[length - 1] == ' ')
		length--;
	memcpy(label, preset->label, length);
	label[length] = 0;
}

void preset_describe(struct bytes *text, const struct link_preset *preset)
{
	struct description description = {};
	struct midi_parser parser = {};
	uint8_t sysex[PRESET_MESSAGE_MAX];
	const char *separator = "";
	size_t sysex_length = 0;

	for (int i = 0; i < preset->length; i++) {
		struct midi_message parsed[MIDI_PARSE_MAX];

		if (!midi_parse(&parser, preset->message[i], parsed))
			continue;
		if (midi_is_sysex_part(parsed->bytes[0])) {
			sysex[sysex_length++] = parsed->bytes[0];
			if (parser.in_sysex)
				continue;
			describe_message(&description, sysex, sysex_length);
			sysex_length = 0;
		} else {
			describe_message(&description, parsed->bytes, parsed->length);
		}
		bytes_printf(text, "%s%s", separator, bytes_text(&description.text));
		separator = "; ";
	}
	bytes_free(&description.text);
}

static void write_slot(struct bytes *text, const struct link_preset *preset)
{
	char label[PRESET_LABEL_MAX + 1];

	preset_label(preset, label);
	bytes_printf(text, "%-2d \"", preset->slot + 1);
	for (const char *at = label; *at; at++)
		bytes_printf(text, "%s%c", *at == '"' ? "\\" : "", *at);
	bytes_printf(text, "\"%*s", (int)(PRESET_LABEL_MAX + 1 - strlen(label)), "");
	hex_write(text, preset->message, preset->length);
	bytes_add(text, '\n');
}

void presets_write(struct bytes *text, const struct presets *presets)
{
	bytes_printf(text, "dinmidi presets %d\n", PRESETS_VERSION);
	bytes_printf(text, "thru %s\n", presets->thru ? "on" : "off");
	bytes_printf(text, "# A slot, its label, and its message in hex or by name. Other slots are empty.\n");
	for (int i = 0; i < PRESET_SLOTS; i++)
		if (presets->slots[i].length)
			write_slot(text, &presets->slots[i]);
	bytes_printf(text, "end\n");
}

struct reader {
	struct presets *presets;
	size_t line;
	char *rest;				/* of that line */
	bool begun, ended;
	size_t thru_line, slot_lines[PRESET_SLOTS];	/* where each was given, or 0 */
};

/* Returns "" at the line's end, and at a comment. */
static char *take_word(struct reader *reader)
{
	char *word = reader->rest + strspn(reader->rest, BLANKS);

	if (*word == '#')
		*word = 0;
	reader->rest = word + strcspn(word, BLANKS);
	if (*reader->rest)
		*reader->rest++ = 0;
	return word;
}

static int take_nothing(struct reader *reader, struct error *err)
{
	const char *word = take_word(reader);

	return *word ? error_set(err, ERR_BAD_FILE, "'%s' is a word too many",
				 hex_quote(word, strlen(word)).text) : 0;
}

static int take_label(struct reader *reader, struct link_preset *preset, struct error *err)
{
	char *label = reader->rest + strspn(reader->rest, BLANKS), *to = label, *from = label;

	if (*from++ != '"')
		return error_set(err, ERR_BAD_FILE,
				 "a label in straight quotes must follow the slot, as in 1 \"Reset\" gm-on");
	for (; *from != '"'; *to++ = *from++) {
		if (!*from)
			return error_set(err, ERR_BAD_FILE, "the label has no closing quote");
		from += from[0] == '\\' && from[1] == '"';
	}
	*to = 0;
	reader->rest = from + 1;
	return preset_parse_label(preset, label, err);
}

/* A # inside a word is a sharp, and one in quotes is text. */
static char *without_comment(char *text)
{
	bool quoted = false;

	for (char *at = text; *at; at++) {
		quoted ^= *at == '"';
		if (*at == '#' && !quoted && (at == text || strchr(BLANKS, at[-1]))) {
			*at = 0;
			break;
		}
	}
	return text;
}

static int given_once(struct reader *reader, size_t *line, const char *what, struct error *err)
{
	if (*line)
		return error_set(err, ERR_BAD_FILE, "line %zu has %s already: remove one of the two",
				 *line, what);
	*line = reader->line;
	return 0;
}

static int read_slot(struct reader *reader, const char *number, struct error *err)
{
	struct link_preset preset;

	if (preset_parse_slot(&preset, number, err) ||
	    given_once(reader, &reader->slot_lines[preset.slot], "that slot", err) ||
	    take_label(reader, &preset, err) ||
	    preset_parse_message(&preset, without_comment(reader->rest), err))
		return error_result(err);
	reader->presets->slots[preset.slot] = preset;
	return 0;
}

static int read_heading(struct reader *reader, const char *word, struct error *err)
{
	long version;

	if (strcasecmp(word, "dinmidi") || strcasecmp(take_word(reader), "presets"))
		return error_set(err, ERR_BAD_FILE,
				 "not a backup of presets, which begins with 'dinmidi presets %d'",
				 PRESETS_VERSION);
	if (number_parse("the version", take_word(reader), 1, INT32_MAX, &version, err))
		return error_result(err);
	if (version > PRESETS_VERSION)
		return error_set(err, ERR_BAD_FILE,
				 "the file has version %ld, and this dinmidi reads %d: use a newer one",
				 version, PRESETS_VERSION);
	reader->begun = true;
	return take_nothing(reader, err);
}

static int read_line(struct reader *reader, struct error *err)
{
	const char *word = take_word(reader);

	if (!*word)
		return 0;
	if (!reader->begun)
		return read_heading(reader, word, err);
	if (reader->ended)
		return error_set(err, ERR_BAD_FILE, "this stands after 'end': move it above");
	if (*word >= '0' && *word <= '9')
		return read_slot(reader, word, err);

	if (!strcasecmp(word, "end"))
		reader->ended = true;
	else if (strcasecmp(word, "thru"))
		return error_set(err, ERR_BAD_FILE,
				 "'%s' is not a slot's number, 'thru' or 'end'; a comment begins with #",
				 hex_quote(word, strlen(word)).text);
	else if (given_once(reader, &reader->thru_line, "thru", err) ||
		 preset_parse_thru(&reader->presets->thru, take_word(reader), err))
		return error_result(err);
	return take_nothing(reader, err);
}

static int read_text(struct presets *presets, char *text, struct error *err)
{
	struct reader reader = { .presets = presets };

	while ((reader.rest = strsep(&text, "\n"))) {
		reader.line++;
		if (read_line(&reader, err)) {
			err->code = ERR_BAD_FILE;
			return error_prefix(err, "line %zu", reader.line);
		}
	}
	if (!reader.begun)
		return error_set(err, ERR_BAD_FILE, "not a backup of presets: it is empty");
	/* Else the slots that a cut took away would be cleared. */
	if (!reader.ended)
		return error_set(err, ERR_BAD_FILE,
				 "the last line, 'end', is missing: the file may be cut short");
	return 0;
}

int presets_read(struct presets *presets, const uint8_t *file, size_t length, struct error *err)
{
	struct bytes text = {};
	int ret;

	presets->thru = false;
	for (int i = 0; i < PRESET_SLOTS; i++)
		presets->slots[i] = preset_empty(i);
	if (!text_decode(&text, file, length))
		ret = error_set(err, ERR_BAD_FILE, "not a backup of presets: it is not plain text");
	else if (!bytes_add(&text, 0))
		ret = error_no_memory(err);
	else
		ret = read_text(presets, (char *)text.data, err);
	bytes_free(&text);
	return ret;
}
