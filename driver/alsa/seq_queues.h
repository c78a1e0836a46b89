/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads the sequencer's queues, so that steady mode can play a scheduled event at its own time. */
#ifndef DINMIDI_DRIVER_ALSA_SEQ_QUEUES_H
#define DINMIDI_DRIVER_ALSA_SEQ_QUEUES_H

#include <sound/core.h>
#include <sound/seq_kernel.h>

#include "core/port/schedule.h"
#include "driver/card.h"

/* All zero to begin with. The card's lock guards it. */
struct dinmidi_seq_queues {
	struct midi_schedule schedules[SNDRV_SEQ_MAX_QUEUES];
};

/* These take the card's lock. They are for an event that has just come to the card's client. */

/* Takes what the system's timer port announces. */
void dinmidi_seq_queues_follow(struct dinmidi_seq_queues *queues, struct dinmidi_card *card,
			       const struct snd_seq_event *event);
/* If the event was scheduled and the port is steady, gives its @blocks the time that follows. */
void dinmidi_seq_queues_set_due(struct dinmidi_seq_queues *queues, struct dinmidi_port *port,
				const struct snd_seq_event *event, bool atomic,
				struct midi_block *blocks);

#endif
