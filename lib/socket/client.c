// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "lib/socket/client.h"

static int refuse_silence(int timeout_ms, struct error *err)
{
	return error_set(err, ERR_TIMEOUT, "dinmidid has not answered for %d s: restart it",
			 timeout_ms / 1000);
}

int client_connect(struct channel *channel, struct error *err)
{
	struct timeval timeout = { .tv_sec = CLIENT_TIMEOUT_MS / 1000 };
	struct sockaddr_un address;
	int fd, errnum;

	if (channel_address(&address, err))
		return err->code;
	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return error_errno(err, ERR_FAILED, errno, "cannot make a socket");
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
	if (!connect(fd, (struct sockaddr *)&address, sizeof(address))) {
		channel_open(channel, fd);
		return 0;
	}
	errnum = errno;
	close(fd);
	if (errnum == EAGAIN)
		return refuse_silence(CLIENT_TIMEOUT_MS, err);
	if (errnum == EACCES)
		return error_set(err, ERR_PERMISSION,
				 "no permission for %s: join the audio group and log in again",
				 address.sun_path);
	return error_set(err, ERR_NO_DAEMON,
			 "dinmidid is not running: start it, with systemctl start dinmidid or by hand");
}

static int await(struct channel *channel, short events, int timeout_ms, struct error *err)
{
	struct pollfd fd = { .fd = channel->fd, .events = events };

	return poll(&fd, 1, timeout_ms) ? 0 : refuse_silence(timeout_ms, err);
}

int client_receive(struct channel *channel, struct packet *packet, int timeout_ms,
		   struct error *err)
{
	if (channel->in.length == channel->in_size)
		channel_release(channel);
	do {
		if (await(channel, POLLIN, timeout_ms, err) || channel_read(channel, packet, err))
			return err->code;
	} while (!packet->fields);
	return 0;
}

int client_send(struct channel *channel, struct draft *draft, struct error *err)
{
	struct error ignored;
	struct packet packet;

	if (channel_queue(channel, draft, err))
		return err->code;
	while (channel->out_length) {
		if (await(channel, POLLOUT, CLIENT_TIMEOUT_MS, err))
			return err->code;
		if (!channel_flush(channel, err))
			continue;
		/* Before it hangs up, the daemon says why. */
		while (!client_receive(channel, &packet, 0, &ignored))
			if (packet.type == PACKET_ERROR)
				return packet_error(&packet, err);
		return err->code;
	}
	return 0;
}

int client_call(struct draft *draft, void (*reply)(const struct packet *packet, void *context),
		void *context, struct error *err)
{
	struct packet packet = { 0 };
	struct channel channel;
	int ret;

	if (client_connect(&channel, err)) {
		draft_free(draft);
		return err->code;
	}
	ret = client_send(&channel, draft, err);
	while (!ret && packet.type != PACKET_DONE) {
		ret = client_receive(&channel, &packet, CLIENT_TIMEOUT_MS, err);
		if (!ret && packet.type == PACKET_ERROR)
			ret = packet_error(&packet, err);
		if (!ret && reply)
			reply(&packet, context);
	}
	channel_close(&channel);
	return ret;
}
