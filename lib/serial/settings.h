/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a person chooses for a tty: the mode, the speed, and what its card is made with. */
#ifndef DINMIDI_LIB_SERIAL_SETTINGS_H
#define DINMIDI_LIB_SERIAL_SETTINGS_H

#include <stdbool.h>

#include "core/midi/midi.h"
#include "driver/uapi/dinmidi.h"
#include "util/error.h"

#define CARD_NAME_SIZE	16
#define CARD_NAME_RULE	"a letter, then up to 14 letters, digits, '_' or '-'"
#define PORT_NAME_RULE	"up to 31 bytes of text, with no ':' or ','"
/* What ttymidi and Hairless use unless told otherwise. */
#define SERIAL_BAUD	115200
#define BAUD_MIN	300
#define BAUD_MAX	12000000

/*
 * Zero in a member means that nothing was chosen. For a link, @ports is not chosen:
 * it is how many the board had when it last answered.
 */
struct settings {
	char name[CARD_NAME_SIZE];
	unsigned int mode;
	unsigned int baud;
	unsigned int subdevices;
	bool stay;
	unsigned int ports;
	char port_names[DINMIDI_PORTS_MAX][DINMIDI_PORT_NAME_SIZE];
};

/* Gives "unknown" for a mode that this program does not know. */
const char *mode_name(unsigned int mode);
/* Gives 0 for a word that is no mode. */
unsigned int mode_by_name(const char *word);

#define PORT_LABEL_SIZE (CARD_NAME_SIZE + 12)
/* Returns @label, with the card's name for its port 0, and with such as "Mega:1" for another. */
const char *port_label(char label[PORT_LABEL_SIZE], const char *card, unsigned int port);

/* These fail with ERR_USAGE. */
int card_name_check(const char *name, struct error *err);
/* The error for a name that does not fit in CARD_NAME_SIZE. */
int card_name_refuse_length(struct error *err);
int port_name_check(const char *name, struct error *err);
int settings_check(const struct settings *settings, struct error *err);
/* For what a person has asked for, where only serial mode has a choice of ports. */
int settings_check_choice(const struct settings *settings, struct error *err);

/* Chooses the mode and the speed, where they are not chosen. */
void settings_complete(struct settings *settings);

/* What was chosen, or else the module's parameter; 0 if the module is not loaded either. */
unsigned int settings_subdevices(const struct settings *settings);
unsigned int settings_ports(const struct settings *settings);
bool settings_name_a_port(const struct settings *settings);
/* Whether both give a card that is the same in all that never changes in its life. */
bool settings_same_card(const struct settings *one, const struct settings *other);

/*
 * Asks the driver for a card, or with their stay on a tty, for a line to *@card. @plain and
 * @named are the ioctl without and with the ports' names. Returns 0 or an errno value.
 */
int settings_request(const struct settings *settings, int fd, unsigned long plain,
		     unsigned long named, int *card);
/* What the driver has made, but for the ports' names. */
struct settings settings_of_card(const char *name, const struct dinmidi_status *status);
/* Reads those. For a port that a link card has yet to gain, it takes the name from @wanted. */
void settings_read_port_names(struct settings *made, int card, const struct settings *wanted);
/* ALSA drops '_' and '-' from a new card's id. This puts them back. */
void card_name_mend(int card, const char *name);

#endif
