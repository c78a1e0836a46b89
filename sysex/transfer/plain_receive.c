// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Takes a dump that has no handshakes. Each SysEx of a request is sent, and
 * its answer is awaited, before the next. Only bytes of the answer move the
 * deadline, so no other traffic can end a wait or stretch it.
 */
#include "sysex/instrument/maker.h"
#include "sysex/transfer/answer.h"
#include "sysex/transfer/pacer.h"
#include "sysex/transfer/transfer_ops.h"

enum incoming {
	INCOMING_NONE,
	INCOMING_UNDECIDED,
	INCOMING_ANSWER,
	INCOMING_OTHER,
};

/**
 * struct plain_receive - the state of a receive or a request
 * @transfer: must be first
 * @pacer: the place in the request
 * @pattern: of the answer
 * @listening: an answer may come, which it can before its request is known to be out
 * @waiting: the deadline is the answer's, not a pause in the request
 * @answered: some of this answer has come
 * @wait_until_us: the deadline, but for a message that is undecided
 * @last_byte_us: of any SysEx
 * @incoming: what the SysEx that is coming in is
 * @undecided: its bytes, until that is known
 * @echo: they are the request's own so far, as a thru gives them back
 */
struct plain_receive {
	struct transfer transfer;
	struct pacer pacer;
	struct pattern pattern;
	bool listening;
	bool waiting;
	bool answered;
	uint64_t wait_until_us;
	uint64_t last_byte_us;
	enum incoming incoming;
	struct bytes undecided;
	bool echo;
};

static void plain_receive_init(struct transfer *transfer, const struct pause_table *pauses)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;
	bool asks = transfer->options.kind == TRANSFER_REQUEST;

	receive->pacer.pauses = pauses;
	receive->pattern = transfer->options.from;
	transfer->progress.total_messages = transfer->options.count;
	if (asks != !!transfer->length)
		transfer_fail(transfer, ERR_BAD_FILE,
			      asks ? "there is no request to send" : "a receive sends nothing");
}

static void set_deadline(struct plain_receive *receive)
{
	struct transfer *transfer = &receive->transfer;
	uint64_t silent_us = after_ms(receive->last_byte_us, transfer->options.silence_ms);

	if (!receive->waiting)
		return;
	transfer->deadline_us = receive->wait_until_us;
	if (receive->incoming == INCOMING_UNDECIDED && silent_us > transfer->deadline_us)
		transfer->deadline_us = silent_us;
}

static void wait_for_answer(struct plain_receive *receive, uint64_t now_us)
{
	receive->listening = true;
	receive->waiting = true;
	if (!receive->answered)
		receive->wait_until_us = after_ms(now_us, receive->transfer.options.timeout_ms);
	set_deadline(receive);
}

static void finish(struct plain_receive *receive)
{
	struct transfer *transfer = &receive->transfer;

	if (transfer->progress.messages < transfer->options.count) {
		transfer_fail(transfer, ERR_TIMEOUT, "the dump ended after %u of %u messages",
			      transfer->progress.messages, transfer->options.count);
		return;
	}
	if (transfer->ignored)
		transfer_warn(transfer, "left out %u SysEx that did not belong to the dump",
			      transfer->ignored);
	transfer_done(transfer);
}

/* An answer is awaited after each SysEx, and after the last message of any kind. */
static bool is_question(const struct plain_receive *receive)
{
	const struct pacer *pacer = &receive->pacer;

	if (!pacer_between_messages(pacer))
		return false;
	return receive->transfer.data[pacer->start] == MIDI_SYSEX ||
	       (pacer->end == receive->transfer.length && !receive->answered);
}

static void ask(struct plain_receive *receive)
{
	struct transfer *transfer = &receive->transfer;
	const struct pacer *pacer = &receive->pacer;

	receive->waiting = false;
	receive->listening = false;
	if (receive->incoming != INCOMING_NONE)
		receive->incoming = INCOMING_OTHER;
	if (!pacer_next(&receive->pacer, transfer)) {
		finish(receive);
		return;
	}
	if (!is_question(receive))
		return;
	receive->listening = true;
	receive->answered = false;
	if (!transfer->options.from.length && !(transfer->options.flags & TRANSFER_ANY) &&
	    transfer->data[pacer->start] == MIDI_SYSEX)
		receive->pattern = answer_pattern(transfer->data + pacer->start,
						  pacer->end - pacer->start);
}

static void plain_receive_start(struct transfer *transfer, uint64_t now_us)
{
	if (transfer->length)
		ask((struct plain_receive *)transfer);
	else
		wait_for_answer((struct plain_receive *)transfer, now_us);
}

static void plain_receive_sent(struct transfer *transfer, uint64_t now_us)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;

	if (receive->listening)
		wait_for_answer(receive, now_us);
	else
		transfer->deadline_us = after_ms(now_us, pacer_pause_ms(&receive->pacer, transfer));
}

static enum incoming judge(struct plain_receive *receive, uint8_t byte)
{
	const struct transfer *transfer = &receive->transfer;
	const struct bytes *seen = &receive->undecided;
	size_t at = receive->pacer.start + seen->length - 1;
	enum pattern_verdict verdict = pattern_match(&receive->pattern, seen->data, seen->length);

	receive->echo = receive->echo && at < receive->pacer.end && transfer->data[at] == byte;
	if (receive->echo)
		return byte == MIDI_SYSEX_END ? INCOMING_NONE : INCOMING_UNDECIDED;
	if (verdict == PATTERN_NO)
		return INCOMING_OTHER;
	if (verdict == PATTERN_UNDECIDED || seen->length < 2)
		return INCOMING_UNDECIDED;
	/* Time code and machine control run beside a dump, as clock does. */
	if (seen->data[1] == MAKER_REAL_TIME && !receive->pattern.length &&
	    !(transfer->options.flags & TRANSFER_ANY))
		return INCOMING_OTHER;
	return INCOMING_ANSWER;
}

static void keep(struct plain_receive *receive, const uint8_t *bytes, size_t length,
		 uint64_t now_us)
{
	receive->answered = true;
	receive->wait_until_us = after_ms(now_us, receive->transfer.options.silence_ms);
	transfer_keep(&receive->transfer, bytes, length);
}

static void plain_receive_expire(struct transfer *transfer, uint64_t now_us)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;

	if (receive->waiting && !receive->answered)
		transfer_unanswered(transfer, transfer->length ? "answer" : "dump");
	else if (receive->waiting && receive->incoming == INCOMING_ANSWER)
		transfer_fail(transfer, ERR_TIMEOUT,
			      "message %u has no F7: it stopped for %g s, so the dump is cut short",
			      transfer->progress.messages + 1,
			      transfer->options.silence_ms / 1000.0);
	else
		ask(receive);
}

static void plain_receive_sysex(struct transfer *transfer, uint8_t byte, uint64_t now_us)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;
	struct bytes *undecided = &receive->undecided;

	receive->last_byte_us = now_us;
	if (byte == MIDI_SYSEX) {
		receive->incoming = receive->listening ? INCOMING_UNDECIDED : INCOMING_OTHER;
		receive->echo = true;
		undecided->length = 0;
	}

	if (receive->incoming == INCOMING_ANSWER) {
		keep(receive, &byte, 1, now_us);
	} else if (receive->incoming == INCOMING_UNDECIDED) {
		if (!bytes_add(undecided, byte)) {
			transfer_fail(transfer, ERR_FAILED, "out of memory");
			return;
		}
		receive->incoming = judge(receive, byte);
		if (receive->incoming == INCOMING_ANSWER)
			keep(receive, undecided->data, undecided->length, now_us);
	}
	if (transfer->result != TRANSFER_RUNNING)
		return;

	if (byte == MIDI_SYSEX_END) {
		transfer->ignored += receive->incoming == INCOMING_OTHER;
		receive->incoming = INCOMING_NONE;
	}
	if (transfer->options.count && transfer->progress.messages == transfer->options.count) {
		finish(receive);
		return;
	}
	set_deadline(receive);
	/* The next F0 may be among the same bytes, and would stretch the wait again. */
	if (byte == MIDI_SYSEX_END && receive->waiting && now_us >= transfer->deadline_us) {
		transfer->deadline_us = TRANSFER_NEVER;
		plain_receive_expire(transfer, now_us);
	}
}

static void plain_receive_free(struct transfer *transfer)
{
	bytes_free(&((struct plain_receive *)transfer)->undecided);
}

const struct transfer_ops plain_receive_ops = {
	.size	= sizeof(struct plain_receive),
	.init	= plain_receive_init,
	.start	= plain_receive_start,
	.sent	= plain_receive_sent,
	.sysex	= plain_receive_sysex,
	.expire	= plain_receive_expire,
	.free	= plain_receive_free,
};
