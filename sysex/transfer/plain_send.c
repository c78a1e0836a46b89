// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sends messages with their pauses. The last message gets its pause too, so
 * that the next job, in any process, finds the instrument ready.
 */
#include "sysex/transfer/pacer.h"
#include "sysex/transfer/transfer_ops.h"

/* Whatever the pause, a cancel is over soon. */
#define ABORT_REST_MAX_MS 500

struct plain_send {
	struct transfer transfer;
	struct pacer pacer;
};

static struct pacer *pacer_of(struct transfer *transfer)
{
	return &((struct plain_send *)transfer)->pacer;
}

static void plain_send_init(struct transfer *transfer, const struct pause_table *pauses)
{
	pacer_of(transfer)->pauses = pauses;
	if (!transfer->length)
		transfer_fail(transfer, ERR_BAD_FILE, "there is nothing to send");
}

static void plain_send_next(struct transfer *transfer, uint64_t now_us)
{
	if (!pacer_next(pacer_of(transfer), transfer))
		transfer_done(transfer);
}

static void plain_send_sent(struct transfer *transfer, uint64_t now_us)
{
	struct pacer *pacer = pacer_of(transfer);

	transfer->progress.bytes = pacer->next;
	transfer->progress.messages += pacer_between_messages(pacer);
	transfer->deadline_us = after_ms(now_us, pacer_pause_ms(pacer, transfer));
}

static void plain_send_abort(struct transfer *transfer)
{
	uint32_t gap_ms = pacer_of(transfer)->pause.gap_ms;

	transfer->rest_us = after_ms(0, gap_ms < ABORT_REST_MAX_MS ? gap_ms : ABORT_REST_MAX_MS);
}

const struct transfer_ops plain_send_ops = {
	.size	= sizeof(struct plain_send),
	.init	= plain_send_init,
	.start	= plain_send_next,
	.sent	= plain_send_sent,
	.expire	= plain_send_next,
	.abort	= plain_send_abort,
};
