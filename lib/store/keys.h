/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The settings of a card and its ports, as dinmidi set spells them, and
 * Documentation/reference/settings.md lists them. No I/O.
 */
#ifndef DINMIDI_LIB_STORE_KEYS_H
#define DINMIDI_LIB_STORE_KEYS_H

#include <stdbool.h>

#include "lib/serial/settings.h"

/* In the order of the listing. These numbers are never stored or sent, so a key can go anywhere. */
enum key_id {
	KEY_NAME,
	KEY_STAY,
	KEY_SUBDEVICES,
	KEY_PORT_NAME,
	KEY_SEND_SENSING,
	KEY_PASS_SENSING,
	KEY_WATCH_SENSING,
	KEY_RUNNING_STATUS,
	KEY_SOFT_THRU,
	KEY_END_ON_CLOSE,
	KEY_DELAY,
	KEY_STEADY,
	KEY_STEADY_DELAY,
	KEY_PANIC,
	KEYS,
};

#define for_each_key(id) for (enum key_id id = 0; id < KEYS; id++)

enum key_type {
	KEY_TYPE_SWITCH,
	KEY_TYPE_NUMBER,
	KEY_TYPE_NAME,
	KEY_TYPE_PORT_NAME,
	KEY_TYPE_TIME,		/* written in milliseconds, and kept in microseconds */
};

/**
 * struct key - a setting
 * @word: its name, in front of the '='
 * @meaning: a phrase with no full stop
 * @control: the card's control that it sets, or NULL if it is fixed when the card is made
 * @type: of its values
 * @max: of a number or a time. A number starts at 1, and the word "default" stands for 0.
 * @zero: the word for a time of 0, if it has one
 * @of_card: the card has it once, for all its ports. It is kept with port 0's.
 * @link_only: other modes lack it
 */
struct key {
	const char *word;
	const char *meaning;
	const char *control;
	enum key_type type;
	unsigned int max;
	const char *zero;
	bool of_card;
	bool link_only;
};

extern const struct key keys[KEYS];

/* Values for some of the keys, as one port has them. All zero is none. */
struct key_values {
	bool has[KEYS];
	unsigned int numbers[KEYS];
	char name[CARD_NAME_SIZE];
	char port_name[DINMIDI_PORT_NAME_SIZE];		/* empty for the default */
};

#define KEY_TEXT_SIZE	64
#define KEYS_LINE_SIZE	(KEYS * KEY_TEXT_SIZE)

void key_put(struct key_values *values, enum key_id id, unsigned int number);
/* Copies one value, or the lack of it. */
void key_copy(struct key_values *to, const struct key_values *from, enum key_id id);
/* The port that has the key which is asked of @port. */
unsigned int key_port(enum key_id id, unsigned int port);
/* These two return @text, with such as "on", and "on or off". */
const char *key_text(const struct key_values *values, enum key_id id, char text[KEY_TEXT_SIZE]);
const char *key_choices(enum key_id id, char text[KEY_TEXT_SIZE]);

/* Adds a KEY=VALUE. Fails with ERR_USAGE, and then names the choices. */
int keys_parse(struct key_values *values, const char *word, struct error *err);
/* The same for a word that keys_print() has made. */
int keys_parse_printed(struct key_values *values, const char *word, struct error *err);
/* Returns @line, with " PREFIXKEY=VALUE" for each value. A space in a name becomes a comma. */
const char *keys_print(const struct key_values *values, const char *prefix,
		       char line[KEYS_LINE_SIZE]);

/* Whether there is a value for any key that is fixed when the card is made. */
bool keys_need_new_card(const struct key_values *values);
/* Puts those values into @settings. */
void keys_to_settings(const struct key_values *values, unsigned int port, struct settings *settings);
/* Takes them from @settings: all of them, or with @base only those that differ from it. */
void keys_from_settings(struct key_values *values, unsigned int port, const struct settings *settings,
			const struct settings *base);

bool key_suits_mode(enum key_id id, unsigned int mode);
/* Fails with ERR_UNSUPPORTED if a key does not. */
int keys_check_mode(const struct key_values *values, unsigned int mode, struct error *err);

#endif
