// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <grp.h>
#include <ini.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/store/config.h"
#include "util/escape.h"
#include "util/file.h"
#include "util/nearest.h"

/* More than inih gives in a line. */
#define TEXT_SIZE 256

#define DEFAULTS {			\
	.group = "audio",		\
	.attach_by_name = true,		\
	.restore_connections = true,	\
	.restore_controls = true,	\
	.wait_for_programs = "no",	\
}

struct config config = DEFAULTS;

struct reading {
	struct config config;
	const char *next, *end;
	int line;
	int bad_line;
	struct error *err;
};

static bool is_quote(char character)
{
	return character == '"' || character == '\'';
}

/* Does not count a comment, which starts a line or follows a space, outside quotes. */
static size_t content_length(const char *line, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		const char *closing;

		if ((line[i] == '#' || line[i] == ';') && (!i || isblank((unsigned char)line[i - 1])))
			return i;
		if (!is_quote(line[i]) || (i && !strchr(" \t=,", line[i - 1])))
			continue;
		closing = memchr(line + i + 1, line[i], length - i - 1);
		if (closing)
			i = closing - line;
	}
	return length;
}

/* Takes off the blanks around @text, and then one pair of quotes around all of it. */
static char *unquote(char *text)
{
	size_t length;

	text += strspn(text, " \t");
	length = strlen(text);
	while (length && isblank((unsigned char)text[length - 1]))
		text[--length] = '\0';
	if (!is_quote(*text) || strchr(text + 1, *text) != text + length - 1)
		return text;
	text[length - 1] = '\0';
	return text + 1;
}

/*
 * Feeds inih, which alone would not tell its handler the line, would split a
 * long one in silence, and would join an indented one to the one before.
 */
static char *read_line(char *buffer, int size, void *context)
{
	struct reading *reading = context;
	const char *line = reading->next, *newline;
	size_t length;

	if (line == reading->end || reading->bad_line)
		return NULL;
	reading->line++;
	line += strspn(line, " \t");
	newline = memchr(line, '\n', reading->end - line);
	reading->next = newline ? newline + 1 : reading->end;
	length = content_length(line, (newline ? newline : reading->end) - line);
	if (memchr(line, '\0', length)) {
		error_format(reading->err, ERR_BAD_FILE, "this is not text: save the file as UTF-8");
	} else if (length >= (size_t)size - 1) {
		error_format(reading->err, ERR_BAD_FILE, "over %d characters long", size - 2);
	} else {
		memcpy(buffer, line, length);
		buffer[length] = '\0';
		return buffer;
	}
	reading->bad_line = reading->line;
	return NULL;
}

/* Gives 1 for yes, 0 for no, and -1 for any other word. */
static int switch_value(const char *word)
{
	static const char *const words[] = { "no", "yes", "off", "on", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcasecmp(word, words[i]))
			return i % 2;
	return -1;
}

static const char *switch_word(bool on)
{
	return on ? "yes" : "no";
}

/* A key of [daemon]. One that has no @parse is a switch, and any other is a text. */
struct daemon_key {
	const char *name;
	size_t offset;
	int (*parse)(struct config *made, char *value, struct error *err);
};

/* Groups can differ in case alone, so the spelling stands if there is such a group. */
static int parse_group(struct config *made, char *value, struct error *err)
{
	if (!*value || strlen(value) >= sizeof(made->group))
		return error_set(err, ERR_BAD_FILE, "a group's name has 1 to %zu characters",
				 sizeof(made->group) - 1);
	strcpy(made->group, value);
	for (char *letter = value; *letter; letter++)
		*letter = tolower((unsigned char)*letter);
	if (strcmp(made->group, value) && !getgrnam(made->group) && getgrnam(value))
		strcpy(made->group, value);
	return 0;
}

static int parse_programs(struct config *made, char *value, struct error *err)
{
	char *list = made->wait_for_programs;

	if (switch_value(value) >= 0) {
		strcpy(list, switch_word(switch_value(value)));
		return 0;
	}
	for (size_t used = 0; value; used = strlen(list)) {
		const char *name = unquote(strsep(&value, ","));

		if (!*name || is_quote(*name))
			return error_set(err, ERR_BAD_FILE,
					 "wait_for_programs is yes, no, or names with commas between them, such as: FLUID Synth, Pianoteq");
		snprintf(list + used, sizeof(made->wait_for_programs) - used, "%s%s", used ? "," : "",
			 name);
	}
	return 0;
}

#define KEY(name, parse) { #name, offsetof(struct config, name), parse }

static const struct daemon_key daemon_keys[] = {
	KEY(group, parse_group),
	KEY(attach_by_name, NULL),
	KEY(restore_connections, NULL),
	KEY(restore_controls, NULL),
	KEY(wait_for_programs, parse_programs),
};

#define for_each_key(key) \
	for (const struct daemon_key *key = daemon_keys; key < daemon_keys + ARRAY_SIZE(daemon_keys); key++)

static int set_daemon(struct config *made, const char *name, char *value, struct error *err)
{
	struct nearest nearest = nearest_to(name, strlen(name));

	for_each_key(key) {
		nearest_offer(&nearest, key->name);
		if (strcasecmp(name, key->name))
			continue;
		if (key->parse)
			return key->parse(made, value, err);
		if (switch_value(value) < 0)
			return error_set(err, ERR_BAD_FILE, "%s is yes or no, not '%s'", name, value);
		*(bool *)((char *)made + key->offset) = switch_value(value);
		return 0;
	}
	error_format(err, ERR_BAD_FILE, "[daemon] has no '%s'%s: it has", name, nearest.hint);
	for_each_key(key)
		error_append(err, "%s %s", key == daemon_keys ? "" : ",", key->name);
	return ERR_BAD_FILE;
}

static int set(struct config *made, const char *section, const char *key, char *value,
	       struct error *err)
{
	const char *reason;

	if (!strcasecmp(section, "daemon"))
		return set_daemon(made, key, value, err);
	if (strcasecmp(section, "pauses"))
		return error_set(err, ERR_BAD_FILE,
				 "'%s' stands under [%s], and belongs under [daemon] or [pauses]", key,
				 section);
	reason = pause_table_add(&made->pauses, key, value);
	return reason ? error_set(err, ERR_BAD_FILE, "%s: %s", key, reason) : 0;
}

static int take_setting(void *context, const char *section, const char *key, const char *value)
{
	char own_key[TEXT_SIZE], own_value[TEXT_SIZE];
	struct reading *reading = context;

	snprintf(own_key, sizeof(own_key), "%s", key);
	snprintf(own_value, sizeof(own_value), "%s", value);
	if (set(&reading->config, section, unquote(own_key), unquote(own_value), reading->err))
		reading->bad_line = reading->line;
	return !reading->bad_line;
}

static int parse(const char *path, const char *text, size_t length, struct error *err)
{
	struct reading reading = { DEFAULTS, .next = text, .end = text + length, .err = err };
	int line;

	if (!strncmp(text, "\xef\xbb\xbf", 3))
		reading.next += 3;
	line = ini_parse_stream(read_line, &reading, take_setting, &reading);
	if (line < 0)
		return error_no_memory(err);
	if (line && line != reading.bad_line)
		return error_set(err, ERR_BAD_FILE, "%s: line %d: expected [SECTION] or KEY = VALUE",
				 path, line);
	if (reading.bad_line)
		return error_prefix(err, "%s: line %d", path, reading.bad_line);
	config = reading.config;
	return 0;
}

int config_load(struct error *err)
{
	const char *path = getenv("DINMIDI_CONFIG");
	size_t length;
	uint8_t *text;
	int ret;

	if (!path || !*path) {
		path = CONFIG_PATH;
		if (access(path, F_OK) && errno == ENOENT)
			return parse(path, "", 0, err);
	}
	if (file_read(path, CONFIG_MAX_BYTES, &text, &length, err))
		return err->code;
	ret = parse(path, (const char *)text, length, err);
	free(text);
	return ret;
}

static void print_rule(FILE *file, const struct pause_rule *rule)
{
	const struct pattern *pattern = &rule->pattern;

	for (size_t i = 0; i < pattern->length; i++) {
		for (int shift = 4; shift >= 0; shift -= 4)
			if (pattern->mask[i] >> shift & 0x0f)
				fprintf(file, "%X", pattern->bytes[i] >> shift & 0x0f);
			else
				fputc('x', file);
		fputc(' ', file);
	}
	fprintf(file, "= %u", rule->pause.gap_ms);
	if (rule->pause.chunk_bytes || rule->pause.chunk_gap_ms)
		fprintf(file, " %u %u", rule->pause.chunk_bytes, rule->pause.chunk_gap_ms);
	fputc('\n', file);
}

void config_print(FILE *file)
{
	fputs("[daemon]\n", file);
	for_each_key(key) {
		const char *member = (const char *)&config + key->offset;
		const char *text = key->parse ? member : switch_word(*(const bool *)member);
		const char *quote = strchr(text, '#') ? "\"" : "";

		fprintf(file, "%s = %s%s%s\n", key->name, quote, ESCAPED(text), quote);
	}
	fputs("\n[pauses]\n", file);
	for (size_t i = 0; i < config.pauses.count; i++)
		print_rule(file, &config.pauses.rules[i]);
}

bool config_waits_for(const char *program)
{
	char list[sizeof(config.wait_for_programs)], *rest = list;

	if (switch_value(config.wait_for_programs) >= 0)
		return switch_value(config.wait_for_programs);
	strcpy(list, config.wait_for_programs);
	while (rest)
		if (!strcasecmp(strsep(&rest, ","), program))
			return true;
	return false;
}
