/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a device for each adapter that is ours and plugged in. */
#ifndef DINMIDI_DAEMON_DEVICES_REGISTRY_H
#define DINMIDI_DAEMON_DEVICES_REGISTRY_H

#include "lib/store/state.h"

/* These cross the socket. */
enum device_phase {
	DEVICE_UNPLUGGED = 0,
	DEVICE_CHANGING = 1,
	DEVICE_ATTACHED = 2,
	DEVICE_FAILED = 3,
};

struct device_report {
	enum device_phase phase;
	int card;		/* or -1 */
	const char *tty;	/* or NULL */
	const char *failure;	/* or NULL */
};

/* Each of these may be repeated, or come late, with no harm. */
void registry_adapter_came(const struct adapter *adapter);
void registry_adapter_went(const char *syspath);
/* Brings every card into line with the adapters, the enrolments and the configuration. */
void registry_rescan(void);
/* Takes away the card of a device that was forgotten. */
void registry_forgotten(const char *name);
/* Tries those that failed again at once. */
void registry_retry(void);
/* udev has finished with this card, or for -1 with all. */
void registry_udev_done(int card);

/* Takes over a tty, and its card, from an earlier daemon. */
void registry_adopt(int fd);
bool registry_adopted(const char *name);

struct device_report registry_report(const char *name);

#endif
