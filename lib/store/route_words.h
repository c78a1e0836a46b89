/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Routes as text: a list of channels for people, and a card's routes for the state file. No I/O. */
#ifndef DINMIDI_LIB_STORE_ROUTE_WORDS_H
#define DINMIDI_LIB_STORE_ROUTE_WORDS_H

#include <stdbool.h>
#include <stdint.h>

#include "driver/uapi/dinmidi.h"
#include "util/error.h"

#define ROUTE_ALL_CHANNELS	0xffff
#define ROUTE_CHANNELS_SIZE	48
#define ROUTE_WORDS_SIZE	(4 + DINMIDI_ROUTES_MAX * 24)

/* As in "1,3-5", or "none". */
int route_channels_parse(const char *text, uint16_t *channels, struct error *err);
const char *route_channels_print(uint16_t channels, char text[ROUTE_CHANNELS_SIZE]);

/* The format's number, and then a word for each route. */
const char *route_words_print(const struct dinmidi_routes *routes, char words[ROUTE_WORDS_SIZE]);
/* Leaves @routes alone, and returns false, unless it can read them all. */
bool route_words_parse(const char *words, struct dinmidi_routes *routes);

#endif
