/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The requests about devices and about the daemon itself. */
#ifndef DINMIDI_DAEMON_SERVER_DEVICE_REQUESTS_H
#define DINMIDI_DAEMON_SERVER_DEVICE_REQUESTS_H

#include "lib/socket/protocol.h"
#include "lib/store/state.h"

/* The fields of PACKET_DEVICE, and those of them that PACKET_ADD and PACKET_REMOVE take. */
enum {
	DEVICE_FIELD_NAME = 1,
	DEVICE_FIELD_MODE = 2,
	DEVICE_FIELD_BAUD = 3,
	DEVICE_FIELD_NUMBER = 4,
	DEVICE_FIELD_IDENTITY = 5,
	DEVICE_FIELD_ENROLLED = 6,
	DEVICE_FIELD_PHASE = 7,
	DEVICE_FIELD_TTY = 8,
	DEVICE_FIELD_CARD = 9,
	DEVICE_FIELD_FAILURE = 10,
};

/* The fields of the PACKET_DONE that ends the answer to PACKET_STATUS. */
enum {
	STATUS_FIELD_VERSION = 1,
	STATUS_FIELD_PID = 2,
	STATUS_FIELD_UNSAVED = 3,
};

void device_requests_start(void);
/* Reads the configuration again, and acts on it. */
int device_requests_reload(struct error *err);

/*
 * Carry out PACKET_ADD and PACKET_REMOVE on the state alone, for the daemon or
 * for a command that finds none running. @device gets a copy of the record.
 */
int request_add(const struct packet *request, struct saved_device *device, struct error *err);
int request_remove(const struct packet *request, struct saved_device *device, struct error *err);

#endif
