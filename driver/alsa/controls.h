/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's switches and lights, as ALSA controls. */
#ifndef DINMIDI_DRIVER_ALSA_CONTROLS_H
#define DINMIDI_DRIVER_ALSA_CONTROLS_H

#include "driver/port.h"

int dinmidi_controls_create(struct dinmidi_port *port);

#endif
