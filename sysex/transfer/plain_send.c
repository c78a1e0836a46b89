// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sends messages with their pauses. The last message gets its pause too, so
 * that the next job, in any process, finds the instrument ready.
 *
 * With TRANSFER_SCRIPTED it also listens: for the replies that the script names, and for the
 * handshakes of Roland and Casio. An instrument that never answers may just have no cable
 * back to us, so that is only a warning. One that stops answering is a failure.
 */
#include "sysex/file/dump.h"
#include "sysex/standard/casio.h"
#include "sysex/standard/handshake.h"
#include "sysex/standard/roland.h"
#include "sysex/transfer/pacer.h"
#include "sysex/transfer/transfer_ops.h"

/* After a cancel the instrument still gets its pause, but no more than this, to end promptly. */
#define ABORT_REST_MAX_MS	500
/* The wait for the answer to Roland's "want to send data" (WSD), or for a last refusal. */
#define FIRST_REPLY_MS		1000
/* The wait once the instrument has replied: it is there, and may be writing to its memory. */
#define NEXT_REPLY_MS		5000
/* In Roland's handshake, the pause between an ACK and the next message of data. */
#define ACK_REST_MS		2

enum awaited {
	AWAITS_NOTHING,
	AWAITS_ACK,
	AWAITS_CASIO,
	AWAITS_VERDICT,		/* a confirmation or a refusal, once the pause is over */
};

/**
 * struct plain_send - the state of a sender
 * @transfer: must be first
 * @pacer: the place in the messages
 * @awaited: the reply that we expect to the message that is going out, or went last
 * @replied: that reply has come, which can be before we hear that our message has gone
 * @again: the instrument has asked for the message again
 * @tries: how often it has gone
 * @pause_end_us: when its pause is over
 * @insist_until_us: for how long an unanswered WSD is repeated, or 0
 * @heard: the instrument has answered in this transfer
 * @deaf: it did not answer the opening of a handshake
 * @to_confirm: messages so far that it is known to confirm
 * @confirmed: confirmations so far
 * @input: the SysEx that is coming in
 */
struct plain_send {
	struct transfer transfer;
	struct pacer pacer;
	enum awaited awaited;
	bool replied;
	bool again;
	unsigned int tries;
	uint64_t pause_end_us;
	uint64_t insist_until_us;
	bool heard;
	bool deaf;
	uint32_t to_confirm;
	uint32_t confirmed;
	struct short_sysex input;
};

/* Whether a message is one that Roland's handshake answers with an ACK. */
static bool needs_ack(struct roland_head *head, const uint8_t *sysex, size_t length)
{
	return roland_read_handshake(head, sysex, length) &&
	       (roland_operation(head) == ROLAND_WSD || roland_operation(head) == ROLAND_DAT ||
		roland_operation(head) == ROLAND_EOD);
}

bool transfer_has_handshake(const uint8_t *data, size_t length)
{
	struct roland_head head;
	size_t step;

	for (size_t at = 0; (step = dump_message_length(data + at, length - at)); at += step)
		if (needs_ack(&head, data + at, step) || casio_is_store(data + at, step))
			return true;
	return false;
}

static const uint8_t *current(const struct plain_send *send)
{
	return send->transfer.data + send->pacer.start;
}

static size_t current_length(const struct plain_send *send)
{
	return send->pacer.end - send->pacer.start;
}

/* From 1, as people count. */
static uint32_t current_number(const struct plain_send *send)
{
	const struct transfer_progress *progress = &send->transfer.progress;

	return progress->messages + (progress->bytes < send->pacer.end);
}

static void plain_send_init(struct transfer *transfer, const struct pause_table *pauses)
{
	((struct plain_send *)transfer)->pacer.pauses = pauses;
	if (!transfer->length)
		transfer_fail(transfer, ERR_BAD_FILE, "there is nothing to send");
	transfer->listens = transfer->options.flags & TRANSFER_SCRIPTED &&
			    (transfer->script.reply_count ||
			     transfer_has_handshake(transfer->data, transfer->length));
}

static void finish(struct plain_send *send)
{
	struct transfer *transfer = &send->transfer;

	if (send->confirmed && send->confirmed < send->to_confirm) {
		transfer_fail(transfer, ERR_TIMEOUT, "the instrument confirmed only %u of %u dumps",
			      send->confirmed, send->to_confirm);
		return;
	}
	if (send->deaf || (send->to_confirm && !send->confirmed))
		transfer_warn(transfer,
			      "the instrument confirmed nothing, so it may not have taken the dump: is its MIDI OUT connected?");
	transfer_done(transfer);
}

static enum awaited awaited_after(struct plain_send *send)
{
	const struct pacer *pacer = &send->pacer;
	struct transfer *transfer = &send->transfer;
	struct roland_head head;

	if (!transfer->listens)
		return AWAITS_NOTHING;
	if (transfer->out == current(send) && !send->deaf &&
	    casio_is_store(current(send), current_length(send))) {
		pacer_stop_after(&send->pacer, transfer, CASIO_OPENING_LENGTH);
		return AWAITS_CASIO;
	}
	if (!pacer_between_messages(pacer))
		return AWAITS_NOTHING;
	if (needs_ack(&head, current(send), current_length(send)))
		return send->deaf ? AWAITS_NOTHING : AWAITS_ACK;
	send->to_confirm += !!(pacer->cue.flags & CUE_CONFIRMED);
	if ((pacer->end == transfer->length && pacer->cue.flags & CUE_REFUSABLE) ||
	    (send->heard && pacer->cue.flags & CUE_CONFIRMED))
		return AWAITS_VERDICT;
	return AWAITS_NOTHING;
}

static void send_next(struct plain_send *send)
{
	if (send->again)
		pacer_repeat(&send->pacer);
	else if (pacer_between_messages(&send->pacer))
		send->tries = 0;
	send->again = false;
	send->replied = false;
	if (pacer_next(&send->pacer, &send->transfer))
		send->awaited = awaited_after(send);
	else
		finish(send);
}

static void plain_send_start(struct transfer *transfer, uint64_t now_us)
{
	send_next((struct plain_send *)transfer);
}

static void set_deadline(struct plain_send *send, uint64_t now_us)
{
	uint64_t reply_us = after_ms(now_us, send->heard ? NEXT_REPLY_MS : FIRST_REPLY_MS);
	uint64_t *deadline_us = &send->transfer.deadline_us;
	bool last = send->pacer.end == send->transfer.length;

	*deadline_us = send->pause_end_us;
	if (send->awaited == AWAITS_CASIO)
		*deadline_us = send->replied ? now_us : after_ms(now_us, CASIO_WAIT_MS);
	else if (send->awaited == AWAITS_ACK && !(send->replied && last))
		*deadline_us = send->replied ? after_ms(now_us, ACK_REST_MS) : reply_us;
	else if (send->awaited == AWAITS_VERDICT && !send->replied && reply_us > *deadline_us)
		*deadline_us = reply_us;
}

static void plain_send_sent(struct transfer *transfer, uint64_t now_us)
{
	struct plain_send *send = (struct plain_send *)transfer;
	struct pacer *pacer = &send->pacer;

	/* Do not count a message twice if it was sent again. */
	if (pacer->next > transfer->progress.bytes) {
		transfer->progress.bytes = pacer->next;
		transfer->progress.messages += pacer_between_messages(pacer);
	}
	if (pacer->cue.flags & CUE_INSIST && !send->insist_until_us)
		send->insist_until_us = after_ms(now_us, pacer->cue.timeout_ms);
	send->pause_end_us = after_ms(now_us, pacer_pause_ms(pacer, transfer));
	set_deadline(send, now_us);
}

/* Sends a rejection (RJC), so that a Roland in a handshake does not go on waiting for us. */
static void say_last_word(struct plain_send *send)
{
	uint8_t message[ROLAND_HEAD_MAX + 1];
	struct roland_head head;

	if (send->heard && pacer_between_messages(&send->pacer) &&
	    needs_ack(&head, current(send), current_length(send)))
		transfer_reply(&send->transfer, message, roland_make(message, &head, ROLAND_RJC));
}

/* After a failure in the middle of a message that goes in pieces. */
static void close_sysex(struct plain_send *send)
{
	if (!pacer_between_messages(&send->pacer))
		transfer_reply(&send->transfer, (uint8_t[]){ MIDI_SYSEX_END }, 1);
}

static void handshake_unanswered(struct plain_send *send, uint64_t now_us)
{
	struct transfer *transfer = &send->transfer;

	if (send->heard) {
		transfer_fail(transfer, ERR_TIMEOUT, "the instrument stopped answering at message %u",
			      current_number(send));
		close_sysex(send);
		say_last_word(send);
	} else if (!(send->pacer.cue.flags & CUE_INSIST)) {
		send->deaf = true;
	} else if (now_us < send->insist_until_us && send->awaited == AWAITS_ACK) {
		send->again = true;
	} else {
		transfer_fail(transfer, ERR_TIMEOUT,
			      "the instrument does not answer the handshake: check both cables and the device number");
		close_sysex(send);
	}
}

static void plain_send_expire(struct transfer *transfer, uint64_t now_us)
{
	struct plain_send *send = (struct plain_send *)transfer;

	if (!send->replied && (send->awaited == AWAITS_ACK || send->awaited == AWAITS_CASIO))
		handshake_unanswered(send, now_us);
	else if (send->awaited == AWAITS_VERDICT && send->confirmed &&
		 send->confirmed < send->to_confirm)
		finish(send);
	if (transfer->result == TRANSFER_RUNNING)
		send_next(send);
}

static void reply_came(struct plain_send *send, uint64_t now_us)
{
	send->heard = true;
	send->replied = true;
	if (!send->transfer.out_length)
		set_deadline(send, now_us);
}

static void take_refusal(struct plain_send *send, const char *text)
{
	struct transfer *transfer = &send->transfer;

	transfer_fail(transfer, ERR_TRANSFER, "the instrument refused the dump at message %u: %s",
		      current_number(send), text);
	close_sysex(send);
}

/*
 * A Roland that has been set to load from its panel does not acknowledge our WSD. It sends a
 * request (RQD) for the same address instead, which we take in place of the ACK.
 */
static bool asks_for_it(const struct plain_send *send, const struct roland_head *ours)
{
	size_t address_length = roland_address_length(ours, current_length(send));

	return roland_operation(ours) == ROLAND_WSD && send->input.length == current_length(send) &&
	       !memcmp(send->input.bytes + ours->length, current(send) + ours->length, address_length);
}

static void take_handshake(struct plain_send *send, const struct roland_head *head, uint64_t now_us)
{
	uint8_t operation = roland_operation(head);
	struct roland_head ours;

	if (!needs_ack(&ours, current(send), current_length(send)) || !roland_same_unit(&ours, head))
		return;
	if (operation == ROLAND_RJC) {
		take_refusal(send, "it rejected the transfer; is its memory protected?");
	} else if (send->awaited != AWAITS_ACK || send->replied) {
		return;
	} else if (operation == ROLAND_ERR && ++send->tries == ROLAND_TRIES_MAX) {
		send->heard = true;
		take_refusal(send, "it arrived damaged every time; check the cable");
		say_last_word(send);
	} else if (operation == ROLAND_ACK || operation == ROLAND_ERR ||
		   (operation == ROLAND_RQD && asks_for_it(send, &ours))) {
		send->again = operation == ROLAND_ERR;
		reply_came(send, now_us);
	}
}

static void take_message(struct plain_send *send, uint64_t now_us)
{
	const struct transfer_script *script = &send->transfer.script;
	const struct short_sysex *input = &send->input;
	const struct reply *refusal = script_reply(script, REPLY_REFUSAL, input->bytes, input->length);
	struct roland_head head;

	if (script_reply(script, REPLY_DONE, input->bytes, input->length)) {
		send->confirmed++;
		send->heard = true;
		/*
		 * This may confirm an earlier dump, and the latest could still be refused. So the
		 * wait ends only once all are confirmed.
		 */
		if (send->awaited == AWAITS_VERDICT && !send->replied &&
		    send->confirmed >= send->to_confirm)
			reply_came(send, now_us);
	} else if (refusal) {
		take_refusal(send, refusal->text);
	} else if (roland_read_handshake(&head, input->bytes, input->length)) {
		take_handshake(send, &head, now_us);
	}
}

static void plain_send_sysex(struct transfer *transfer, uint8_t byte, uint64_t now_us)
{
	struct plain_send *send = (struct plain_send *)transfer;

	if (!transfer->listens)
		return;
	if (short_sysex_add(&send->input, byte))
		take_message(send, now_us);
	else if (send->awaited == AWAITS_CASIO && !send->replied &&
		 casio_is_ready(send->input.bytes, send->input.length, current(send)))
		reply_came(send, now_us);
}

static void plain_send_abort(struct transfer *transfer)
{
	struct plain_send *send = (struct plain_send *)transfer;
	uint32_t gap_ms = send->pacer.pause.gap_ms;

	say_last_word(send);
	transfer->rest_us = after_ms(0, gap_ms < ABORT_REST_MAX_MS ? gap_ms : ABORT_REST_MAX_MS);
}

const struct transfer_ops plain_send_ops = {
	.size	= sizeof(struct plain_send),
	.init	= plain_send_init,
	.start	= plain_send_start,
	.sent	= plain_send_sent,
	.sysex	= plain_send_sysex,
	.expire	= plain_send_expire,
	.abort	= plain_send_abort,
};
