/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The card's sequencer client. ALSA's own bridge would mix all senders into one
 * stream of bytes, and cut events that do not fit in its buffer.
 */
#ifndef DINMIDI_DRIVER_ALSA_SEQUENCER_H
#define DINMIDI_DRIVER_ALSA_SEQUENCER_H

#include "driver/card.h"

#if IS_ENABLED(CONFIG_SND_SEQ_MIDI_EVENT)
int dinmidi_seq_create(struct dinmidi_port *port);
/* Shows programs the ports that the card has gained since the last call. */
int dinmidi_seq_register(struct dinmidi_card *card);
/* For a card that is gone. It does nothing if there is no client. */
void dinmidi_seq_unregister(struct dinmidi_card *card);
#else
static inline int dinmidi_seq_create(struct dinmidi_port *port) { return 0; }
static inline int dinmidi_seq_register(struct dinmidi_card *card) { return 0; }
static inline void dinmidi_seq_unregister(struct dinmidi_card *card) { }
#endif

#endif
