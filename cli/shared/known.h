/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The devices that the daemon knows, as the commands see them. */
#ifndef DINMIDI_CLI_SHARED_KNOWN_H
#define DINMIDI_CLI_SHARED_KNOWN_H

#include "lib/store/device_packets.h"

struct known {
	bool daemon_runs;
	int pid;
	char version[32];
	char unsaved[512];
	unsigned int count;
	struct device_report devices[STATE_DEVICES_MAX];
};

/* Asks the daemon. If that fails, @known holds what the state file says. */
int known_fetch(struct known *known, struct error *err);

/*
 * These ask the daemon or, with none running, change the state file themselves.
 * They give the device as the only one in @known.
 */
int known_add(const struct device_request *request, struct known *known, struct error *err);
int known_remove(const struct device_request *request, struct known *known, struct error *err);

/* Sleeps a little. Returns false once a change that began at @start_us is overdue. */
bool known_wait(uint64_t start_us);

#endif
