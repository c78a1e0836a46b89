/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The socket's packets about devices, as Documentation/internals/socket.md specifies them. No I/O.
 */
#ifndef DINMIDI_LIB_STORE_DEVICE_PACKETS_H
#define DINMIDI_LIB_STORE_DEVICE_PACKETS_H

#include "lib/socket/protocol.h"
#include "lib/store/state_format.h"

/* The fields of the PACKET_DONE that ends the answer to PACKET_STATUS. */
enum {
	STATUS_FIELD_VERSION = 1,
	STATUS_FIELD_PID = 2,
	STATUS_FIELD_UNSAVED = 3,
};

/* The field of PACKET_KEEP_ROUTES. */
enum {
	KEEP_ROUTES_FIELD_CARD = 9,
};

/* These cross the socket. */
enum device_phase {
	DEVICE_UNPLUGGED = 0,
	DEVICE_CHANGING = 1,
	DEVICE_ATTACHED = 2,
	DEVICE_FAILED = 3,
};

/* How a known device stands. A daemon that is too old to know ports gives 0 for their number. */
struct device_report {
	struct saved_device saved;
	enum device_phase phase;
	int card;		/* or -1; one that stays is there in any phase */
	char tty[64];		/* or empty */
	char failure[512];	/* or empty */
};

/* What PACKET_ADD, _REMOVE, _SET and _BORROW ask for. All that is not given is zero. */
struct device_request {
	unsigned int type;
	dev_t devnum;
	struct settings settings;	/* only an add takes more than the name */
	struct key_values values;	/* for a set; an add takes the controls among them */
	unsigned int port;		/* whose they are */
	char former[IDENTITY_SIZE];	/* for an add: who the device was before it was flashed */
};

void device_request_encode(struct draft *draft, const struct device_request *request);
int device_request_decode(const struct packet *packet, struct device_request *request,
			  struct error *err);

void device_report_encode(struct draft *draft, const struct device_report *report);
void device_report_decode(const struct packet *packet, struct device_report *report);

#endif
