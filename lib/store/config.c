// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/store/config.h"
#include "util/file.h"

#define CONFIG_PATH "/etc/dinmidi/dinmidi.conf"

#define DEFAULTS {			\
	.group = "audio",		\
	.attach_by_name = true,		\
	.restore_connections = true,	\
	.restore_controls = true,	\
}

struct config config = DEFAULTS;

struct reading {
	struct config config;
	const char *next, *end;
	int line;
	int bad_line;
	struct error *err;
};

/* Does not count a comment, which starts a line or follows a space. */
static size_t content_length(const char *line, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if ((line[i] == '#' || line[i] == ';') &&
		    (!i || line[i - 1] == ' ' || line[i - 1] == '\t'))
			return i;
	return length;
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

static int parse_switch(const char *key, const char *value, bool *on, struct error *err)
{
	static const char *const words[] = { "no", "yes", "off", "on", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcasecmp(value, words[i])) {
			*on = i % 2;
			return 0;
		}
	}
	return error_set(err, ERR_BAD_FILE, "%s is yes or no, not '%s'", key, value);
}

static int set_daemon(struct config *made, const char *key, const char *value, struct error *err)
{
	if (!strcmp(key, "attach_by_name"))
		return parse_switch(key, value, &made->attach_by_name, err);
	if (!strcmp(key, "restore_connections"))
		return parse_switch(key, value, &made->restore_connections, err);
	if (!strcmp(key, "restore_controls"))
		return parse_switch(key, value, &made->restore_controls, err);
	if (strcmp(key, "group"))
		return error_set(err, ERR_BAD_FILE, "[daemon] has no '%s': it has group, %s", key,
				 "attach_by_name, restore_connections and restore_controls");
	if (!*value || strlen(value) >= sizeof(made->group))
		return error_set(err, ERR_BAD_FILE, "a group's name has 1 to %zu characters",
				 sizeof(made->group) - 1);
	snprintf(made->group, sizeof(made->group), "%s", value);
	return 0;
}

static int set(struct config *made, const char *section, const char *key, const char *value,
	       struct error *err)
{
	const char *reason;

	if (!strcmp(section, "daemon"))
		return set_daemon(made, key, value, err);
	if (strcmp(section, "pauses"))
		return error_set(err, ERR_BAD_FILE,
				 "'%s' stands under [%s], and belongs under [daemon] or [pauses]", key,
				 section);
	reason = pause_table_add(&made->pauses, key, value);
	return reason ? error_set(err, ERR_BAD_FILE, "%s: %s", key, reason) : 0;
}

static int take_setting(void *context, const char *section, const char *key, const char *value)
{
	struct reading *reading = context;

	if (set(&reading->config, section, key, value, reading->err))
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
