/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A port's thru plays on MIDI OUTs what comes to its MIDI IN. It has a path to each OUT
 * that a route leads to, and a path is a writer there. Soft thru is one more route.
 */
#ifndef DINMIDI_DRIVER_THRU_H
#define DINMIDI_DRIVER_THRU_H

#include "core/port/route.h"
#include "driver/port.h"

struct dinmidi_path;

struct dinmidi_thru {
	struct dinmidi_face face;
	struct dinmidi_path *paths[MIDI_PORTS_MAX];	/* by OUT; that to its own is always there */
	bool on;					/* soft thru */
};

/* Returns an ERR_PTR() on failure. It is freed with its port. */
struct dinmidi_thru *dinmidi_thru_create(struct dinmidi_port *port);

/* The rest take the card's lock. */

/* Switches soft thru, and returns whether that was a change. */
bool dinmidi_thru_switch(struct dinmidi_thru *thru, bool on);
/* Makes sure of a path to @to. It passes nothing yet. */
int dinmidi_thru_open(struct dinmidi_thru *thru, struct dinmidi_port *to);
/*
 * Gives the path to port @to its routes, if there is such a path, and ends the notes whose
 * note offs would no longer pass. A path that is left with no routes is closed.
 */
void dinmidi_thru_route(struct dinmidi_thru *thru, unsigned int to,
			const struct midi_route_map *routes);

#endif
