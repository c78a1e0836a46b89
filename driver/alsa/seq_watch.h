/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Learns from the sequencer's announcements when a sender goes, and how, and what its queues do. */
#ifndef DINMIDI_DRIVER_ALSA_SEQ_WATCH_H
#define DINMIDI_DRIVER_ALSA_SEQ_WATCH_H

#include <linux/bitmap.h>

#include "driver/alsa/seq_senders.h"

#define DINMIDI_SEQ_CLIENTS	(U8_MAX + 1)

/* The two sets of clients are changed with atomic operations, and need no lock. */
struct dinmidi_seq_watch {
	struct dinmidi_card *card;
	struct dinmidi_seq_queues *queues;
	DECLARE_BITMAP(hardware, DINMIDI_SEQ_CLIENTS);	/* of those that were ever connected */
	DECLARE_BITMAP(listeners, DINMIDI_SEQ_CLIENTS);	/* they sent DINMIDI_EVENT_LISTEN */
};

/* Adds the hidden port DINMIDI_SEQ_PORT_SENDERS to @client. It goes with that client. */
int dinmidi_seq_watch_start(struct dinmidi_seq_watch *watch, struct dinmidi_card *card,
			    struct dinmidi_seq_queues *queues, int client);

#endif
