/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A paced port puts the SysEx that it gets into the job queue of one port of ours. */
#ifndef DINMIDI_DAEMON_SEQUENCER_PACED_PORT_H
#define DINMIDI_DAEMON_SEQUENCER_PACED_PORT_H

#include "lib/alsa/endpoint.h"

/* SysEx that one paced port holds, whole or not, beside what its job has. */
#define PACED_BACKLOG_MAX	(1 << 20)
/* Senders that are in the middle of a SysEx, and how long one may stay silent there. */
#define PACED_SENDERS_MAX	16
#define PACED_SILENCE_MS	5000

/* Gives NULL for want of memory. */
struct paced_port *paced_port_new(const struct endpoint *endpoint);
/* Returns false for an event that need not wait, which the caller passes on. */
bool paced_port_take(struct paced_port *paced, const snd_seq_event_t *event);
/* Makes a job of what has been taken, unless there is one already. */
void paced_port_submit(struct paced_port *paced);
/* Drops each SysEx that has not ended yet. */
void paced_port_forget_senders(struct paced_port *paced);
void paced_port_free(struct paced_port *paced);

#endif
