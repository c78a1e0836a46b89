/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Packets over a stream socket, for both of its ends. Nothing here blocks. */
#ifndef DINMIDI_LIB_SOCKET_CHANNEL_H
#define DINMIDI_LIB_SOCKET_CHANNEL_H

#include <sys/queue.h>
#include <sys/un.h>

#include "lib/socket/protocol.h"

struct channel {
	int fd;
	struct bytes in;	/* as much of the next packet as has come */
	size_t in_size;		/* what its header says, or 0 */
	size_t out_length;	/* how much waits to go */

	STAILQ_HEAD(, parcel) out;
};

/* $DINMIDI_SOCKET, or the usual place. */
int channel_address(struct sockaddr_un *address, struct error *err);

void channel_open(struct channel *channel, int fd);
void channel_close(struct channel *channel);

/*
 * Reads on towards one packet, and takes memory as its bytes come, whatever size
 * it states. @packet->fields is NULL until it is whole, and lasts until
 * channel_release(). The end of the stream is ERR_NO_DAEMON.
 */
int channel_read(struct channel *channel, struct packet *packet, struct error *err);
void channel_release(struct channel *channel);

/* Takes over @draft, whatever happens. */
int channel_queue(struct channel *channel, struct draft *draft, struct error *err);
/* Writes as much as the socket takes. */
int channel_flush(struct channel *channel, struct error *err);

#endif
