// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/sequencer/paced_client.h"
#include "daemon/sequencer/paced_port.h"
#include "daemon/sequencer/relay.h"
#include "lib/alsa/seq_client.h"
#include "lib/store/enrol.h"
#include "util/log.h"
#include "util/loop.h"

/* A card is announced before it can be opened, so it is looked for with a growing delay. */
#define SCAN_FIRST_US	10000
#define SCAN_LAST_US	2000000
#define PORT_TYPE	(SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_SOFTWARE | SND_SEQ_PORT_TYPE_PORT)

struct paced_client {
	int card;
	char card_name[CARD_NAME_SIZE];
	snd_seq_t *seq;
	struct relay relay;
	struct loop_watch watch;
	struct paced_port *ports[DINMIDI_PORTS_MAX];	/* NULL where the card has none */

	LIST_ENTRY(paced_client) link;
};

static LIST_HEAD(, paced_client) clients;
static snd_seq_t *seq;
static struct loop_timer scan_timer;
static uint64_t scan_delay_us;

static void take_event(struct paced_client *client, snd_seq_event_t *event)
{
	struct paced_port *paced = event->dest.port < DINMIDI_PORTS_MAX ?
				   client->ports[event->dest.port] : NULL;

	if (!relay_take_news(&client->relay, event) && paced && !paced_port_take(paced, event) &&
	    event->type < SND_SEQ_EVENT_ECHO)
		relay_pass(&client->relay, event);
}

static void events_lost(struct paced_client *client)
{
	log_warn("%s paced: events came faster than the sequencer can hold, and some are lost: the notes that came this way are ended",
		 client->card_name);
	for_each_port(port)
		if (client->ports[port])
			paced_port_forget_senders(client->ports[port]);
	relay_end_notes(&client->relay);
}

static void events_ready(struct loop_watch *watch, short revents)
{
	struct paced_client *client = container_of(watch, struct paced_client, watch);
	snd_seq_event_t *event;

	/* One buffer at a time, so that a flood leaves time for the rest of the loop. */
	do {
		int ret = snd_seq_event_input(client->seq, &event);

		if (ret >= 0)
			take_event(client, event);
		else if (ret == -ENOSPC)
			events_lost(client);
	} while (snd_seq_event_input_pending(client->seq, 0) > 0);
	for_each_port(port)
		if (client->ports[port])
			paced_port_submit(client->ports[port]);
}

/* The card's id may be changed just after it appears. Its client has the final one. */
static bool read_card_name(int client, int card, char name[CARD_NAME_SIZE])
{
	snd_seq_client_info_t *info;

	snd_seq_client_info_alloca(&info);
	if (snd_seq_get_any_client_info(seq, client, info) ||
	    snd_seq_client_info_get_card(info) != card)
		return false;
	snprintf(name, CARD_NAME_SIZE, "%s", snd_seq_client_info_get_name(info));
	return true;
}

static struct paced_client *add_client(int card, int card_client)
{
	char card_name[CARD_NAME_SIZE], name[CARD_NAME_SIZE + sizeof(PACED_SUFFIX)];
	struct paced_client *client;
	int ret = -ENOMEM;

	if (!read_card_name(card_client, card, card_name))
		return NULL;
	snprintf(name, sizeof(name), "%s" PACED_SUFFIX, card_name);
	client = calloc(1, sizeof(*client));
	if (client)
		ret = seq_client_open(&client->seq, name, SND_SEQ_PORT_CAP_SUBS_WRITE, PORT_TYPE);
	if (ret) {
		log_warn("%s: cannot make the port: %s", name, snd_strerror(ret));
		free(client);
		return NULL;
	}
	client->card = card;
	relay_start(&client->relay, client->seq, card_client);
	memcpy(client->card_name, card_name, CARD_NAME_SIZE);
	loop_watch(&client->watch, seq_client_descriptor(client->seq), POLLIN, events_ready);
	LIST_INSERT_HEAD(&clients, client, link);
	return client;
}

/* Makes the sequencer port, or gives the one that is there the name that it should have now. */
static int show_port(const struct paced_client *client, const struct endpoint *endpoint)
{
	char name[CLIENT_NAME_SIZE], label[PORT_LABEL_SIZE];
	snd_seq_port_info_t *info;

	snprintf(name, sizeof(name), "%s" PACED_SUFFIX, endpoint->given_name[0] ? endpoint->given_name :
		 port_label(label, client->card_name, endpoint->device));
	snd_seq_port_info_alloca(&info);
	if (!snd_seq_get_port_info(client->seq, endpoint->device, info)) {
		if (!strcmp(snd_seq_port_info_get_name(info), name))
			return 0;
		snd_seq_port_info_set_name(info, name);
		return snd_seq_set_port_info(client->seq, endpoint->device, info);
	}
	snd_seq_port_info_set_name(info, name);
	snd_seq_port_info_set_port(info, endpoint->device);
	snd_seq_port_info_set_port_specified(info, 1);
	snd_seq_port_info_set_capability(info, SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE);
	snd_seq_port_info_set_type(info, PORT_TYPE);
	snd_seq_port_info_set_midi_channels(info, MIDI_CHANNELS);
	return snd_seq_create_port(client->seq, info);
}

static void add_port(struct paced_client *client, const struct endpoint *endpoint)
{
	struct paced_port **paced = &client->ports[endpoint->device];
	int ret;

	*paced = *paced ?: paced_port_new(endpoint);
	ret = *paced ? show_port(client, endpoint) : -ENOMEM;
	if (ret)
		log_warn("%s paced: cannot make port %d: %s", client->card_name, endpoint->device,
			 snd_strerror(ret));
}

static void remove_client(struct paced_client *client)
{
	for_each_port(port)
		if (client->ports[port])
			paced_port_free(client->ports[port]);
	relay_end_notes(&client->relay);
	loop_unwatch(&client->watch);
	snd_seq_close(client->seq);
	LIST_REMOVE(client, link);
	free(client);
}

static struct paced_client *find_client(int card_client)
{
	struct paced_client *client;

	LIST_FOREACH(client, &clients, link)
		if (client->relay.card_client == card_client)
			break;
	return client;
}

/* Asks the sequencer: an exit can go unheard, and another card then takes the same numbers. */
static void remove_orphans(void)
{
	struct paced_client *client, *next;
	char name[CARD_NAME_SIZE];

	for (client = LIST_FIRST(&clients); client; client = next) {
		next = LIST_NEXT(client, link);
		if (!read_card_name(client->relay.card_client, client->card, name) ||
		    strcmp(name, client->card_name))
			remove_client(client);
		else
			relay_listen(&client->relay);
	}
}

static void scan(struct loop_timer *timer)
{
	struct endpoint endpoints[ENDPOINTS_MAX];
	int count = endpoint_list(endpoints, true);

	remove_orphans();
	for (int i = 0; i < count; i++) {
		struct paced_client *client;
		snd_seq_addr_t address;

		if (!seq_client_address(seq, &endpoints[i], &address))
			continue;
		client = find_client(address.client) ?: add_client(endpoints[i].card, address.client);
		if (client)
			add_port(client, &endpoints[i]);
	}
	scan_delay_us *= 2;
	if (scan_delay_us <= SCAN_LAST_US)
		loop_timer_set(&scan_timer, clock_now_us() + scan_delay_us, scan);
}

void paced_clients_survey(snd_seq_t *sequencer)
{
	seq = sequencer;
	scan_delay_us = SCAN_FIRST_US;
	scan(&scan_timer);
}

/* Its number does not tell: from card 28 on, a card's client is numbered among the programs. */
static bool has_card(int client)
{
	snd_seq_client_info_t *info;

	snd_seq_client_info_alloca(&info);
	return !snd_seq_get_any_client_info(seq, client, info) &&
	       snd_seq_client_info_get_card(info) >= 0;
}

void paced_clients_announced(const snd_seq_event_t *event)
{
	if (event->type == SND_SEQ_EVENT_CLIENT_EXIT) {
		remove_orphans();
	} else if (event->type == SND_SEQ_EVENT_PORT_START && has_card(event->data.addr.client)) {
		scan_delay_us = SCAN_FIRST_US;
		loop_timer_set(&scan_timer, clock_now_us() + scan_delay_us, scan);
	}
}

void paced_clients_stop(void)
{
	while (!LIST_EMPTY(&clients))
		remove_client(LIST_FIRST(&clients));
	loop_timer_cancel(&scan_timer);
}
