/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sequencer ports that send to a port of ours. Each has a writer. */
#ifndef DINMIDI_DRIVER_ALSA_SEQ_SENDERS_H
#define DINMIDI_DRIVER_ALSA_SEQ_SENDERS_H

#include <sound/core.h>
#include <sound/seq_kernel.h>

#include "driver/alsa/seq_queues.h"

struct dinmidi_senders {
	struct dinmidi_port *port;
	struct dinmidi_seq_queues *queues;
	struct snd_midi_event *decoder;
	struct list_head list;		/* under the card's lock; the last to send comes first */
};

/* @senders must be all zero. It needs dinmidi_senders_free() even after a failure. */
int dinmidi_senders_init(struct dinmidi_senders *senders, struct dinmidi_port *port,
			 struct dinmidi_seq_queues *queues);
void dinmidi_senders_free(struct dinmidi_senders *senders);

/* These two take the card's lock. */

/* Queues an event for MIDI OUT. Returns the error that its sender should get, or 0. */
int dinmidi_senders_take(struct dinmidi_senders *senders, struct snd_seq_event *event, bool atomic);
/*
 * Closes the writers that @address has on one port of the card, or on all. Both
 * @address.port and @port_number may be DINMIDI_GONE_ALL_PORTS.
 */
void dinmidi_senders_close(struct dinmidi_card *card, u8 port_number, struct snd_seq_addr address,
			   enum midi_leaving how);

#endif
