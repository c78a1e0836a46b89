/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the daemon remembers, and its text in the state file. No I/O. */
#ifndef DINMIDI_LIB_STORE_STATE_FORMAT_H
#define DINMIDI_LIB_STORE_STATE_FORMAT_H

#include "lib/serial/adapter.h"
#include "lib/store/keys.h"

#define STATE_VERSION		1
#define STATE_DEVICES_MAX	64
#define STATE_CONNECTIONS_MAX	1024
#define CLIENT_NAME_SIZE	64

/**
 * struct saved_port - what is kept for a port. Port 0 also has the keys that are the card's.
 * @controls: those that have been seen or set
 * @waiting: for the card to be made again
 */
struct saved_port {
	struct key_values controls;
	struct key_values waiting;
};

struct saved_device {
	char identity[IDENTITY_SIZE];
	struct settings settings;	/* complete, with a name */
	bool enrolled;			/* by dinmidi add, rather than by its USB strings */
	struct saved_port ports[DINMIDI_PORTS_MAX];
	struct dinmidi_routes routes;	/* of a card with no board */
};

#define for_each_port(port) for (unsigned int port = 0; port < DINMIDI_PORTS_MAX; port++)

bool key_is_saved_control(enum key_id id);
/* Whether anything waits for the card to be made again. */
bool saved_device_waits(const struct saved_device *device);
/* Its settings, as they will be then. */
struct settings saved_device_next(const struct saved_device *device);

/* The state file and the socket have port 0's switches as two sets of bits. */
struct switch_bits {
	unsigned int known;
	unsigned int on;
};

struct switch_bits switches_to_bits(const struct key_values *controls);
void switches_from_bits(struct key_values *controls, struct switch_bits bits);

/* They have the rest of a port as words. Returns @line, with a space before each word. */
const char *saved_port_print(const struct saved_device *device, unsigned int port,
			     char line[KEYS_LINE_SIZE]);
/* Passes over the words that it does not know. */
void saved_port_parse(struct saved_device *device, unsigned int port, char *words);

/* A sequencer port. Its client's number is what it last was, and the name decides. */
struct saved_end {
	char name[CLIENT_NAME_SIZE];
	unsigned int client;
	unsigned int seq_port;
};

enum connection_flag {
	CONNECTION_LIVE		= 0x01,	/* it stands now */
	CONNECTION_TO_PROGRAM	= 0x02,	/* one end is a program's, not hardware's or ours */
	CONNECTION_EXCLUSIVE	= 0x04,
	CONNECTION_STAMPED	= 0x08,	/* by @queue */
	CONNECTION_REAL_TIME	= 0x10,	/* those stamps are not in ticks */
};

struct saved_connection {
	struct saved_end sender;
	struct saved_end dest;
	unsigned int flags;
	unsigned int queue;
};

struct state {
	unsigned int device_count;
	unsigned int connection_count;
	struct saved_device devices[STATE_DEVICES_MAX];
	struct saved_connection connections[STATE_CONNECTIONS_MAX];
};

enum state_verdict {
	STATE_WHOLE,
	STATE_DAMAGED,
	STATE_TOO_NEW,
};

/* Adds each sound record of @text to @state, unless it had that device or connection. */
enum state_verdict state_parse(struct state *state, const char *text, size_t length);
/* The caller frees the text. Gives NULL for want of memory. */
char *state_print(const struct state *state);

#endif
