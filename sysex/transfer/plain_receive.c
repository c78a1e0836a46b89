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
 * struct collect - the state of a receive or a request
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
struct collect {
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

static void collect_init(struct transfer *transfer, const struct pause_table *pauses)
{
	struct collect *collect = (struct collect *)transfer;
	bool asks = transfer->options.kind == TRANSFER_REQUEST;

	collect->pacer.pauses = pauses;
	collect->pattern = transfer->options.from;
	transfer->progress.total_messages = transfer->options.count;
	if (asks != !!transfer->length)
		transfer_fail(transfer, ERR_BAD_FILE,
			      asks ? "there is no request to send" : "a receive sends nothing");
}

static void set_deadline(struct collect *collect)
{
	struct transfer *transfer = &collect->transfer;
	uint64_t silent_us = after_ms(collect->last_byte_us, transfer->options.silence_ms);

	if (!collect->waiting)
		return;
	transfer->deadline_us = collect->wait_until_us;
	if (collect->incoming == INCOMING_UNDECIDED && silent_us > transfer->deadline_us)
		transfer->deadline_us = silent_us;
}

static void wait_for_answer(struct collect *collect, uint64_t now_us)
{
	collect->listening = true;
	collect->waiting = true;
	if (!collect->answered)
		collect->wait_until_us = after_ms(now_us, collect->transfer.options.timeout_ms);
	set_deadline(collect);
}

static void finish(struct collect *collect)
{
	struct transfer *transfer = &collect->transfer;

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
static bool is_question(const struct collect *collect)
{
	const struct pacer *pacer = &collect->pacer;

	if (!pacer_between_messages(pacer))
		return false;
	return collect->transfer.data[pacer->start] == MIDI_SYSEX ||
	       (pacer->end == collect->transfer.length && !collect->answered);
}

static void ask(struct collect *collect)
{
	struct transfer *transfer = &collect->transfer;
	const struct pacer *pacer = &collect->pacer;

	collect->waiting = false;
	collect->listening = false;
	if (collect->incoming != INCOMING_NONE)
		collect->incoming = INCOMING_OTHER;
	if (!pacer_next(&collect->pacer, transfer)) {
		finish(collect);
		return;
	}
	if (!is_question(collect))
		return;
	collect->listening = true;
	collect->answered = false;
	if (!transfer->options.from.length && !(transfer->options.flags & TRANSFER_ANY) &&
	    transfer->data[pacer->start] == MIDI_SYSEX)
		collect->pattern = answer_pattern(transfer->data + pacer->start,
						  pacer->end - pacer->start);
}

static void collect_start(struct transfer *transfer, uint64_t now_us)
{
	if (transfer->length)
		ask((struct collect *)transfer);
	else
		wait_for_answer((struct collect *)transfer, now_us);
}

static void collect_sent(struct transfer *transfer, uint64_t now_us)
{
	struct collect *collect = (struct collect *)transfer;

	if (collect->listening)
		wait_for_answer(collect, now_us);
	else
		transfer->deadline_us = after_ms(now_us, pacer_pause_ms(&collect->pacer, transfer));
}

static enum incoming judge(struct collect *collect, uint8_t byte)
{
	const struct transfer *transfer = &collect->transfer;
	const struct bytes *seen = &collect->undecided;
	size_t at = collect->pacer.start + seen->length - 1;
	enum pattern_verdict verdict = pattern_match(&collect->pattern, seen->data, seen->length);

	collect->echo = collect->echo && at < collect->pacer.end && transfer->data[at] == byte;
	if (collect->echo)
		return byte == MIDI_SYSEX_END ? INCOMING_NONE : INCOMING_UNDECIDED;
	if (verdict == PATTERN_NO)
		return INCOMING_OTHER;
	if (verdict == PATTERN_UNDECIDED || seen->length < 2)
		return INCOMING_UNDECIDED;
	/* Time code and machine control run beside a dump, as clock does. */
	if (seen->data[1] == MAKER_REAL_TIME && !collect->pattern.length &&
	    !(transfer->options.flags & TRANSFER_ANY))
		return INCOMING_OTHER;
	return INCOMING_ANSWER;
}

static void keep(struct collect *collect, const uint8_t *bytes, size_t length, uint64_t now_us)
{
	collect->answered = true;
	collect->wait_until_us = after_ms(now_us, collect->transfer.options.silence_ms);
	transfer_keep(&collect->transfer, bytes, length);
}

static void collect_sysex(struct transfer *transfer, uint8_t byte, uint64_t now_us)
{
	struct collect *collect = (struct collect *)transfer;
	struct bytes *undecided = &collect->undecided;

	collect->last_byte_us = now_us;
	if (byte == MIDI_SYSEX) {
		collect->incoming = collect->listening ? INCOMING_UNDECIDED : INCOMING_OTHER;
		collect->echo = true;
		undecided->length = 0;
	}

	if (collect->incoming == INCOMING_ANSWER) {
		keep(collect, &byte, 1, now_us);
	} else if (collect->incoming == INCOMING_UNDECIDED) {
		if (!bytes_add(undecided, byte)) {
			transfer_fail(transfer, ERR_FAILED, "out of memory");
			return;
		}
		collect->incoming = judge(collect, byte);
		if (collect->incoming == INCOMING_ANSWER)
			keep(collect, undecided->data, undecided->length, now_us);
	}
	if (transfer->result != TRANSFER_RUNNING)
		return;

	if (byte == MIDI_SYSEX_END) {
		transfer->ignored += collect->incoming == INCOMING_OTHER;
		collect->incoming = INCOMING_NONE;
	}
	if (transfer->options.count && transfer->progress.messages == transfer->options.count) {
		finish(collect);
		return;
	}
	set_deadline(collect);
	/* The next F0 may be among the same bytes, and would stretch the wait again. */
	if (byte == MIDI_SYSEX_END && collect->waiting)
		transfer_expire(transfer, now_us);
}

static void collect_expire(struct transfer *transfer, uint64_t now_us)
{
	struct collect *collect = (struct collect *)transfer;

	if (collect->waiting && !collect->answered)
		transfer_unanswered(transfer, transfer->length ? "answer" : "dump");
	else if (collect->waiting && collect->incoming == INCOMING_ANSWER)
		transfer_fail(transfer, ERR_TIMEOUT,
			      "message %u has no F7: it stopped for %g s, so the dump is cut short",
			      transfer->progress.messages + 1,
			      transfer->options.silence_ms / 1000.0);
	else
		ask(collect);
}

static void collect_free(struct transfer *transfer)
{
	bytes_free(&((struct collect *)transfer)->undecided);
}

const struct transfer_ops collect_ops = {
	.size	= sizeof(struct collect),
	.init	= collect_init,
	.start	= collect_start,
	.sent	= collect_sent,
	.sysex	= collect_sysex,
	.expire	= collect_expire,
	.free	= collect_free,
};
