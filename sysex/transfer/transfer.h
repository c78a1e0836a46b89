/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A transfer is a conversation with an instrument. It does no I/O and reads no
 * clock. Whoever runs it repeats these steps until transfer_over():
 *
 * - When @out_length is not 0, put @out on the wire, and call transfer_sent()
 *   once its last byte has been played.
 * - Give transfer_input() whatever comes in.
 * - Call transfer_expire() at @deadline_us, after any input that has come.
 * - Take bytes from @received at any time.
 */
#ifndef DINMIDI_SYSEX_TRANSFER_TRANSFER_H
#define DINMIDI_SYSEX_TRANSFER_TRANSFER_H

#include "sysex/transfer/transfer_state.h"

/*
 * NULL when out of memory. If the arguments are wrong, the transfer is over at
 * once. @pauses and @data must outlive it.
 */
struct transfer *transfer_new(const struct transfer_options *options,
			      const struct pause_table *pauses, const uint8_t *data, size_t length);
void transfer_free(struct transfer *transfer);

void transfer_start(struct transfer *transfer, uint64_t now_us);
void transfer_sent(struct transfer *transfer, uint64_t now_us);
void transfer_input(struct transfer *transfer, const uint8_t *bytes, size_t length,
		    uint64_t now_us);
/* Some input is missing. Returns false if the caller has to abort the transfer for that. */
bool transfer_input_lost(struct transfer *transfer);
void transfer_expire(struct transfer *transfer, uint64_t now_us);

/*
 * Ends it from outside. The caller has given up @out after @out_sent bytes, and
 * has closed any open SysEx. What is left to do is to tell the instrument.
 */
void transfer_abort(struct transfer *transfer, int result, const char *reason,
		    size_t out_sent, uint64_t now_us);

static inline bool transfer_over(const struct transfer *transfer)
{
	return transfer->result != TRANSFER_RUNNING && !transfer->out_length &&
	       transfer->deadline_us == TRANSFER_NEVER;
}

/* The name of the command that runs @kind, or NULL if there is no such kind. */
const char *transfer_kind_name(uint32_t kind);

#endif
