// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Receives a dump in an instrument's own format, with the handshake of Roland or Casio if it
 * has one. A request can have several messages that each expect an answer. We call those
 * questions, and await the answer to each before we send the next. Only bytes of the answer
 * move the deadline, so other traffic can neither end a wait nor stretch it.
 *
 * With TRANSFER_SCRIPTED, a question that fails does not end the transfer. We put a mark in
 * the received bytes after each answer, and the command then judges the answers one by one.
 */
#include "sysex/standard/casio.h"
#include "sysex/transfer/pacer.h"
#include "sysex/transfer/roland_receive.h"
#include "sysex/transfer/sieve.h"
#include "sysex/transfer/transfer_ops.h"

/* So many questions in a row with no answer mean that the instrument is not there. */
#define UNANSWERED_MAX	8
/* The pause between a complete answer and the next question, for the instrument to recover. */
#define ANSWER_REST_MS	40

enum casio_phase {
	CASIO_CLOSED,
	CASIO_AWAITS_READY,
	CASIO_AWAITS_PATCH,
};

/**
 * struct question - the one that is being answered
 * @cue: what the script says of it
 * @listening: we accept its answer, which can come before we hear that the question has gone
 * @waiting: the deadline is the answer's, not a pause between our messages
 * @answered: some of the answer has come
 * @wait_until_us: the deadline, unless a SysEx is coming in that may yet prove to be the answer
 * @messages: of the answer so far
 * @data_bytes: likewise
 * @casio: whether our own SysEx is still open, and what for
 * @close_at_us: when that is closed in any case
 */
struct question {
	struct cue cue;
	bool listening;
	bool waiting;
	bool answered;
	uint64_t wait_until_us;
	uint32_t messages;
	uint64_t data_bytes;
	enum casio_phase casio;
	uint64_t close_at_us;
};

/**
 * struct plain_receive - the state of a receive or a request
 * @transfer: must be first
 * @pacer: the place in the request
 * @question: or the wait for a dump that nothing asks for
 * @sieve: tells the answer from other SysEx
 * @roland: the state of a handshake
 * @unanswered: how many questions in a row have had no answer
 * @incoming: what the SysEx that is coming in is
 * @incoming_length: how many bytes of it have been kept
 * @last_byte_us: of any SysEx
 */
struct plain_receive {
	struct transfer transfer;
	struct pacer pacer;
	struct question question;
	struct sieve sieve;
	struct roland_receiver roland;
	unsigned int unanswered;
	enum incoming incoming;
	size_t incoming_length;
	uint64_t last_byte_us;
};

static bool is_scripted(const struct plain_receive *receive)
{
	return receive->transfer.options.flags & TRANSFER_SCRIPTED;
}

static void plain_receive_init(struct transfer *transfer, const struct pause_table *pauses)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;
	bool asks = transfer->options.kind == TRANSFER_REQUEST;

	receive->pacer.pauses = pauses;
	transfer->progress.total_messages = transfer->options.count;
	transfer->progress.total_bytes = transfer->script.total_bytes;
	if (asks != !!transfer->length)
		transfer_fail(transfer, ERR_BAD_FILE,
			      asks ? "there is no request to send" : "a receive sends nothing");
}

static void set_deadline(struct plain_receive *receive)
{
	struct transfer *transfer = &receive->transfer;
	const struct question *question = &receive->question;
	uint64_t silent_us = after_ms(receive->last_byte_us, transfer->options.silence_ms);

	if (!question->waiting || transfer->result != TRANSFER_RUNNING)
		return;
	/*
	 * While our reply has yet to go out, the instrument is waiting for us, so its silence must
	 * not time out. Other programs' output can hold that reply up for long.
	 */
	if (transfer->out_length)
		transfer->deadline_us = TRANSFER_NEVER;
	else if (question->casio)
		transfer->deadline_us = question->close_at_us;
	else if (receive->incoming == INCOMING_UNDECIDED && silent_us > question->wait_until_us)
		transfer->deadline_us = silent_us;
	else
		transfer->deadline_us = question->wait_until_us;
}

static void wait_for_answer(struct plain_receive *receive, uint64_t now_us)
{
	const struct transfer_options *options = &receive->transfer.options;
	struct question *question = &receive->question;

	if (!question->answered)
		question->wait_until_us = after_ms(now_us,
						   question->cue.timeout_ms ?: options->timeout_ms);
	else if (question->waiting || receive->roland.open)
		question->wait_until_us = after_ms(now_us, options->silence_ms);
	question->waiting = true;
	question->close_at_us = after_ms(now_us, CASIO_WAIT_MS);
	set_deadline(receive);
}

static void finish(struct plain_receive *receive)
{
	struct transfer *transfer = &receive->transfer;

	if (transfer->progress.messages < transfer->options.count && !is_scripted(receive)) {
		transfer_fail(transfer, ERR_TIMEOUT, "the dump ended after %u of %u messages",
			      transfer->progress.messages, transfer->options.count);
		return;
	}
	if (transfer->ignored)
		transfer_warn(transfer, "left out %u SysEx that did not belong to the dump",
			      transfer->ignored);
	transfer_done(transfer);
}

/* With no script, an answer is awaited after each SysEx, and after a last message of any kind. */
static bool is_question(const struct plain_receive *receive)
{
	const struct pacer *pacer = &receive->pacer;

	if (!pacer_between_messages(pacer))
		return false;
	if (is_scripted(receive))
		return pacer->cue.flags & CUE_QUESTION;
	return receive->transfer.data[pacer->start] == MIDI_SYSEX ||
	       (pacer->end == receive->transfer.length && !receive->transfer.progress.bytes);
}

static void ask(struct plain_receive *receive)
{
	struct transfer *transfer = &receive->transfer;
	const struct pacer *pacer = &receive->pacer;
	const uint8_t *message;
	size_t length;

	if (!pacer_next(&receive->pacer, transfer)) {
		finish(receive);
		return;
	}
	if (!is_question(receive))
		return;
	message = transfer->data + pacer->start;
	length = pacer->end - pacer->start;
	receive->question = (struct question){ .cue = pacer->cue, .listening = true };
	sieve_expect(&receive->sieve, transfer, &pacer->cue, message, length);
	if (transfer->out == message && casio_is_request(message, length)) {
		transfer->out_length = CASIO_OPENING_LENGTH;
		receive->question.casio = CASIO_AWAITS_READY;
	}
}

/*
 * A CZ's request is one SysEx that is sent in parts (see casio.h). This sends what leads to
 * the phase @next: the two bytes that tell the CZ to go on, the closing F7, or both.
 */
static void go_on_with_casio(struct plain_receive *receive, enum casio_phase next)
{
	struct question *question = &receive->question;
	uint8_t rest[] = { receive->sieve.question[CASIO_CHANNEL_AT], CASIO_GO_ON, MIDI_SYSEX_END };
	size_t from = question->casio == CASIO_AWAITS_READY ? 0 : 2;
	size_t to = next == CASIO_CLOSED ? 3 : 2;

	/* Only one reply can wait, and this one replaces it. So repeat the bytes that it had. */
	if (receive->transfer.next_reply_length)
		from = 0;
	transfer_reply(&receive->transfer, rest + from, to - from);
	question->casio = next;
}

static void add_mark(struct plain_receive *receive, uint8_t mark)
{
	if (is_scripted(receive) && !bytes_add(&receive->transfer.received, mark))
		transfer_fail(&receive->transfer, ERR_FAILED, "out of memory");
}

static bool count_is_reached(const struct transfer *transfer)
{
	return transfer->options.count && transfer->progress.messages >= transfer->options.count;
}

static bool asking_is_over(struct plain_receive *receive)
{
	const struct transfer *transfer = &receive->transfer;
	const struct question *question = &receive->question;

	if (receive->pacer.next == transfer->length || count_is_reached(transfer))
		return true;
	if (question->cue.flags & CUE_SEARCH)
		return question->answered;
	if (question->answered)
		receive->unanswered = 0;
	else if (!(question->cue.flags & CUE_MAY_BE_EMPTY) || !transfer->progress.bytes)
		receive->unanswered++;
	return receive->unanswered == UNANSWERED_MAX;
}

/* @rest says that the instrument has only just stopped talking. */
static void end_question(struct plain_receive *receive, bool rest, uint64_t now_us)
{
	struct transfer *transfer = &receive->transfer;
	struct question *question = &receive->question;

	if (question->casio)
		go_on_with_casio(receive, CASIO_CLOSED);
	roland_receive_stop(&receive->roland, transfer);
	question->listening = false;
	question->waiting = false;
	if (receive->incoming != INCOMING_NONE)
		receive->incoming = INCOMING_OTHER;
	transfer->deadline_us = TRANSFER_NEVER;
	add_mark(receive, TRANSFER_MARK_END);
	if (transfer->result != TRANSFER_RUNNING)
		return;
	if (asking_is_over(receive))
		finish(receive);
	else if (!transfer->out_length && rest)
		transfer->deadline_us = after_ms(now_us, ANSWER_REST_MS);
	else if (!transfer->out_length)
		ask(receive);
}

static void plain_receive_start(struct transfer *transfer, uint64_t now_us)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;
	struct question *question = &receive->question;

	if (transfer->length) {
		ask(receive);
		return;
	}
	*question = (struct question){ .cue = script_cue(&transfer->script, 0), .listening = true };
	sieve_expect(&receive->sieve, transfer, &question->cue, NULL, 0);
	wait_for_answer(receive, now_us);
}

static void plain_receive_sent(struct transfer *transfer, uint64_t now_us)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;

	if (receive->question.listening)
		wait_for_answer(receive, now_us);
	else if (transfer->out == transfer->reply || is_question(receive))
		transfer->deadline_us = after_ms(now_us, ANSWER_REST_MS);
	else
		transfer->deadline_us = after_ms(now_us, pacer_pause_ms(&receive->pacer, transfer));
}

static void answer_stopped(struct plain_receive *receive, uint64_t now_us)
{
	struct transfer *transfer = &receive->transfer;
	double silence_s = transfer->options.silence_ms / 1000.0;
	bool cut = receive->incoming == INCOMING_ANSWER || receive->incoming == INCOMING_REFUSAL;

	if (is_scripted(receive) || (receive->question.answered && !cut && !receive->roland.open)) {
		end_question(receive, false, now_us);
	} else if (!receive->question.answered) {
		transfer_unanswered(transfer, transfer->length ? "answer" : "dump");
	} else if (receive->roland.open) {
		transfer_fail(transfer, ERR_TIMEOUT,
			      "the instrument fell silent for %g s in its handshake: check the cable to its MIDI IN",
			      silence_s);
		roland_receive_stop(&receive->roland, transfer);
	} else {
		transfer_fail(transfer, ERR_TIMEOUT,
			      "message %u has no F7: it stopped for %g s, so the dump is cut short",
			      transfer->progress.messages + 1, silence_s);
	}
}

static void plain_receive_expire(struct transfer *transfer, uint64_t now_us)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;

	if (!receive->question.waiting)
		ask(receive);
	else if (receive->question.casio)
		/*
		 * Some USB interfaces hold back the end of an unfinished SysEx until more comes. So
		 * the CZ's answer may never reach us, and we finish the request without it.
		 */
		go_on_with_casio(receive, CASIO_CLOSED);
	else
		answer_stopped(receive, now_us);
}

static void heard(struct plain_receive *receive, uint64_t now_us)
{
	receive->question.answered = true;
	receive->question.wait_until_us = after_ms(now_us, receive->transfer.options.silence_ms);
}

static void keep(struct plain_receive *receive, const uint8_t *bytes, size_t length,
		 uint64_t now_us)
{
	heard(receive, now_us);
	receive->incoming_length += length;
	transfer_keep(&receive->transfer, bytes, length);
}

/* Counts a message of the answer, and returns whether that was the last. */
static bool answer_is_whole(struct plain_receive *receive)
{
	struct question *question = &receive->question;
	const struct cue *cue = &question->cue;

	question->messages++;
	if (receive->incoming_length > cue->overhead)
		question->data_bytes += receive->incoming_length - cue->overhead;
	return count_is_reached(&receive->transfer) || question->casio ||
	       (cue->messages && question->messages >= cue->messages) ||
	       (cue->data_bytes && question->data_bytes >= cue->data_bytes);
}

/* Returns whether the answer is over. */
static bool take_handshake(struct plain_receive *receive, uint64_t now_us)
{
	struct transfer *transfer = &receive->transfer;
	const struct bytes *seen = &receive->sieve.seen;
	const struct cue *cue = &receive->question.cue;
	enum roland_outcome outcome = roland_receive(&receive->roland, transfer, seen->data,
						     seen->length, transfer->length);

	if (outcome == ROLAND_NOT_OURS) {
		transfer->ignored++;
		return false;
	}
	heard(receive, now_us);
	/*
	 * A dump that is started at the panel can be several handshakes, one for each part of the
	 * memory. So go on listening, unless we asked or know how much to expect.
	 */
	if (outcome == ROLAND_WHOLE)
		return transfer->length || cue->messages || cue->data_bytes ||
		       count_is_reached(transfer);
	if (outcome == ROLAND_REJECTED && !is_scripted(receive))
		transfer_fail(transfer, ERR_TRANSFER, "the instrument rejected the transfer");
	if (outcome == ROLAND_GIVEN_UP && !is_scripted(receive))
		transfer_fail(transfer, ERR_TRANSFER,
			      "message %u was damaged, and asking again did not help: check both cables",
			      transfer->progress.messages + 1);
	return outcome != ROLAND_GOES_ON;
}

/* Returns whether the answer is over. */
static bool take_end(struct plain_receive *receive, uint64_t now_us)
{
	enum incoming incoming = receive->incoming;

	receive->incoming = INCOMING_NONE;
	receive->transfer.ignored += incoming == INCOMING_OTHER;
	if (incoming == INCOMING_HANDSHAKE)
		return take_handshake(receive, now_us);
	return incoming == INCOMING_REFUSAL || (incoming == INCOMING_ANSWER && answer_is_whole(receive));
}

static void take_byte(struct plain_receive *receive, uint8_t byte, uint64_t now_us)
{
	const struct bytes *seen = &receive->sieve.seen;
	bool undecided = receive->incoming == INCOMING_UNDECIDED;

	if (undecided)
		receive->incoming = sieve_add(&receive->sieve, &receive->transfer, byte);
	if (seen->failed)
		transfer_fail(&receive->transfer, ERR_FAILED, "out of memory");
	if (receive->incoming != INCOMING_ANSWER && receive->incoming != INCOMING_REFUSAL)
		return;
	keep(receive, undecided ? seen->data : &byte, undecided ? seen->length : 1, now_us);
	if (receive->question.casio == CASIO_AWAITS_READY &&
	    receive->incoming_length >= CASIO_READY_LENGTH)
		go_on_with_casio(receive, CASIO_AWAITS_PATCH);
}

static void plain_receive_sysex(struct transfer *transfer, uint8_t byte, uint64_t now_us)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;
	bool over;

	receive->last_byte_us = now_us;
	if (byte == MIDI_SYSEX) {
		receive->incoming = receive->question.listening ? INCOMING_UNDECIDED : INCOMING_OTHER;
		receive->incoming_length = 0;
	}
	take_byte(receive, byte, now_us);
	over = transfer->result == TRANSFER_RUNNING && byte == MIDI_SYSEX_END &&
	       take_end(receive, now_us);
	if (transfer->result != TRANSFER_RUNNING)
		return;
	if (over) {
		end_question(receive, true, now_us);
		return;
	}
	set_deadline(receive);
	/*
	 * Check the deadline between messages too. In a stream of other SysEx the next F0 can be in
	 * the same read, and each undecided message would extend the wait again.
	 */
	if (byte == MIDI_SYSEX_END && receive->question.waiting && now_us >= transfer->deadline_us) {
		transfer->deadline_us = TRANSFER_NEVER;
		plain_receive_expire(transfer, now_us);
	}
}

static bool plain_receive_lost(struct transfer *transfer)
{
	struct plain_receive *receive = (struct plain_receive *)transfer;

	/*
	 * Neither of these losses matters. A handshake notices a damaged message and asks for it
	 * again, and an error before the dump has begun is just a cable being plugged in.
	 */
	if (receive->roland.open || !transfer->progress.bytes)
		return true;
	add_mark(receive, TRANSFER_MARK_LOST);
	return is_scripted(receive);
}

static void plain_receive_abort(struct transfer *transfer)
{
	roland_receive_stop(&((struct plain_receive *)transfer)->roland, transfer);
}

static void plain_receive_free(struct transfer *transfer)
{
	bytes_free(&((struct plain_receive *)transfer)->sieve.seen);
}

const struct transfer_ops plain_receive_ops = {
	.size	= sizeof(struct plain_receive),
	.init	= plain_receive_init,
	.start	= plain_receive_start,
	.sent	= plain_receive_sent,
	.sysex	= plain_receive_sysex,
	.lost	= plain_receive_lost,
	.expire	= plain_receive_expire,
	.abort	= plain_receive_abort,
	.free	= plain_receive_free,
};
