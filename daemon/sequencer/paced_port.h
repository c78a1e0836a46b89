/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For each card of ours, a sequencer port that puts the SysEx that it gets in the job queue. */
#ifndef DINMIDI_DAEMON_SEQUENCER_PACED_PORT_H
#define DINMIDI_DAEMON_SEQUENCER_PACED_PORT_H

#include <alsa/asoundlib.h>

/* SysEx that one paced port holds, whole or not, beside what its job has. */
#define PACED_BACKLOG_MAX	(1 << 20)
/* Senders that are in the middle of a SysEx, and how long one may stay silent there. */
#define PACED_SENDERS_MAX	16
#define PACED_SILENCE_MS	5000

/* Brings the paced ports into line with the cards. @seq also serves the calls that follow. */
void paced_ports_survey(snd_seq_t *seq);
void paced_ports_announced(const snd_seq_event_t *event);
void paced_ports_stop(void);

#endif
