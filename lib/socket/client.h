/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The command's end of the socket. These calls block. */
#ifndef DINMIDI_LIB_SOCKET_CLIENT_H
#define DINMIDI_LIB_SOCKET_CLIENT_H

#include "lib/socket/channel.h"

/* How long the daemon may take over what it does at once. */
#define CLIENT_TIMEOUT_MS 10000

/* Fails with ERR_NO_DAEMON if none is running. channel_close() hangs up. */
int client_connect(struct channel *channel, struct error *err);

/* Sends and frees @draft. If the daemon refuses it part way, the error is the daemon's. */
int client_send(struct channel *channel, struct draft *draft, struct error *err);

/*
 * Waits for a packet, which lasts until the next call. Fails with ERR_TIMEOUT
 * after @timeout_ms with no byte (-1: never), and with ERR_NO_DAEMON if the
 * daemon goes. It reads nothing ahead, so poll() on the descriptor tells when to
 * call it. A PACKET_ERROR is a packet like any other: see packet_error().
 */
int client_receive(struct channel *channel, struct packet *packet, int timeout_ms,
		   struct error *err);

/*
 * A whole request on a connection of its own. @reply, unless NULL, is given each
 * packet up to and with PACKET_DONE; a PACKET_ERROR is returned as an error.
 */
int client_call(struct draft *draft, void (*reply)(const struct packet *packet, void *context),
		void *context, struct error *err);

#endif
