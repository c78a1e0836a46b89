/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns udev's events into calls of daemon/devices/registry.h. */
#ifndef DINMIDI_DAEMON_DEVICES_HOTPLUG_H
#define DINMIDI_DAEMON_DEVICES_HOTPLUG_H

#include "util/error.h"

/* Also looks at the adapters that are there already. */
int hotplug_start(struct error *err);
void hotplug_stop(void);

#endif
