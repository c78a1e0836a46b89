/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a device for each serial port that is ours and plugged in. */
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
void devices_port_came(const struct adapter *adapter);
void devices_port_went(const char *syspath);
/* Brings every card into line with the ports, the enrolments and the configuration. */
void devices_rescan(void);
/* Takes away the card of a device that was forgotten. */
void devices_forgotten(const char *name);
/* Tries those that failed again at once. */
void devices_retry(void);
/* udev has finished with this card, or for -1 with all. */
void devices_udev_done(int card);

/* Takes over a tty, and its card, from an earlier daemon. */
void devices_adopt(int fd);
bool devices_adopted(const char *name);

struct device_report devices_report(const char *name);

#endif
