/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The routes of the card that an endpoint of ours is on. */
#ifndef DINMIDI_LIB_ALSA_ROUTES_H
#define DINMIDI_LIB_ALSA_ROUTES_H

#include "lib/alsa/endpoint.h"

/* On a link card, these two wait for the board. */
int routes_get(const struct endpoint *endpoint, struct dinmidi_routes *routes, struct error *err);
/*
 * Gives the card's routes to @edit, and sets what that makes of them. If another program
 * changes them meanwhile, it starts again with those.
 */
int routes_change(const struct endpoint *endpoint,
		  int (*edit)(struct dinmidi_routes *routes, const void *context, struct error *err),
		  const void *context, struct error *err);

#endif
