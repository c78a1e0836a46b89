/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For each card of ours, a sequencer client whose port n is the paced port of the card's port n. */
#ifndef DINMIDI_DAEMON_SEQUENCER_PACED_CLIENT_H
#define DINMIDI_DAEMON_SEQUENCER_PACED_CLIENT_H

#include <alsa/asoundlib.h>

/* Brings the paced ports into line with the cards. @seq also serves the calls that follow. */
void paced_clients_survey(snd_seq_t *seq);
void paced_clients_announced(const snd_seq_event_t *event);
void paced_clients_stop(void);

#endif
