// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/store/keys.h"
#include "util/nearest.h"
#include "util/number.h"

/* No steady delay is this short, so a larger number with no unit can only be in microseconds. */
#define STEADY_DELAY_US_LEAST 500

const struct key keys[KEYS] = {
	[KEY_NAME] = { "name", "the card's name, as in hw:NAME", .type = KEY_TYPE_NAME,
		       .of_card = true },
	[KEY_STAY] = { "stay", "the card stays while its interface is unplugged", .of_card = true },
	[KEY_SUBDEVICES] = { "subdevices", "how many programs can share a raw device each way",
			     .type = KEY_TYPE_NUMBER, .max = DINMIDI_SUBDEVICES_MAX, .of_card = true },
	[KEY_PORT_NAME] = { "port-name", "the port's name, which programs show and -p takes",
			    .type = KEY_TYPE_PORT_NAME },
	[KEY_SEND_SENSING] = { "send-sensing", "send active sensing when MIDI OUT is idle",
			       DINMIDI_CTL_SEND_SENSING },
	[KEY_PASS_SENSING] = { "pass-sensing", "give programs the active sensing that comes",
			       DINMIDI_CTL_PASS_SENSING },
	[KEY_WATCH_SENSING] = { "watch-sensing", "end a sender's notes when its active sensing stops",
				DINMIDI_CTL_WATCH_SENSING },
	[KEY_RUNNING_STATUS] = { "running-status", "leave out repeated status bytes on MIDI OUT",
				 DINMIDI_CTL_RUNNING_STATUS },
	[KEY_SOFT_THRU] = { "soft-thru", "merge MIDI IN into MIDI OUT", DINMIDI_CTL_SOFT_THRU },
	[KEY_END_ON_CLOSE] = { "end-notes-on-close", "end a program's notes when it closes the port",
			       DINMIDI_CTL_END_ON_CLOSE },
	[KEY_DELAY] = { "delay", "hold back MIDI OUT by so many milliseconds", DINMIDI_CTL_DELAY,
			.type = KEY_TYPE_TIME, .max = DINMIDI_DELAY_US_MAX },
	[KEY_STEADY] = { "steady", "trade jitter for a fixed delay", DINMIDI_CTL_STEADY,
			 .link_only = true },
	[KEY_STEADY_DELAY] = { "steady-delay", "that fixed delay, in milliseconds",
			       DINMIDI_CTL_STEADY_DELAY, .type = KEY_TYPE_TIME,
			       .max = DINMIDI_STEADY_DELAY_US_MAX, .zero = "auto", .of_card = true,
			       .link_only = true },
	[KEY_PANIC] = { "panic", "on ends the held notes; it always reads as off",
			DINMIDI_CTL_PANIC },
};

void key_put(struct key_values *values, enum key_id id, unsigned int number)
{
	values->has[id] = true;
	values->numbers[id] = number;
}

void key_copy(struct key_values *to, const struct key_values *from, enum key_id id)
{
	to->has[id] = from->has[id];
	to->numbers[id] = from->numbers[id];
	if (id == KEY_NAME)
		memcpy(to->name, from->name, sizeof(to->name));
	if (id == KEY_PORT_NAME)
		memcpy(to->port_name, from->port_name, sizeof(to->port_name));
}

unsigned int key_port(enum key_id id, unsigned int port)
{
	return keys[id].of_card ? 0 : port;
}

const char *key_text(const struct key_values *values, enum key_id id, char text[KEY_TEXT_SIZE])
{
	unsigned int number = values->numbers[id];

	if (keys[id].type == KEY_TYPE_NAME)
		snprintf(text, KEY_TEXT_SIZE, "%s", values->name);
	else if (keys[id].type == KEY_TYPE_SWITCH)
		snprintf(text, KEY_TEXT_SIZE, "%s", number ? "on" : "off");
	else if (keys[id].type == KEY_TYPE_PORT_NAME)
		snprintf(text, KEY_TEXT_SIZE, "%s", values->port_name[0] ? values->port_name : "default");
	else if (keys[id].type == KEY_TYPE_TIME && (number || !keys[id].zero))
		snprintf(text, KEY_TEXT_SIZE, "%g", number / 1e3);
	else if (number)
		snprintf(text, KEY_TEXT_SIZE, "%u", number);
	else
		snprintf(text, KEY_TEXT_SIZE, "%s", keys[id].zero ?: "default");
	return text;
}

const char *key_choices(enum key_id id, char text[KEY_TEXT_SIZE])
{
	if (keys[id].type == KEY_TYPE_NAME)
		snprintf(text, KEY_TEXT_SIZE, CARD_NAME_RULE);
	else if (keys[id].type == KEY_TYPE_SWITCH)
		snprintf(text, KEY_TEXT_SIZE, "on or off");
	else if (keys[id].type == KEY_TYPE_PORT_NAME)
		snprintf(text, KEY_TEXT_SIZE, PORT_NAME_RULE ", or default");
	else if (keys[id].type == KEY_TYPE_TIME && keys[id].zero)
		snprintf(text, KEY_TEXT_SIZE, "up to %u ms, or %s", keys[id].max / 1000, keys[id].zero);
	else if (keys[id].type == KEY_TYPE_TIME)
		snprintf(text, KEY_TEXT_SIZE, "0 to %u ms", keys[id].max / 1000);
	else
		snprintf(text, KEY_TEXT_SIZE, "1 to %u, or default", keys[id].max);
	return text;
}

static bool parse_switch(const char *text, long *number)
{
	static const char *const words[] = { "off", "on", "no", "yes", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		*number = i % 2;
		if (!strcasecmp(text, words[i]))
			return true;
	}
	return false;
}

/* Reads such as "12", "2.5", "2.5ms" or "2500us". */
static bool parse_time(enum key_id id, const char *text, long *time_us)
{
	const char *unit = text + strspn(text, "0123456789.");
	bool in_us = !strcasecmp(unit, "us");
	double number;
	char *end;

	if (!strcasecmp(text, "default") ||
	    (keys[id].zero && (!strcasecmp(text, keys[id].zero) || !strcasecmp(text, "automatic"))))
		return true;
	number = strtod(text, &end);
	if (end == text || end != unit || (*unit && !in_us && strcasecmp(unit, "ms")))
		return false;
	in_us |= id == KEY_STEADY_DELAY && !*unit && number >= STEADY_DELAY_US_LEAST;
	number *= in_us ? 1 : 1000;
	if (number > keys[id].max)
		return false;
	*time_us = number + 0.5;
	return true;
}

static int parse_value(struct key_values *values, enum key_id id, const char *text,
		       struct error *err)
{
	const struct key *key = &keys[id];
	char choices[KEY_TEXT_SIZE];
	long number = 0;
	bool good = true;

	if (key->type == KEY_TYPE_NAME) {
		if (card_name_check(text, err))
			return err->code;
		snprintf(values->name, sizeof(values->name), "%s", text);
	} else if (key->type == KEY_TYPE_PORT_NAME) {
		text = strcasecmp(text, "default") ? text : "";
		if (*text && port_name_check(text, err))
			return err->code;
		snprintf(values->port_name, sizeof(values->port_name), "%s", text);
	} else if (key->type == KEY_TYPE_TIME) {
		good = parse_time(id, text, &number);
	} else if (key->type == KEY_TYPE_SWITCH) {
		good = parse_switch(text, &number);
	} else if (strcasecmp(text, "default")) {
		good = !number_parse(key->word, text, 1, key->max, &number, err);
	}
	if (!good)
		return error_set(err, ERR_USAGE, "%s is %s, not '%.40s'", key->word,
				 key_choices(id, choices), text);
	key_put(values, id, number);
	return 0;
}

int keys_parse(struct key_values *values, const char *word, struct error *err)
{
	size_t length = strcspn(word, "=");
	struct nearest nearest = nearest_to(word, length);
	char choices[KEY_TEXT_SIZE];

	for_each_key(id) {
		nearest_offer(&nearest, keys[id].word);
		if (strlen(keys[id].word) != length || strncasecmp(word, keys[id].word, length))
			continue;
		if (!word[length])
			return error_set(err, ERR_USAGE, "%s needs '=' and a value: %s", keys[id].word,
					 key_choices(id, choices));
		if (values->has[id])
			return error_set(err, ERR_USAGE, "%s is given twice", keys[id].word);
		return parse_value(values, id, word + length + 1, err);
	}
	error_format(err, ERR_USAGE, "there is no key '%.*s'%s: the keys are",
		     length > 40 ? 40 : (int)length, word, nearest.hint);
	for_each_key(id)
		error_append(err, "%s %s", id ? "," : "", keys[id].word);
	return ERR_USAGE;
}

static char *replace_all(char *text, char from, char to)
{
	for (char *at = text; (at = strchr(at, from));)
		*at = to;
	return text;
}

int keys_parse_printed(struct key_values *values, const char *word, struct error *err)
{
	char copy[KEYS_LINE_SIZE];

	snprintf(copy, sizeof(copy), "%s", word);
	return keys_parse(values, replace_all(copy, ',', ' '), err);
}

const char *keys_print(const struct key_values *values, const char *prefix,
		       char line[KEYS_LINE_SIZE])
{
	char text[KEY_TEXT_SIZE];

	*line = '\0';
	for_each_key(id) {
		if (!values->has[id])
			continue;
		key_text(values, id, text);
		snprintf(line + strlen(line), KEYS_LINE_SIZE - strlen(line), " %s%s=%s", prefix,
			 keys[id].word, replace_all(text, ' ', ','));
	}
	return line;
}

bool keys_need_new_card(const struct key_values *values)
{
	for_each_key(id)
		if (values->has[id] && !keys[id].control)
			return true;
	return false;
}

void keys_to_settings(const struct key_values *values, unsigned int port, struct settings *settings)
{
	if (values->has[KEY_PORT_NAME])
		memcpy(settings->port_names[port], values->port_name, DINMIDI_PORT_NAME_SIZE);
	if (values->has[KEY_NAME])
		memcpy(settings->name, values->name, CARD_NAME_SIZE);
	if (values->has[KEY_STAY])
		settings->stay = values->numbers[KEY_STAY];
	if (values->has[KEY_SUBDEVICES])
		settings->subdevices = values->numbers[KEY_SUBDEVICES];
}

void keys_from_settings(struct key_values *values, unsigned int port, const struct settings *settings,
			const struct settings *base)
{
	if (!base || strcmp(settings->port_names[port], base->port_names[port])) {
		key_put(values, KEY_PORT_NAME, 0);
		memcpy(values->port_name, settings->port_names[port], DINMIDI_PORT_NAME_SIZE);
	}
	if (!base || strcmp(settings->name, base->name)) {
		key_put(values, KEY_NAME, 0);
		memcpy(values->name, settings->name, CARD_NAME_SIZE);
	}
	if (!base || settings->stay != base->stay)
		key_put(values, KEY_STAY, settings->stay);
	if (!base || settings->subdevices != base->subdevices)
		key_put(values, KEY_SUBDEVICES, settings->subdevices);
}

bool key_suits_mode(enum key_id id, unsigned int mode)
{
	return !keys[id].link_only || mode == DINMIDI_MODE_LINK;
}

int keys_check_mode(const struct key_values *values, unsigned int mode, struct error *err)
{
	for_each_key(id)
		if (values->has[id] && !key_suits_mode(id, mode))
			return error_set(err, ERR_UNSUPPORTED, "%s needs a board: this card is in %s mode",
					 keys[id].word, mode_name(mode));
	return 0;
}
