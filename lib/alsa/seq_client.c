// SPDX-License-Identifier: GPL-2.0-or-later
#include "lib/alsa/seq_client.h"

/* More than the pool holds: an event that did not fit would never be read. */
#define EVENT_BYTES_MAX		(64 << 10)

int seq_client_open(snd_seq_t **seq, const char *name, unsigned int capabilities, unsigned int type)
{
	int ret;

	*seq = NULL;
	ret = snd_seq_open(seq, "hw", SND_SEQ_OPEN_DUPLEX, SND_SEQ_NONBLOCK);
	if (ret)
		return ret;
	snd_seq_set_client_name(*seq, name);
	snd_seq_set_client_pool_input(*seq, SEQ_CLIENT_POOL_EVENTS);
	snd_seq_set_input_buffer_size(*seq, EVENT_BYTES_MAX);
	ret = snd_seq_create_simple_port(*seq, name, SND_SEQ_PORT_CAP_WRITE | capabilities, type);
	if (ret >= 0)
		return 0;
	snd_seq_close(*seq);
	*seq = NULL;
	return ret;
}

int seq_client_descriptor(snd_seq_t *seq)
{
	struct pollfd descriptor;

	return snd_seq_poll_descriptors(seq, &descriptor, 1, POLLIN) == 1 ? descriptor.fd : -1;
}

bool seq_client_address(snd_seq_t *seq, const struct endpoint *endpoint, snd_seq_addr_t *address)
{
	snd_seq_client_info_t *client;
	snd_seq_port_info_t *info;

	snd_seq_client_info_alloca(&client);
	snd_seq_port_info_alloca(&info);
	address->port = endpoint->ours ? endpoint->device :
			endpoint->device * ENDPOINT_SEQ_PORTS_PER_DEVICE + endpoint_port(endpoint);
	snd_seq_client_info_set_client(client, -1);
	while (endpoint->card >= 0 && !snd_seq_query_next_client(seq, client)) {
		address->client = snd_seq_client_info_get_client(client);
		/* A sound card's synthesizer and virmidi have clients too, with no wire. */
		if (snd_seq_client_info_get_card(client) == endpoint->card &&
		    !snd_seq_get_any_port_info(seq, address->client, address->port, info) &&
		    snd_seq_port_info_get_type(info) & SND_SEQ_PORT_TYPE_HARDWARE &&
		    snd_seq_port_info_get_type(info) & SND_SEQ_PORT_TYPE_PORT)
			return true;
	}
	return false;
}
