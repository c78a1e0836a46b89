/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Passes other clients' events on to a card, so that each sender still owns its notes.
 * The driver's header describes the events that we exchange with it for that.
 */
#ifndef DINMIDI_DAEMON_SEQUENCER_RELAY_H
#define DINMIDI_DAEMON_SEQUENCER_RELAY_H

#include <alsa/asoundlib.h>
#include <stdbool.h>

/* A sender has a source port of ours, from 1 on, for each port that it plays. Any more share 0. */
#define RELAY_PORTS 252

struct relay {
	snd_seq_t *seq;
	int card_client;
	snd_seq_connect_t left;		/* the last connection to us that has ended */
	struct {
		bool used;
		snd_seq_addr_t sender;
		unsigned int to;
	} ports[RELAY_PORTS];
};

void relay_start(struct relay *relay, snd_seq_t *seq, int card_client);
/* Asks the driver again for its news. A new card may have taken the numbers of the old one. */
void relay_listen(struct relay *relay);
/* An event that came to our port n goes to port n of the card. */
void relay_pass(struct relay *relay, snd_seq_event_t *event);
/* Returns whether the event was news of a sender that has gone. */
bool relay_take_news(struct relay *relay, const snd_seq_event_t *event);
/* For when note offs were lost, or will no longer be passed on. */
void relay_end_notes(struct relay *relay);

#endif
