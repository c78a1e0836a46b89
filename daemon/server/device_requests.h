/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The requests about devices and about the daemon itself. */
#ifndef DINMIDI_DAEMON_SERVER_DEVICE_REQUESTS_H
#define DINMIDI_DAEMON_SERVER_DEVICE_REQUESTS_H

#include "util/error.h"

void device_requests_start(void);
/* Reads the configuration again, and acts on it. */
int device_requests_reload(struct error *err);

#endif
