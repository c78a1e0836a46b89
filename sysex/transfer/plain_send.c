// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sends messages with their pauses. The last message gets its pause too, so
 * that the next job, in any process, finds the instrument ready.
 */
#include "sysex/transfer/pacer.h"
#include "sysex/transfer/transfer_ops.h"

/* Whatever the pause, a cancel is over soon. */
#define ABORT_REST_MAX_MS 500

struct paced {
	struct transfer transfer;
	struct pacer pacer;
};

static struct pacer *pacer_of(struct transfer *transfer)
{
	return &((struct paced *)transfer)->pacer;
}

static void paced_init(struct transfer *transfer, const struct pause_table *pauses)
{
	pacer_of(transfer)->pauses = pauses;
	if (!transfer->length)
		transfer_fail(transfer, ERR_BAD_FILE, "there is nothing to send");
}

static void paced_next(struct transfer *transfer, uint64_t now_us)
{
	if (!pacer_next(pacer_of(transfer), transfer))
		transfer_done(transfer);
}

static void paced_sent(struct transfer *transfer, uint64_t now_us)
{
	struct pacer *pacer = pacer_of(transfer);

	transfer->progress.bytes = pacer->next;
	transfer->progress.messages += pacer_between_messages(pacer);
	transfer->deadline_us = after_ms(now_us, pacer_pause_ms(pacer, transfer));
}

static void paced_abort(struct transfer *transfer)
{
	uint32_t gap_ms = pacer_of(transfer)->pause.gap_ms;

	transfer->rest_us = after_ms(0, gap_ms < ABORT_REST_MAX_MS ? gap_ms : ABORT_REST_MAX_MS);
}

const struct transfer_ops paced_ops = {
	.size	= sizeof(struct paced),
	.init	= paced_init,
	.start	= paced_next,
	.sent	= paced_sent,
	.expire	= paced_next,
	.abort	= paced_abort,
};
