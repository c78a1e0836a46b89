/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A card's control device, and the controls on it. @control is a DINMIDI_CTL_ name. */
#ifndef DINMIDI_LIB_ALSA_CONTROL_H
#define DINMIDI_LIB_ALSA_CONTROL_H

#include <alsa/asoundlib.h>
#include <stdbool.h>

#include "util/error.h"

/* Returns 0 or a negative errno. */
int control_open(int card, snd_ctl_t **ctl);
/*
 * Sets a port's switch or integer, or reads it if @value is negative. Returns its value, or a
 * negative errno. What the whole card has only once is port 0's.
 */
int control_value(snd_ctl_t *ctl, const char *control, int port, int value);

int control_set(int card, const char *control, int port, int value, struct error *err);
/* False too if it cannot be read. */
bool control_is_on(int card, const char *control, int port);

#endif
