/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A card's table of routes. A link card's is a copy of its board's. thru.h runs them. */
#ifndef DINMIDI_DRIVER_ROUTES_H
#define DINMIDI_DRIVER_ROUTES_H

#include "driver/card.h"

/* For a card's first port, with which the table is freed. */
int dinmidi_routes_create(struct dinmidi_port *port);
/* The card will never have a line again. */
void dinmidi_routes_stop(struct dinmidi_card *card);

/* DINMIDI_IOCTL_GET_ROUTES and DINMIDI_IOCTL_SET_ROUTES. */
int dinmidi_routes_to_user(struct dinmidi_card *card, struct dinmidi_routes __user *to);
int dinmidi_routes_from_user(struct dinmidi_card *card, const struct dinmidi_routes __user *from);
/* Under the card's command_mutex: a program is sending the board a command of its own. */
void dinmidi_routes_see_command(struct dinmidi_card *card, u8 code);

#endif
