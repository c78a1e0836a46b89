// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/sequencer/relay.h"
#include "driver/uapi/dinmidi.h"

/* The driver counts what it refuses, and an older one has no port for our own events. */
static void send_event(struct relay *relay, snd_seq_event_t *event, int from, int to)
{
	snd_seq_ev_set_source(event, from);
	snd_seq_ev_set_dest(event, relay->card_client, to);
	snd_seq_ev_set_direct(event);
	snd_seq_event_output_direct(relay->seq, event);
}

void relay_listen(struct relay *relay)
{
	send_event(relay, &(snd_seq_event_t){ .type = DINMIDI_EVENT_LISTEN }, 0,
		   DINMIDI_SEQ_PORT_SENDERS);
}

void relay_start(struct relay *relay, snd_seq_t *seq, int card_client)
{
	*relay = (struct relay){ .seq = seq, .card_client = card_client };
	relay_listen(relay);
}

static int port_for(struct relay *relay, snd_seq_addr_t sender, unsigned int to)
{
	int unused = 0;

	for (int port = RELAY_PORTS - 1; port > 0; port--) {
		if (!relay->ports[port].used)
			unused = port;
		else if (relay->ports[port].sender.client == sender.client &&
			 relay->ports[port].sender.port == sender.port && relay->ports[port].to == to)
			return port;
	}
	relay->ports[unused].used = true;
	relay->ports[unused].sender = sender;
	relay->ports[unused].to = to;
	return unused;
}

void relay_pass(struct relay *relay, snd_seq_event_t *event)
{
	send_event(relay, event, port_for(relay, event->source, event->dest.port), event->dest.port);
}

static void close_port(struct relay *relay, int port, uint8_t how)
{
	snd_seq_event_t event = { .type = DINMIDI_EVENT_GONE };

	memcpy(&event.data, &(struct dinmidi_gone){ .how = how }, sizeof(struct dinmidi_gone));
	send_event(relay, &event, port, DINMIDI_SEQ_PORT_SENDERS);
	relay->ports[port].used = false;
}

static void close_ports(struct relay *relay, const struct dinmidi_gone *gone, int to)
{
	for (int port = 1; port < RELAY_PORTS; port++) {
		snd_seq_addr_t sender = relay->ports[port].sender;

		if (relay->ports[port].used && sender.client == gone->client &&
		    (sender.port == gone->port || gone->port == DINMIDI_GONE_ALL_PORTS) &&
		    (to < 0 || (int)relay->ports[port].to == to))
			close_port(relay, port, gone->how);
	}
}

/*
 * The driver's news does not say which of our ports a sender has left. The sequencer does, just
 * before. When a whole client goes, there is further news, which is for all our ports.
 */
bool relay_take_news(struct relay *relay, const snd_seq_event_t *event)
{
	const snd_seq_addr_t *left = &relay->left.sender;
	struct dinmidi_gone gone;
	bool of_one_port;

	if (event->type == SND_SEQ_EVENT_PORT_UNSUBSCRIBED) {
		relay->left = event->data.connect;
		return true;
	}
	if (event->type != DINMIDI_EVENT_GONE || event->source.client != relay->card_client)
		return false;
	memcpy(&gone, &event->data, sizeof(gone));
	of_one_port = left->client == gone.client && left->port == gone.port;
	close_ports(relay, &gone, of_one_port ? relay->left.dest.port : -1);
	if (of_one_port)
		relay->left = (snd_seq_connect_t){ 0 };
	return true;
}

void relay_end_notes(struct relay *relay)
{
	for (int port = 0; port < RELAY_PORTS; port++)
		if (relay->ports[port].used)
			close_port(relay, port, DINMIDI_GONE_DISCONNECTED);
}
