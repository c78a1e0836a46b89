/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What our clients of ALSA's sequencer share. */
#ifndef DINMIDI_LIB_ALSA_SEQ_CLIENT_H
#define DINMIDI_LIB_ALSA_SEQ_CLIENT_H

#include "lib/alsa/endpoint.h"

/* The most that the kernel holds for a client, of 28 bytes each on a 64-bit machine. */
#define SEQ_CLIENT_POOL_EVENTS 2000

/*
 * Makes a client that never blocks, whose sequencer port 0 can be written and has
 * these bits too. Returns 0, or a negative errno value and NULL in *@seq.
 */
int seq_client_open(snd_seq_t **seq, const char *name, unsigned int capabilities,
		    unsigned int type);
/* For POLLIN. */
int seq_client_descriptor(snd_seq_t *seq);
/* Finds the sequencer port for an endpoint. */
bool seq_client_address(snd_seq_t *seq, const struct endpoint *endpoint, snd_seq_addr_t *address);

#endif
