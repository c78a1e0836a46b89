/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finding endpoints. An endpoint is an ALSA rawmidi address, such as a user names with -p. */
#ifndef DINMIDI_LIB_ALSA_ENDPOINT_H
#define DINMIDI_LIB_ALSA_ENDPOINT_H

#include <alsa/asoundlib.h>
#include <stdbool.h>

#include "driver/uapi/dinmidi.h"
#include "util/error.h"

/* ALSA has no more device numbers than this. */
#define ENDPOINTS_MAX 256

/**
 * struct endpoint - a rawmidi address
 * @name: for snd_rawmidi_open() and for people, such as "hw:DINMIDI,0"
 * @id: its card's id
 * @card: its card's number, or -1 for an endpoint that only ALSA's configuration
 *	defines, such as "virtual"
 * @device: its number on the card
 * @subdevice: -1 for the first that is free
 * @ours: snd-dinmidi drives it
 */
struct endpoint {
	char name[128];
	char id[16];
	int card;
	int device;
	int subdevice;
	bool ours;
};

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
 * @spec is spelled as for amidi, or is a card's bare id. NULL means the only
 * card of ours or, if there is none, the only endpoint. Fails with ERR_NO_PORT.
 */
int endpoint_find(const char *spec, struct endpoint *endpoint, struct error *err);
/* As endpoint_find(), but another driver's endpoint fails with ERR_UNSUPPORTED. */
int endpoint_find_ours(const char *spec, struct endpoint *endpoint, struct error *err);
/* The daemon's way: numbers cannot make alsa-lib open a file of a client's choice. */
int endpoint_from_numbers(int card, int device, int subdevice, struct endpoint *endpoint,
			  struct error *err);
/* Stores up to ENDPOINTS_MAX endpoints that can be opened, and returns how many. */
int endpoint_list(struct endpoint *endpoints, bool only_ours);

/* The number of any driver's card with this id, or -1. */
int endpoint_card_by_id(const char *id);

#endif
