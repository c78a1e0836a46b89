/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finding endpoints. An endpoint is a MIDI port of ALSA's, such as a user names with -p. */
#ifndef DINMIDI_LIB_ALSA_ENDPOINT_H
#define DINMIDI_LIB_ALSA_ENDPOINT_H

#include <alsa/asoundlib.h>
#include <stdbool.h>

#include "driver/uapi/dinmidi.h"
#include "util/error.h"

/* The kernel can be built for no more. */
#define ENDPOINT_CARDS_MAX 256
/* ALSA has no more device numbers than this. */
#define ENDPOINTS_MAX 256
/* The kernel numbers the sequencer ports of other drivers so. */
#define ENDPOINT_SEQ_PORTS_PER_DEVICE 32

/**
 * struct endpoint - a port of any driver
 * @name: for people and for endpoint_find(). It is the name for snd_rawmidi_open(), such as
 *	"hw:DINMIDI,0", or the sequencer's, such as "DINMIDI:9", if there is no rawmidi device.
 * @id: its card's id
 * @card: its card's number, or -1 for an endpoint that only ALSA's configuration
 *	defines, such as "virtual"
 * @device: its number on the card. On a card of ours, this is the port's number.
 * @subdevice: -1 for the first that is free
 * @ours: snd-dinmidi drives it
 * @ports: how many its card has, if it is ours
 * @given_name: what the user calls a port of ours, such as "Juno", or empty
 */
struct endpoint {
	char name[128];
	char id[16];
	int card;
	int device;
	int subdevice;
	bool ours;
	int ports;
	char given_name[DINMIDI_PORT_NAME_SIZE];
};

/* The other ports of ours are reached through the sequencer. */
static inline bool endpoint_has_rawmidi(const struct endpoint *endpoint)
{
	return !endpoint->ours || endpoint->device < DINMIDI_RAW_PORTS_MAX;
}

/* What people know it by. */
static inline const char *endpoint_label(const struct endpoint *endpoint)
{
	return endpoint->given_name[0] ? endpoint->given_name : endpoint->name;
}

/* Our subdevices all lead to one port. Other drivers have a port for each. */
static inline int endpoint_port(const struct endpoint *endpoint)
{
	return endpoint->ours || endpoint->subdevice < 0 ? 0 : endpoint->subdevice;
}

/* Whether two names lead to one port. */
static inline bool endpoint_same_port(const struct endpoint *one, const struct endpoint *other)
{
	return !strcmp(one->id, other->id) && one->device == other->device &&
	       endpoint_port(one) == endpoint_port(other);
}

/*
 * @spec is spelled as for amidi, or as CARD:n, or is a port's given name. A card's bare id
 * means its port 0. So does NULL, for the only card of ours; if there is none, it means the
 * only endpoint. Case does not count, unless two cards' ids differ in nothing else.
 * Fails with ERR_NO_PORT.
 */
int endpoint_find(const char *spec, struct endpoint *endpoint, struct error *err);
/* As endpoint_find(), but another driver's endpoint fails with ERR_UNSUPPORTED. */
int endpoint_find_ours(const char *spec, struct endpoint *endpoint, struct error *err);
/*
 * For a command that can act on several ports. As endpoint_find(), but the bare id of a card of
 * ours gives all its ports. @endpoints needs room for DINMIDI_PORTS_MAX.
 */
int endpoint_find_all(const char *spec, bool only_ours, struct endpoint *endpoints, int *count,
		      struct error *err);
/* The daemon's way: numbers cannot make alsa-lib open a file of a client's choice. */
int endpoint_from_numbers(int card, int device, int subdevice, struct endpoint *endpoint,
			  struct error *err);
/* Stores up to ENDPOINTS_MAX endpoints that can be opened, card by card, and returns how many. */
int endpoint_list(struct endpoint *endpoints, bool only_ours);
/* The same for one card of ours, which has up to DINMIDI_PORTS_MAX. */
int endpoint_list_card(int card, struct endpoint *endpoints);

/* Opens the hwdep device of a port of ours. Returns what open() does. */
int endpoint_open_hwdep(const struct endpoint *endpoint, int flags);

/* The number of any driver's card with this id, or -1. */
int endpoint_card_by_id(const char *id);

#endif
