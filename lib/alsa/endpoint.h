/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finding ALSA rawmidi ports, and asking the driver about those that are ours. */
#ifndef DINMIDI_LIB_ALSA_ENDPOINT_H
#define DINMIDI_LIB_ALSA_ENDPOINT_H

#include <alsa/asoundlib.h>
#include <stdbool.h>

#include "driver/uapi/dinmidi.h"
#include "util/error.h"

/* ALSA has no more device numbers than this. */
#define PORTS_MAX 256

/**
 * struct port - a rawmidi port
 * @name: for snd_rawmidi_open() and for people, such as "hw:DINMIDI,0"
 * @id: its card's id
 * @card: its card's number, or -1 for a port that only ALSA's configuration
 *	defines, such as "virtual"
 * @device: its number on the card
 * @subdevice: -1 for the first that is free
 * @ours: snd-dinmidi drives it
 */
struct port {
	char name[128];
	char id[16];
	int card;
	int device;
	int subdevice;
	bool ours;
};

/* Our subdevices all lead to one pair of sockets. Other drivers have a pair for each. */
static inline int port_socket(const struct port *port)
{
	return port->ours || port->subdevice < 0 ? 0 : port->subdevice;
}

/* Whether two names lead to one pair of DIN sockets. */
static inline bool port_same_socket(const struct port *one, const struct port *other)
{
	return !strcmp(one->id, other->id) && one->device == other->device &&
	       port_socket(one) == port_socket(other);
}

/*
 * @spec is spelled as for amidi, or is a card's bare id. NULL means the only
 * card of ours or, if there is none, the only port. Fails with ERR_NO_PORT.
 */
int port_find(const char *spec, struct port *port, struct error *err);
/* As port_find(), but another driver's port fails with ERR_UNSUPPORTED. */
int port_find_ours(const char *spec, struct port *port, struct error *err);
/* The daemon's way: numbers cannot make alsa-lib open a file of a client's choice. */
int port_from_numbers(int card, int device, int subdevice, struct port *port, struct error *err);
/* Stores up to PORTS_MAX ports that can be opened, and returns how many. */
int port_list(struct port *ports, bool only_ours);

/* The number of any driver's card with this id, or -1. */
int port_card_by_id(const char *id);
/* Returns 0 or a negative errno. */
int port_open_control(int card, snd_ctl_t **ctl);

/* Opens the hwdep device of a port of ours, with O_RDONLY or O_RDWR. */
int port_open_hwdep(const struct port *port, int flags, int *fd, struct error *err);
int port_status(const struct port *port, struct dinmidi_status *status, struct error *err);
/* Such as "/dev/ttyUSB0". A serdev card has no node, and gives the bare name. */
void port_tty_path(const struct dinmidi_status *status, char *path, size_t size);

#endif
