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

/* The device of this name, or NULL. */
const struct device_report *known_by_name(const struct known *known, const char *name);
/* The same in any letter case, unless two names differ in nothing else. */
const struct device_report *known_by_typed_name(const struct known *known, const char *name);
/* The device that this adapter is, or NULL. */
const struct device_report *known_by_adapter(const struct known *known,
					     const struct adapter *adapter);
/* The device and the port that -p names, by the records alone. Gives NULL if there is none. */
const struct device_report *known_by_port(const struct known *known, const char *spec,
					  unsigned int *port);
/* A device with no card has no endpoint, so this reads -p hw:NAME only as far as the name. */
int known_parse_name(const char *port, char name[CARD_NAME_SIZE], struct error *err);

/*
 * Asks the daemon or, for an add or a remove with none running, changes the state file
 * itself. It gives the device as the only one in @known.
 */
int known_change(const struct device_request *request, struct known *known, struct error *err);
/* Asks the daemon until it has done what it can for a device's card, and fails if that failed. */
int known_await(const char *name, struct device_report *device, struct error *err);
/* Says so if a device that has just been enrolled is known only by its USB socket. */
void known_tell_of_socket(const struct saved_device *saved);

/* Sleeps a little. Returns false once a change that began at @start_us is overdue. */
bool known_wait(uint64_t start_us);

#endif
