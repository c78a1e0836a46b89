/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a kind of transfer provides, and the calls by which it replies, keeps data and ends. */
#ifndef DINMIDI_SYSEX_TRANSFER_TRANSFER_OPS_H
#define DINMIDI_SYSEX_TRANSFER_TRANSFER_OPS_H

#include "sysex/transfer/transfer_state.h"

/**
 * struct transfer_ops - a kind of transfer
 * @size: of its state, which starts with a struct transfer
 * @init: checks the data, which is known to be whole messages
 * @start: the endpoint is open
 * @sent: @out has been played
 * @sysex: one byte of an incoming SysEx, from F0 to F7; optional
 * @lost: input was lost; returns whether the transfer can go on; optional
 * @expire: the deadline has come
 * @abort: may send a last message, or ask for a rest; optional
 * @free: optional
 *
 * Only @lost, @abort and @free are called once the result is known.
 */
struct transfer_ops {
	size_t size;
	void (*init)(struct transfer *transfer, const struct pause_table *pauses);
	void (*start)(struct transfer *transfer, uint64_t now_us);
	void (*sent)(struct transfer *transfer, uint64_t now_us);
	void (*sysex)(struct transfer *transfer, uint8_t byte, uint64_t now_us);
	bool (*lost)(struct transfer *transfer);
	void (*expire)(struct transfer *transfer, uint64_t now_us);
	void (*abort)(struct transfer *transfer);
	void (*free)(struct transfer *transfer);
};

extern const struct transfer_ops plain_send_ops, plain_receive_ops;
extern const struct transfer_ops handshake_send_ops, handshake_receive_ops;

static inline uint64_t after_ms(uint64_t now_us, uint32_t ms)
{
	return now_us + ms * UINT64_C(1000);
}

/* Sends a copy of a short message. While another is being played, only the newest waits. */
void transfer_reply(struct transfer *transfer, const uint8_t *bytes, size_t length);

/* Adds to the answer. Past the limit it ends the transfer and returns false. */
bool transfer_keep(struct transfer *transfer, const uint8_t *bytes, size_t length);

/* Ends it well, with whatever warning stands in @text. */
void transfer_done(struct transfer *transfer);
__printf(3, 4) void transfer_fail(struct transfer *transfer, int result, const char *format, ...);
__printf(2, 3) void transfer_warn(struct transfer *transfer, const char *format, ...);
/* Fails because the first byte of @what never came. */
void transfer_unanswered(struct transfer *transfer, const char *what);

#endif
