// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/socket/channel.h"

#define SOCKET_PATH	"/run/dinmidi/socket"
/* The most that one call moves, so that a large packet delays no transfer. */
#define SLICE		(128 << 10)

struct parcel {
	struct draft draft;
	size_t sent;

	STAILQ_ENTRY(parcel) link;
};

int channel_address(struct sockaddr_un *address, struct error *err)
{
	const char *path = getenv("DINMIDI_SOCKET");

	if (!path || !*path)
		path = SOCKET_PATH;
	if (strlen(path) >= sizeof(address->sun_path))
		return error_set(err, ERR_USAGE, "DINMIDI_SOCKET is over %zu characters long",
				 sizeof(address->sun_path) - 1);
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	memcpy(address->sun_path, path, strlen(path));
	return 0;
}

void channel_open(struct channel *channel, int fd)
{
	*channel = (struct channel){ .fd = fd };
	STAILQ_INIT(&channel->out);
}

static void drop_first(struct channel *channel)
{
	struct parcel *parcel = STAILQ_FIRST(&channel->out);

	STAILQ_REMOVE_HEAD(&channel->out, link);
	channel->out_length -= parcel->draft.bytes.length - parcel->sent;
	draft_free(&parcel->draft);
	free(parcel);
}

void channel_close(struct channel *channel)
{
	while (!STAILQ_EMPTY(&channel->out))
		drop_first(channel);
	channel_release(channel);
	close(channel->fd);
	channel->fd = -1;
}

void channel_release(struct channel *channel)
{
	bytes_free(&channel->in);
	channel->in_size = 0;
}

static int lost(struct error *err)
{
	return error_set(err, ERR_NO_DAEMON, "the connection to dinmidid was closed");
}

/* Reads on until @size bytes have come, but no further. */
static int read_more(struct channel *channel, size_t size, struct error *err)
{
	struct bytes *in = &channel->in;
	size_t wanted = size - in->length < SLICE ? size - in->length : SLICE;
	ssize_t got;

	in->ceiling = size;
	if (!bytes_reserve(in, wanted))
		return error_no_memory(err);
	got = recv(channel->fd, in->data + in->length, wanted, MSG_DONTWAIT);
	if (got > 0)
		in->length += got;
	else if (!got || (errno != EAGAIN && errno != EINTR))
		return lost(err);
	return 0;
}

int channel_read(struct channel *channel, struct packet *packet, struct error *err)
{
	const struct bytes *in = &channel->in;

	packet->fields = NULL;
	if (read_more(channel, channel->in_size ?: PACKET_HEADER_SIZE, err))
		return err->code;
	if (in->length < PACKET_HEADER_SIZE)
		return 0;
	if (!channel->in_size && packet_size(in->data, &channel->in_size, err))
		return err->code;
	return in->length < channel->in_size ? 0 : packet_decode(in->data, in->length, packet, err);
}

int channel_queue(struct channel *channel, struct draft *draft, struct error *err)
{
	struct parcel *parcel = malloc(sizeof(*parcel));

	if (!parcel)
		draft->bytes.failed = true;
	if (draft_finish(draft, err) || !parcel) {
		draft_free(draft);
		free(parcel);
		return err->code;
	}
	*parcel = (struct parcel){ .draft = *draft };
	*draft = (struct draft){ 0 };
	STAILQ_INSERT_TAIL(&channel->out, parcel, link);
	channel->out_length += parcel->draft.bytes.length;
	return 0;
}

int channel_flush(struct channel *channel, struct error *err)
{
	struct parcel *parcel;
	size_t moved = 0;

	while (moved < SLICE && (parcel = STAILQ_FIRST(&channel->out))) {
		size_t rest = parcel->draft.bytes.length - parcel->sent;
		ssize_t sent = send(channel->fd, parcel->draft.bytes.data + parcel->sent,
				    rest < SLICE ? rest : SLICE, MSG_DONTWAIT | MSG_NOSIGNAL);

		if (sent < 0)
			return errno == EAGAIN || errno == EINTR ? 0 : lost(err);
		moved += sent;
		parcel->sent += sent;
		channel->out_length -= sent;
		if (parcel->sent == parcel->draft.bytes.length)
			drop_first(channel);
	}
	return 0;
}
