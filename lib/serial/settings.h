/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a person chooses for a tty: the card's name, the mode and the speed. */
#ifndef DINMIDI_LIB_SERIAL_SETTINGS_H
#define DINMIDI_LIB_SERIAL_SETTINGS_H

#include "core/midi/midi.h"
#include "driver/uapi/dinmidi.h"
#include "util/error.h"

#define CARD_NAME_SIZE	16
/* What ttymidi and Hairless use unless told otherwise. */
#define SERIAL_BAUD	115200
#define BAUD_MIN	300
#define BAUD_MAX	12000000

/* Zero in a member means that nothing was chosen. */
struct settings {
	char name[CARD_NAME_SIZE];
	unsigned int mode;
	unsigned int baud;
};

/* Gives "unknown" for a mode that this program does not know. */
const char *mode_name(unsigned int mode);
/* Gives 0 for a word that is no mode. */
unsigned int mode_by_name(const char *word);

/* These fail with ERR_USAGE. */
int card_name_check(const char *name, struct error *err);
/* The error for a name that does not fit in CARD_NAME_SIZE. */
int card_name_refuse_length(struct error *err);
int settings_check(const struct settings *settings, struct error *err);

/* Chooses the mode and the speed, where they are not chosen. */
void settings_complete(struct settings *settings);

#endif
