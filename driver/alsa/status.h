/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's state and counters: for ioctls, in /proc/asound, and in the kernel's log. */
#ifndef DINMIDI_DRIVER_ALSA_STATUS_H
#define DINMIDI_DRIVER_ALSA_STATUS_H

#include "driver/card.h"

int dinmidi_status_create(struct dinmidi_port *port);
int dinmidi_status_to_user(struct dinmidi_port *port, void __user *to);

/* These two are called under the card's lock. The second gives DINMIDI_STATE_ bits. */
void dinmidi_status_log_start(struct dinmidi_card *card);
u32 dinmidi_status_state(const struct dinmidi_port *port);

#endif
