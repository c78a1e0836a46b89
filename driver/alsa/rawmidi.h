/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A port's rawmidi device. Each of its subdevices serves one reader and one writer. */
#ifndef DINMIDI_DRIVER_ALSA_RAWMIDI_H
#define DINMIDI_DRIVER_ALSA_RAWMIDI_H

#include "driver/port.h"

int dinmidi_rawmidi_create(struct dinmidi_port *port, unsigned int subdevices);

#endif
