/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The devices that the daemon knows, as the commands see them. */
#ifndef DINMIDI_CLI_SHARED_KNOWN_H
#define DINMIDI_CLI_SHARED_KNOWN_H

#include "daemon/devices/registry.h"
#include "daemon/server/device_requests.h"

struct known_device {
	struct saved_device saved;
	enum device_phase phase;
	int card;
	char tty[64];
	char failure[512];
};

struct known {
	bool daemon_runs;
	int pid;
	char version[32];
	char unsaved[512];
	unsigned int count;
	struct known_device devices[STATE_DEVICES_MAX];
};

/* Asks the daemon. If that fails, @known holds what the state file says. */
int known_fetch(struct known *known, struct error *err);

/*
 * Sends a PACKET_ADD or PACKET_REMOVE, and gives the device as the only one in
 * @known. With no daemon running, @carry_out does the work here instead.
 */
int known_change(struct draft *request,
		 int (*carry_out)(const struct packet *request, struct saved_device *device,
				  struct error *err),
		 struct known *known, struct error *err);

/* Sleeps a little. Returns false once a change that began at @start_us is overdue. */
bool known_wait(uint64_t start_us);

#endif
