/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asking the driver about an endpoint that is ours. */
#ifndef DINMIDI_LIB_ALSA_HWDEP_H
#define DINMIDI_LIB_ALSA_HWDEP_H

#include "lib/alsa/endpoint.h"

/* Opens the hwdep device of an endpoint of ours, with O_RDONLY or O_RDWR. */
int hwdep_open(const struct endpoint *endpoint, int flags, int *fd, struct error *err);
int hwdep_status(const struct endpoint *endpoint, struct dinmidi_status *status, struct error *err);
/* All zero for another driver's endpoint, and from a module that is too old to tell. */
struct dinmidi_port_info hwdep_port_info(const struct endpoint *endpoint);
/* On an open device. Returns 0 or a negative errno, which is -ENOTTY from a module that is too old. */
int hwdep_playing(int fd, struct dinmidi_playing *playing);
/*
 * Such as "/dev/ttyUSB0". A serdev card has no node, and gives the bare name. A card that is
 * unplugged gives an empty text.
 */
void hwdep_tty_path(const struct dinmidi_status *status, char *path, size_t size);

#endif
