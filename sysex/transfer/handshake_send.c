// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sends a Sample Dump or a File Dump: a header, packets, and trailers (loops, a name, the end
 * of file). While the receiver answers, which the standard calls a closed loop, each packet
 * waits for its ACK. While it does not, in an open loop, packets go at a fixed pace. Every
 * wait starts when the message's F7 has been played.
 */
#include "sysex/file/dump.h"
#include "sysex/standard/file_dump.h"
#include "sysex/standard/sample_dump.h"
#include "sysex/transfer/transfer_ops.h"

#define SAMPLE_HEADER_WAIT_MS	2000
#define SAMPLE_PACKET_WAIT_MS	20
#define FILE_HEADER_WAIT_MS	200
#define FILE_PACKET_WAIT_MS	50
#define TRAILER_WAIT_MS		100
/* A receiver that has been answering is more likely slow than gone. */
#define CLOSED_LOOP_WAIT_MS	2000
/*
 * In an open loop we go on without waiting, so an answer can be about an earlier packet. This
 * is how far back we can still act on one. It divides PACKET_NUMBERS.
 */
#define LAG_MAX			8

/**
 * struct handshake_send - the state of a sender
 * @transfer: must be first
 * @device: the receiver's
 * @source: ours, which a File Dump's receiver may address its answers to
 * @packets: how many there are; the header is message 0, and trailers follow them
 * @index: of the message that is being sent
 * @start: its place in the data
 * @end: and where it ends
 * @starts: the places of the latest messages, by their index modulo LAG_MAX
 * @reached: the highest index so far
 * @unanswered: the first index after those that the receiver has answered
 * @refusals: NAKs since the first one for @refused
 * @refused: the highest index that has had a NAK
 * @closed_loop: the receiver is answering
 * @was_closed: it has answered at some time
 * @held: the receiver has said WAIT
 * @early: an answer that came before the F7 was known to have been played, or 0
 * @early_index: which message that is about
 * @left_us: when the F7 of the latest message was played
 * @input: the SysEx that is coming in
 */
struct handshake_send {
	struct transfer transfer;
	uint8_t device;
	uint8_t source;
	uint32_t packets;
	uint32_t index;
	size_t start;
	size_t end;
	size_t starts[LAG_MAX];
	uint32_t reached;
	uint32_t unanswered;
	uint32_t refusals;
	uint32_t refused;
	bool closed_loop;
	bool was_closed;
	bool held;
	int early;
	uint32_t early_index;
	uint64_t left_us;
	struct short_sysex input;
};

static bool is_sample(const struct handshake_send *send)
{
	return send->transfer.options.kind == TRANSFER_SAMPLE_SEND;
}

static bool is_trailer(const struct handshake_send *send)
{
	return send->index > send->packets;
}

/* The number on the wire. The header and the first packet both have 0. */
static uint8_t packet_number(uint32_t index)
{
	return index ? (index - 1) % PACKET_NUMBERS : 0;
}

static bool is_packet(const struct handshake_send *send, const uint8_t *sysex, size_t length)
{
	uint8_t number = send->packets % PACKET_NUMBERS;

	if (!is_sample(send))
		return file_dump_packet_size(sysex, length) >= 0 &&
		       sysex[FILE_PACKET_NUMBER] == number;
	return length == SAMPLE_PACKET_LENGTH &&
	       universal_is(sysex, length, SAMPLE_PACKET, number);
}

static void send_init(struct transfer *transfer, const struct pause_table *pauses)
{
	struct handshake_send *send = (struct handshake_send *)transfer;
	const uint8_t *data = transfer->data;
	size_t at = dump_message_length(data, transfer->length);
	struct file_header file = { 0 };
	struct sample sample;

	if (is_sample(send) ? !!sample_dump_read_header(&sample, data, at) :
			      !file_dump_read_header(&file, data, at)) {
		transfer_fail(transfer, ERR_BAD_FILE, "the dump has no valid header");
		return;
	}
	send->device = data[UNIVERSAL_DEVICE];
	send->source = is_sample(send) ? send->device : file.source;
	while (at < transfer->length) {
		size_t length = dump_message_length(data + at, transfer->length - at);

		if (!is_packet(send, data + at, length))
			break;
		send->packets++;
		at += length;
	}
	if (is_sample(send) ? send->packets != sample_dump_packets(&sample) :
			      handshake_kind(data + at, transfer->length - at) !=
			      HANDSHAKE_END_OF_FILE)
		transfer_fail(transfer, ERR_BAD_FILE, "packet %u is missing or malformed",
			      send->packets + 1);
}

static void put(struct handshake_send *send, uint32_t index, size_t start)
{
	struct transfer *transfer = &send->transfer;

	send->index = index;
	send->start = start;
	send->end = start + dump_message_length(transfer->data + start, transfer->length - start);
	send->starts[index % LAG_MAX] = start;
	if (index > send->reached)
		send->reached = index;
	send->held = false;
	send->early = 0;
	transfer->out = transfer->data + start;
	transfer->out_length = send->end - start;
	transfer->deadline_us = TRANSFER_NEVER;
}

static void send_start(struct transfer *transfer, uint64_t now_us)
{
	put((struct handshake_send *)transfer, 0, 0);
}

static void send_abort(struct transfer *transfer)
{
	struct handshake_send *send = (struct handshake_send *)transfer;
	uint8_t cancel[HANDSHAKE_LENGTH];

	if (!transfer->progress.bytes || is_trailer(send))
		return;
	handshake_make(cancel, send->device, HANDSHAKE_CANCEL, packet_number(send->index));
	transfer_reply(transfer, cancel, sizeof(cancel));
}

static void advance(struct handshake_send *send)
{
	struct transfer *transfer = &send->transfer;

	if (send->end < transfer->length) {
		put(send, send->index + 1, send->end);
		return;
	}
	if (!send->was_closed)
		transfer_warn(transfer, "sent without handshakes: nothing confirms that it arrived");
	else if (send->unanswered <= send->packets)
		transfer_warn(transfer,
			      "the receiver confirmed only %u of %u packets: check what arrived",
			      send->unanswered ? send->unanswered - 1 : 0, send->packets);
	transfer_done(transfer);
}

static void resend(struct handshake_send *send, uint32_t index)
{
	struct transfer *transfer = &send->transfer;

	/*
	 * Only a NAK for a later packet than ever before clears the count. Otherwise a receiver
	 * that refused two packets in turn could keep us going for ever.
	 */
	if (index > send->refused) {
		send->refused = index;
		send->refusals = 0;
	}
	if (++send->refusals < PACKET_TRIES_MAX) {
		if (send->unanswered > index)
			send->unanswered = index;
		put(send, index, send->starts[index % LAG_MAX]);
		return;
	}
	if (index)
		transfer_fail(transfer, ERR_TRANSFER,
			      "the receiver refused packet %u of %u, %d times: check the cable",
			      index, send->packets, PACKET_TRIES_MAX);
	else
		transfer_fail(transfer, ERR_TRANSFER,
			      "the receiver refused the header %d times: check the cable",
			      PACKET_TRIES_MAX);
	send_abort(transfer);
}

static void take_cancel(struct handshake_send *send)
{
	if (send->index)
		transfer_fail(&send->transfer, ERR_CANCELLED,
			      "the receiver cancelled at packet %u of %u",
			      send->index > send->packets ? send->packets : send->index,
			      send->packets);
	else
		transfer_fail(&send->transfer, ERR_CANCELLED,
			      "the receiver cancelled at the header: check its free memory and the format");
}

static void start_wait(struct handshake_send *send)
{
	struct transfer *transfer = &send->transfer;
	uint32_t wait_ms;

	if (is_trailer(send))
		wait_ms = TRAILER_WAIT_MS;
	else if (send->closed_loop)
		wait_ms = CLOSED_LOOP_WAIT_MS;
	else if (!send->index)
		wait_ms = is_sample(send) ? SAMPLE_HEADER_WAIT_MS : FILE_HEADER_WAIT_MS;
	else if (transfer->options.flags & TRANSFER_GAP)
		wait_ms = transfer->options.pause.gap_ms;
	else
		wait_ms = is_sample(send) ? SAMPLE_PACKET_WAIT_MS : FILE_PACKET_WAIT_MS;
	transfer->deadline_us = after_ms(send->left_us, wait_ms);
}

static void obey(struct handshake_send *send, int kind, uint32_t index, uint64_t now_us)
{
	struct transfer *transfer = &send->transfer;

	if (kind == HANDSHAKE_WAIT) {
		/* A second WAIT does not start the time again. */
		if (!send->held)
			transfer->deadline_us = after_ms(now_us, transfer->options.timeout_ms);
		send->held = true;
	} else if (kind == HANDSHAKE_ACK) {
		send->unanswered = send->index + 1;
		advance(send);
	} else if (index > send->packets) {
		/* Only a trailer was refused. Those are optional, and the data has arrived. */
		transfer_warn(transfer, "the receiver refused a name, a loop or the end of file");
		advance(send);
	} else if (kind == HANDSHAKE_NAK) {
		resend(send, index);
	} else {
		take_cancel(send);
	}
}

static void send_sent(struct transfer *transfer, uint64_t now_us)
{
	struct handshake_send *send = (struct handshake_send *)transfer;

	if (send->end > transfer->progress.bytes) {
		transfer->progress.bytes = send->end;
		transfer->progress.messages = send->index + 1;
	}
	send->left_us = now_us;
	start_wait(send);
	if (send->early)
		obey(send, send->early, send->early_index, now_us);
}

/* Finds an earlier message that is still unanswered and has this number. */
static bool find_late(const struct handshake_send *send, uint8_t number, uint32_t *index)
{
	for (uint32_t i = send->index; i-- > send->unanswered && send->reached - i < LAG_MAX;) {
		if (i <= send->packets && packet_number(i) == number) {
			*index = i;
			return true;
		}
	}
	return false;
}

static void answered(struct handshake_send *send, int kind, uint8_t number, uint64_t now_us)
{
	/* The number in an answer to the header is undefined. */
	bool current = !send->index || (!is_trailer(send) && number == packet_number(send->index));
	bool held = send->held || send->early == HANDSHAKE_WAIT;
	bool leaving = send->transfer.out_length;
	uint32_t index = send->index;
	bool late = !current && find_late(send, number, &index);

	/*
	 * Ignore an ACK that names no packet of ours, unless it ends a WAIT or follows a trailer.
	 */
	if (kind == HANDSHAKE_ACK && !current && !late && !held && !is_trailer(send))
		return;
	send->closed_loop = true;
	send->was_closed = true;

	if (kind == HANDSHAKE_ACK && late) {
		send->unanswered = index + 1;
		send->held = false;
		if (send->early == HANDSHAKE_WAIT)
			send->early = 0;
		if (held)
			send->left_us = now_us;
		if (!leaving)
			start_wait(send);
		return;
	}
	if (kind == HANDSHAKE_CANCEL && send->unanswered <= send->packets && index > send->packets)
		index = send->packets;
	if (!leaving) {
		obey(send, kind, index, now_us);
	} else if (send->early != HANDSHAKE_CANCEL &&
		   (send->early != HANDSHAKE_NAK || kind == HANDSHAKE_CANCEL)) {
		send->early = kind;
		send->early_index = index;
	}
}

static void send_sysex(struct transfer *transfer, uint8_t byte, uint64_t now_us)
{
	struct handshake_send *send = (struct handshake_send *)transfer;
	const uint8_t *sysex = send->input.bytes;
	int kind;

	if (!short_sysex_add(&send->input, byte))
		return;
	kind = handshake_kind(sysex, send->input.length);
	if (kind >= HANDSHAKE_WAIT && (devices_match(sysex[UNIVERSAL_DEVICE], send->device) ||
				       sysex[UNIVERSAL_DEVICE] == send->source))
		answered(send, kind, sysex[UNIVERSAL_SUB2], now_us);
}

static void send_expire(struct transfer *transfer, uint64_t now_us)
{
	struct handshake_send *send = (struct handshake_send *)transfer;

	if (send->held) {
		transfer_fail(transfer, ERR_TIMEOUT,
			      "the receiver said WAIT and did not go on in %g s: --timeout waits longer",
			      transfer->options.timeout_ms / 1000.0);
		send_abort(transfer);
		return;
	}
	send->closed_loop = false;
	advance(send);
}

const struct transfer_ops handshake_send_ops = {
	.size	= sizeof(struct handshake_send),
	.init	= send_init,
	.start	= send_start,
	.sent	= send_sent,
	.sysex	= send_sysex,
	.expire	= send_expire,
	.abort	= send_abort,
};
