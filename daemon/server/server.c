// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/server/server.h"
#include "lib/store/lock.h"
#include "util/log.h"

#define ACCEPT_PAUSE_US 100000

static LIST_HEAD(, client) clients;
static server_handler *handlers[PACKET_TYPES];
static bool lasting[PACKET_TYPES];
static struct sockaddr_un address;
static struct loop_watch listener;
static struct loop_timer accept_pause;

void server_handle(unsigned int type, server_handler *handler)
{
	handlers[type] = handler;
}

void server_handle_lasting(unsigned int type, server_handler *handler)
{
	server_handle(type, handler);
	lasting[type] = true;
}

static void free_client(struct client *client)
{
	client->dropped = true;
	if (client->gone)
		client->gone(client);
	loop_unwatch(&client->watch);
	loop_timer_cancel(&client->timer);
	channel_close(&client->channel);
	LIST_REMOVE(client, link);
	free(client);
}

static void dropped_expired(struct loop_timer *timer)
{
	free_client(container_of(timer, struct client, timer));
}

static void drop(struct client *client)
{
	client->dropped = true;
	loop_unwatch(&client->watch);
	loop_timer_set(&client->timer, 0, dropped_expired);
}

static void flush(struct client *client)
{
	struct error err;

	if (channel_flush(&client->channel, &err))
		drop(client);
	/* One that does not read its replies gets no more requests in, so they cannot pile up. */
	client->watch.events = client->channel.out_length > SERVER_SMALL_PACKET ? 0 : POLLIN;
	if (client->channel.out_length)
		client->watch.events |= POLLOUT;
}

static size_t buffered(const struct client *client)
{
	return client->dropped ? 0 : client->channel.in.capacity + client->channel.out_length;
}

static bool over_budget(size_t more)
{
	const struct client *client;
	size_t total = more;

	LIST_FOREACH(client, &clients, link)
		total += buffered(client);
	return total > SERVER_BUFFERED_MAX;
}

void server_pause(struct client *client)
{
	loop_unwatch(&client->watch);
}

void server_resume(struct client *client)
{
	struct loop_watch watch = client->watch;

	if (!client->dropped)
		loop_watch(&client->watch, watch.fd, watch.events, watch.ready);
}

void server_hold(struct client *client, void *owner, void (*gone)(struct client *client))
{
	client->owner = owner;
	client->gone = gone;
	server_pause(client);
}

void server_release(struct client *client)
{
	client->owner = NULL;
	client->gone = NULL;
	server_resume(client);
}

void server_send(struct client *client, struct draft *draft)
{
	struct error err;

	if (!client->dropped && client->channel.out_length > SERVER_SMALL_PACKET &&
	    over_budget(draft->bytes.length)) {
		log_warn("process %d does not read its replies, and is dropped", client->peer.pid);
		drop(client);
	}
	if (client->dropped) {
		draft_free(draft);
		return;
	}
	if (channel_queue(&client->channel, draft, &err)) {
		log_warn("no reply to process %d: %s", client->peer.pid, err.text);
		drop(client);
		return;
	}
	flush(client);
}

void server_send_done(struct client *client)
{
	struct draft draft;

	draft_start(&draft, PACKET_DONE);
	server_send(client, &draft);
}

void server_send_error(struct client *client, const struct error *error)
{
	struct draft draft;

	draft_error(&draft, error);
	server_send(client, &draft);
}

/* For a fault after which the stream cannot be trusted. */
static void dismiss(struct client *client, const struct error *error)
{
	server_send_error(client, error);
	drop(client);
}

static void stall_expired(struct loop_timer *timer)
{
	struct error err;

	error_format(&err, ERR_TIMEOUT, "the request stalled for %d s", SERVER_STALL_MS / 1000);
	dismiss(container_of(timer, struct client, timer), &err);
}

static void start_stall_timer(struct client *client)
{
	loop_timer_set(&client->timer, clock_now_us() + SERVER_STALL_MS * 1000, stall_expired);
}

/* Names a process, since one that has stopped reading may have no job left to cancel. */
static void dismiss_for_memory(struct client *client)
{
	const struct client *other, *greatest = client;
	struct error err;

	LIST_FOREACH(other, &clients, link)
		if (other != client && (greatest == client || buffered(other) > buffered(greatest)))
			greatest = other;
	error_format(&err, ERR_LIMIT,
		     "dinmidid holds its limit of %d MiB for clients, %zu MiB of it for process %d: try again later, or end that process",
		     SERVER_BUFFERED_MAX >> 20, buffered(greatest) >> 20, greatest->peer.pid);
	dismiss(client, &err);
}

static void dismiss_for_room(struct client *client)
{
	struct error err;

	error_format(&err, ERR_LIMIT,
		     "dinmidid serves at most %d clients, %d for each user: wait, or end some jobs with dinmidi cancel",
		     SERVER_CLIENTS_MAX, SERVER_USER_CLIENTS_MAX);
	dismiss(client, &err);
}

/* Of the spare clients or of the others, how many there are, and how many of them @uid has. */
static int count_clients(bool spare, uid_t uid, int *same_user)
{
	const struct client *client;
	int total = 0;

	*same_user = 0;
	LIST_FOREACH(client, &clients, link) {
		if (client->dropped || client->spare != spare)
			continue;
		total++;
		*same_user += client->peer.uid == uid;
	}
	return total;
}

/* Returns whether @client is within the limits. A spare one comes within them once there is room. */
static bool admit(struct client *client)
{
	int same_user;

	if (client->spare && count_clients(false, client->peer.uid, &same_user) < SERVER_CLIENTS_MAX &&
	    same_user < SERVER_USER_CLIENTS_MAX)
		client->spare = false;
	return !client->spare;
}

/* The user with the most spare clients loses the oldest, so nobody can crowd out another user. */
static void limit_spare_clients(void)
{
	struct client *client, *oldest = NULL;
	int total = 0, most = 0, same_user;

	LIST_FOREACH(client, &clients, link) {
		if (client->dropped || !client->spare)
			continue;
		total = count_clients(true, client->peer.uid, &same_user);
		if (same_user >= most) {
			most = same_user;
			oldest = client;
		}
	}
	if (total > SERVER_SPARE_CLIENTS_MAX)
		dismiss_for_room(oldest);
}

static void serve(struct client *client, const struct packet *request)
{
	server_handler *handler = request->type < PACKET_TYPES ? handlers[request->type] : NULL;
	struct error err;

	if (!handler) {
		error_format(&err, ERR_UNSUPPORTED,
			     "dinmidid does not know request %u: restart it after an upgrade",
			     request->type);
		server_send_error(client, &err);
	} else if (lasting[request->type] && !admit(client)) {
		dismiss_for_room(client);
	} else if (handler(client, request, &err)) {
		server_send_error(client, &err);
	}
}

static void receive(struct client *client)
{
	struct channel *channel = &client->channel;
	bool between_requests = !channel->in.length;
	struct packet request;
	struct error err;

	if (channel_read(channel, &request, &err)) {
		if (err.code == ERR_NO_DAEMON)
			drop(client);
		else
			dismiss(client, &err);
	} else if (request.fields) {
		loop_timer_cancel(&client->timer);
		serve(client, &request);
		channel_release(channel);
	} else if (channel->in_size > SERVER_SMALL_PACKET && !admit(client)) {
		dismiss_for_room(client);
	} else if (channel->in_size > SERVER_SMALL_PACKET && over_budget(0)) {
		dismiss_for_memory(client);
	} else if (between_requests && channel->in.length) {
		start_stall_timer(client);
	}
}

static void client_ready(struct loop_watch *watch, short revents)
{
	struct client *client = container_of(watch, struct client, watch);

	if (revents & POLLOUT)
		flush(client);
	if (!client->dropped && (revents & ~POLLOUT))
		receive(client);
}

void server_adopt(int fd)
{
	struct client *client = calloc(1, sizeof(*client));
	socklen_t size = sizeof(client->peer);

	if (!client || getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &client->peer, &size)) {
		free(client);
		close(fd);
		return;
	}
	channel_open(&client->channel, fd);
	LIST_INSERT_HEAD(&clients, client, link);
	loop_watch(&client->watch, fd, POLLIN, client_ready);
	start_stall_timer(client);
	client->spare = true;
	if (!admit(client))
		limit_spare_clients();
}

static void accept_pause_expired(struct loop_timer *timer)
{
	listener.events = POLLIN;
}

static void listener_ready(struct loop_watch *watch, short revents)
{
	int fd = accept4(watch->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd >= 0) {
		server_adopt(fd);
	} else if (errno != EAGAIN && errno != ECONNABORTED) {
		/* Out of descriptors or memory: the connection stays, and would spin the loop. */
		watch->events = 0;
		loop_timer_set(&accept_pause, clock_now_us() + ACCEPT_PAUSE_US,
			       accept_pause_expired);
	}
}

int server_start(struct error *err)
{
	struct stat st;
	mode_t mask;
	int fd, ret;

	if (channel_address(&address, err) || lock_take(err))
		return err->code;
	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return error_errno(err, ERR_FAILED, errno, "cannot make a socket");
	if (!lstat(address.sun_path, &st) && S_ISSOCK(st.st_mode))
		unlink(address.sun_path);
	mask = umask(0177);
	ret = bind(fd, (struct sockaddr *)&address, sizeof(address));
	umask(mask);
	if (ret || listen(fd, SERVER_CLIENTS_MAX)) {
		error_format_errno(err, ERR_FAILED, errno, "%s", address.sun_path);
		close(fd);
		return err->code;
	}
	loop_watch(&listener, fd, POLLIN, listener_ready);
	return 0;
}

int server_allow(const char *group, struct error *err)
{
	const struct group *entry = getgrnam(group);

	/* It is never shut meanwhile: a command that was refused would pass by the job queue. */
	if (!entry)
		error_format(err, ERR_FAILED, "%s: there is no group '%s' to give it to",
			     address.sun_path, group);
	else if (chown(address.sun_path, -1, entry->gr_gid) || chmod(address.sun_path, 0660))
		error_format_errno(err, ERR_FAILED, errno, "%s: cannot give it to the group %s",
				   address.sun_path, group);
	else
		return 0;
	chmod(address.sun_path, 0600);
	return err->code;
}

void server_stop(void)
{
	while (!LIST_EMPTY(&clients))
		free_client(LIST_FIRST(&clients));
	loop_timer_cancel(&accept_pause);
	if (listener.active) {
		unlink(address.sun_path);
		close(listener.fd);
		loop_unwatch(&listener);
	}
	lock_release();
}
