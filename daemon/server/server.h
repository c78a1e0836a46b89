/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The daemon's end of the socket. No client can make it wait. */
#ifndef DINMIDI_DAEMON_SERVER_SERVER_H
#define DINMIDI_DAEMON_SERVER_SERVER_H

#include <sys/socket.h>

#include "lib/socket/channel.h"
#include "util/loop.h"

#define SERVER_CLIENTS_MAX	128
/* So that one user cannot lock the others out. */
#define SERVER_USER_CLIENTS_MAX	32
/*
 * A client past either limit is a spare one. It may ask for what is small and soon over, which
 * takes in all that shows a limit's cause or relieves it. Among spare ones the newest always
 * gets a place.
 */
#define SERVER_SPARE_CLIENTS_MAX 32
/* Over all clients: the buffers of unfinished requests, and replies that are not yet read. */
#define SERVER_BUFFERED_MAX	(256 << 20)
/* A packet up to this size is taken even when the above is reached. */
#define SERVER_SMALL_PACKET	(64 << 10)
/* How long a request may take from its first byte, and a new client to send that. */
#define SERVER_STALL_MS		5000

/**
 * struct client - a connection
 * @peer: who made it, as the kernel tells
 * @owner: free for a handler's use
 * @gone: if a handler sets it, called from the loop just before the client is freed
 * @channel: its out_length tells how much the client has yet to read
 * @dropped: private, as are the rest
 * @spare: it is past the limits on clients
 * @watch: on the socket
 * @timer: for a stall, and to free a dropped client
 * @link: in the list of clients
 */
struct client {
	struct ucred peer;
	void *owner;
	void (*gone)(struct client *client);
	struct channel channel;
	bool dropped;
	bool spare;
	struct loop_watch watch;
	struct loop_timer timer;

	LIST_ENTRY(client) link;
};

/*
 * @request lasts for the call. An error that a handler returns is sent to the
 * client. Otherwise the handler sends PACKET_DONE or PACKET_ERROR, then or later.
 */
typedef int server_handler(struct client *client, const struct packet *request, struct error *err);

void server_handle(unsigned int type, server_handler *handler);
/* For a request that keeps its client for long. A spare client is refused it. */
void server_handle_lasting(unsigned int type, server_handler *handler);

/*
 * Queues and frees @draft. A client that has gone, or is too far behind, is
 * dropped; its @gone is never called from inside these.
 */
void server_send(struct client *client, struct draft *draft);
void server_send_done(struct client *client);
void server_send_error(struct client *client, const struct error *error);

/* Between these two, nothing is read from the client. */
void server_pause(struct client *client);
void server_resume(struct client *client);
/*
 * As those two, and they set and clear its @owner and @gone. They are for a request that
 * waits for the disk, so that the client's next request is still answered after it.
 */
void server_hold(struct client *client, void *owner, void (*gone)(struct client *client));
void server_release(struct client *client);

/* Takes the daemon's lock, and listens. */
int server_start(struct error *err);
/* Lets @group use the socket, beside its owner. */
int server_allow(const char *group, struct error *err);
/* Serves a socket that is connected already, and closes it in the end. */
void server_adopt(int fd);
void server_stop(void);

#endif
