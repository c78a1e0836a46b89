/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that status knows of one port of an interface. */
#ifndef DINMIDI_CLI_STATUS_INTERFACE_H
#define DINMIDI_CLI_STATUS_INTERFACE_H

#include "cli/shared/holders.h"
#include "cli/shared/known.h"

#define COUNTERS (sizeof(((struct dinmidi_status *)0)->counters) / sizeof(__u64))
/* Those before it count the bytes. */
#define FIRST_EVENT_COUNTER 2

extern const char *const counter_names[COUNTERS];

/**
 * struct interface - a port of a card, a device that the daemon knows, or both
 * @name: the card's id, or the name that it would get
 * @state: a word, as Documentation/reference/commands.md lists them
 * @tty: or empty
 * @mode: a DINMIDI_MODE_ value
 * @baud: or 0
 * @known: or NULL
 * @has_card: the rest is valid
 * @endpoint: the port's
 * @status: from the driver
 * @info: likewise
 * @tells_held: the module is new enough to give @playing
 * @playing: from an older module it has only its queued_ms, which is then worked out here
 * @raw: who has the raw subdevices
 */
struct interface {
	char name[CARD_NAME_SIZE];
	const char *state;
	char tty[64];
	unsigned int mode;
	unsigned int baud;
	const struct device_report *known;
	bool has_card;
	struct endpoint endpoint;
	struct dinmidi_status status;
	struct dinmidi_port_info info;
	bool tells_held;
	struct dinmidi_playing playing;
	struct raw_holders raw[RAW_SIDES];
};

/* Lists the ports of our cards, and fails if there is none that this user may open but some other. */
int interface_list_cards(struct endpoint endpoints[ENDPOINTS_MAX], int *count, struct error *err);

/* Asks the driver. It leaves the daemon's part, @known, as NULL. */
int interface_from_card(struct interface *interface, const struct endpoint *endpoint,
			struct error *err);
/* Whether @device is the daemon's record of this interface's card. */
bool interface_is_device(const struct interface *interface, const struct device_report *device);
/* For a device that has no card. */
void interface_from_device(struct interface *interface, const struct known *known,
			   const struct device_report *device);

/* Appends the card's name or, if that has several ports, such as "Mega:1 (Juno)". */
void interface_add_label(struct bytes *text, const struct interface *interface);
/* The fixed time from a write to MIDI OUT: the port's own delay and steady mode's. */
unsigned int interface_out_delay_us(const struct interface *interface);
/* "off", "on" or "lost". */
const char *interface_sensing(const struct interface *interface);
/* The bytes that its wire can carry in a second, each way; 0 if that is not known. */
double interface_byte_rate(const struct interface *interface);

#endif
