/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's hwdep device: status, commands to the board, and a copy of the output. */
#ifndef DINMIDI_DRIVER_ALSA_HWDEP_H
#define DINMIDI_DRIVER_ALSA_HWDEP_H

#include "driver/port.h"

#if IS_ENABLED(CONFIG_SND_HWDEP)
int dinmidi_hwdep_create(struct dinmidi_port *port);
#else
static inline int dinmidi_hwdep_create(struct dinmidi_port *port) { return 0; }
#endif

#endif
