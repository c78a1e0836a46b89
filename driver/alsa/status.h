/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's state and counters, for ioctls and in /proc/asound. */
#ifndef DINMIDI_DRIVER_ALSA_STATUS_H
#define DINMIDI_DRIVER_ALSA_STATUS_H

#include "driver/card.h"

int dinmidi_status_create(struct dinmidi_port *port);
int dinmidi_status_to_user(struct dinmidi_port *port, void __user *to);
int dinmidi_playing_to_user(struct dinmidi_port *port, void __user *to);
int dinmidi_port_info_to_user(struct dinmidi_port *port, void __user *to);
const char *dinmidi_status_mode_name(enum midi_line_mode mode);

/* Under the card's lock: gives DINMIDI_STATE_ bits. */
u32 dinmidi_status_state(const struct dinmidi_port *port);

#endif
