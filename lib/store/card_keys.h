/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The keys of dinmidi set, on a port that is there. */
#ifndef DINMIDI_LIB_STORE_CARD_KEYS_H
#define DINMIDI_LIB_STORE_CARD_KEYS_H

#include "lib/alsa/endpoint.h"
#include "lib/store/keys.h"

/* Gives a value for each key that the port or its card has, and the mode. */
int card_keys_read(const struct endpoint *endpoint, struct key_values *values, unsigned int *mode,
		   struct error *err);
/* Sets those of @values that are controls. */
int card_keys_write(int card, unsigned int port, const struct key_values *values, struct error *err);

#endif
