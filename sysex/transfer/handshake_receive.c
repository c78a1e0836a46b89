// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Receives a Sample Dump or a File Dump, and keeps its header and each good packet once, in
 * order. It answers every packet, since it cannot know whether a cable leads back to the
 * sender. If none does, which the standard calls an open loop, the sender goes on by itself.
 */
#include "sysex/file/dump.h"
#include "sysex/instrument/checksum.h"
#include "sysex/standard/file_dump.h"
#include "sysex/standard/sample_dump.h"
#include "sysex/transfer/transfer_ops.h"

/*
 * After a sample we ask for its name and further loops. Samplers that have none do not answer,
 * so these waits are short. A name that comes during the second wait still counts.
 */
#define NAME_WAIT_MS		250
#define EXTRAS_WAIT_MS		1000
/* In an open loop, this much passes between the header and the first packet. */
#define HEADER_PAUSE_MS		2000

enum phase {
	PHASE_HEADER,
	PHASE_PACKETS,
	PHASE_LAST_ACK,	/* only a sample has this phase and the next two */
	PHASE_NAME,	/* we have asked for the name, or the loops, and wait */
	PHASE_LOOPS,
};

/**
 * struct handshake_receive - the state of a receiver
 * @transfer: must be first
 * @phase: what is awaited
 * @device: that the dump's messages carry
 * @sender: that answers are addressed to
 * @number: the sample's
 * @size: a sample's packets, or a file's bytes; 0 if that is not known
 * @got: how much of @size has come
 * @packets: good ones so far
 * @faults: damaged, repeated or early packets since the last good one
 * @fault: what is wrong with the packet that is awaited, or NULL
 * @extras: names and loops so far
 * @held: by the sender's WAIT
 * @input: the SysEx that is coming in
 */
struct handshake_receive {
	struct transfer transfer;
	enum phase phase;
	uint8_t device;
	uint8_t sender;
	uint16_t number;
	uint32_t size;
	uint32_t got;
	uint32_t packets;
	uint32_t faults;
	const char *fault;
	uint32_t extras;
	bool held;
	struct short_sysex input;
};

static bool is_sample(const struct handshake_receive *receive)
{
	return receive->transfer.options.kind == TRANSFER_SAMPLE_RECEIVE;
}

static void receive_init(struct transfer *transfer, const struct pause_table *pauses)
{
	struct handshake_receive *receive = (struct handshake_receive *)transfer;
	const uint8_t *request = transfer->data;
	size_t length = transfer->length;
	bool valid;

	receive->sender = SYSEX_ALL_DEVICES;
	if (!length)
		return;
	if (is_sample(receive))
		valid = length == SAMPLE_REQUEST_LENGTH &&
			universal_sub1(request, length) == SAMPLE_REQUEST;
	else
		valid = universal_is(request, length, FILE_DUMP, FILE_REQUEST);
	if (!valid || dump_message_length(request, length) != length) {
		transfer_fail(transfer, ERR_BAD_FILE, "that is not a request for a dump");
		return;
	}
	receive->sender = request[UNIVERSAL_DEVICE];
	if (is_sample(receive))
		receive->number = septets_get(request + UNIVERSAL_SUB2, 2);
}

static void receive_start(struct transfer *transfer, uint64_t now_us)
{
	transfer->out = transfer->data;
	transfer->out_length = transfer->length;
	if (!transfer->length)
		transfer->deadline_us = after_ms(now_us, transfer->options.timeout_ms);
}

static void answer(struct handshake_receive *receive, uint8_t kind, uint32_t packet)
{
	uint8_t message[HANDSHAKE_LENGTH];

	handshake_make(message, receive->sender, kind, packet);
	transfer_reply(&receive->transfer, message, sizeof(message));
	receive->held = false;
	receive->transfer.deadline_us = TRANSFER_NEVER;
}

static void receive_abort(struct transfer *transfer)
{
	struct handshake_receive *receive = (struct handshake_receive *)transfer;

	if (receive->phase == PHASE_PACKETS)
		answer(receive, HANDSHAKE_CANCEL, receive->packets);
}

static void ask_extra(struct handshake_receive *receive, enum phase phase)
{
	uint8_t request[] = {
		MIDI_SYSEX, MAKER_NON_REAL_TIME, receive->sender, SAMPLE_EXTENSION,
		SAMPLE_LOOP_REQUEST, receive->number & 0x7f, receive->number >> 7,
		0x7f, 0x7f, MIDI_SYSEX_END,	/* 7F 7F: all loops */
	};
	size_t length = sizeof(request);

	if (phase == PHASE_NAME) {
		request[UNIVERSAL_SUB2] = SAMPLE_NAME_REQUEST;
		length -= 2;
		request[length - 1] = MIDI_SYSEX_END;
	}
	receive->phase = phase;
	receive->transfer.deadline_us = TRANSFER_NEVER;
	transfer_reply(&receive->transfer, request, length);
}

static void receive_sent(struct transfer *transfer, uint64_t now_us)
{
	struct handshake_receive *receive = (struct handshake_receive *)transfer;
	uint32_t wait_ms = transfer->options.silence_ms;

	if (receive->phase == PHASE_LAST_ACK) {
		ask_extra(receive, PHASE_NAME);
		return;
	}
	if (receive->phase == PHASE_HEADER || receive->held)
		wait_ms = transfer->options.timeout_ms;
	else if (receive->phase != PHASE_PACKETS)
		wait_ms = receive->phase == PHASE_NAME ? NAME_WAIT_MS : EXTRAS_WAIT_MS;
	else if (!receive->packets)
		wait_ms += HEADER_PAUSE_MS;
	transfer->deadline_us = after_ms(now_us, wait_ms);
}

static void begin_packets(struct handshake_receive *receive, const uint8_t *sysex, size_t length)
{
	receive->device = sysex[UNIVERSAL_DEVICE];
	receive->phase = PHASE_PACKETS;
	if (transfer_keep(&receive->transfer, sysex, length))
		answer(receive, HANDSHAKE_ACK, 0);
}

static bool is_sample_header(const uint8_t *sysex, size_t length)
{
	return universal_sub1(sysex, length) == SAMPLE_HEADER ||
	       universal_is(sysex, length, SAMPLE_EXTENSION, SAMPLE_EXTENDED_HEADER);
}

static bool take_sample_header(struct handshake_receive *receive, const uint8_t *sysex,
			       size_t length)
{
	struct transfer *transfer = &receive->transfer;
	struct sample sample;
	const char *fault;

	if (!is_sample_header(sysex, length) ||
	    !devices_match(sysex[UNIVERSAL_DEVICE], receive->sender))
		return false;
	fault = sample_dump_read_header(&sample, sysex, length);
	if (!fault && transfer->length && sample.number != receive->number)
		return false;
	receive->sender = sysex[UNIVERSAL_DEVICE];
	if (fault) {
		answer(receive, HANDSHAKE_CANCEL, 0);
		transfer_fail(transfer, ERR_TRANSFER, "cannot take the sample: %s", fault);
		return true;
	}
	receive->number = sample.number;
	receive->size = sample_dump_packets(&sample);
	transfer->progress.total_messages = 1 + receive->size;
	transfer->progress.total_bytes = length + receive->size * SAMPLE_PACKET_LENGTH;
	begin_packets(receive, sysex, length);
	return true;
}

static bool take_file_header(struct handshake_receive *receive, const uint8_t *sysex, size_t length)
{
	struct transfer *transfer = &receive->transfer;
	struct file_header header;

	if (!file_dump_read_header(&header, sysex, length) ||
	    !devices_match(header.source, receive->sender))
		return false;
	receive->sender = header.source;
	if (header.size > FILE_SIZE_MAX) {
		answer(receive, HANDSHAKE_CANCEL, 0);
		transfer_fail(transfer, ERR_LIMIT,
			      "the file has %u bytes, and the limit is %d MiB", header.size,
			      FILE_SIZE_MAX >> 20);
		return true;
	}
	receive->size = header.size;
	if (header.size)
		transfer->progress.total_bytes = length + file_dump_encoded_length(header.size);
	begin_packets(receive, sysex, length);
	return true;
}

static void fail_at_packet(struct handshake_receive *receive, const char *then)
{
	transfer_fail(&receive->transfer, ERR_TRANSFER, "packet %u %s, and %s",
		      receive->packets + 1, receive->fault ?: "did not come", then);
}

/* Counts a packet that brings nothing new. False when there have been too many. */
static bool tolerate(struct handshake_receive *receive)
{
	if (++receive->faults < PACKET_TRIES_MAX)
		return true;
	fail_at_packet(receive, "asking again did not help: check both cables");
	receive_abort(&receive->transfer);
	return false;
}

/* @amount is what the packet adds to @got, or -1 if the packet is damaged. */
static void take_packet(struct handshake_receive *receive, const uint8_t *sysex, size_t length,
			uint8_t number, int amount)
{
	uint8_t behind = (receive->packets - number) % PACKET_NUMBERS;

	if (amount > 0 && !behind && receive->size && receive->got >= receive->size) {
		transfer_fail(&receive->transfer, ERR_TRANSFER,
			      "the file goes on after the %u bytes that its header states",
			      receive->size);
		receive_abort(&receive->transfer);
	} else if (amount >= 0 && !behind) {
		if (!transfer_keep(&receive->transfer, sysex, length)) {
			receive_abort(&receive->transfer);
			return;
		}
		receive->got += amount;
		receive->faults = 0;
		receive->fault = NULL;
		answer(receive, HANDSHAKE_ACK, receive->packets++);
		if (is_sample(receive) && receive->got == receive->size)
			receive->phase = PHASE_LAST_ACK;
	} else if (amount >= 0 && behind < PACKET_TRIES_MAX && behind <= receive->packets) {
		/* The sender missed an ACK, or went back further than it was asked to. */
		if (tolerate(receive))
			answer(receive, HANDSHAKE_ACK, number);
	} else {
		if (!receive->fault)
			receive->fault = amount < 0 ? "was damaged" : "was skipped";
		if (tolerate(receive))
			answer(receive, HANDSHAKE_NAK, receive->packets);
	}
}

static void end_of_file(struct handshake_receive *receive, const uint8_t *sysex, size_t length)
{
	struct transfer *transfer = &receive->transfer;

	if (receive->size ? receive->got < receive->size : !!receive->fault)
		fail_at_packet(receive, "the sender ended the file without it");
	else if (transfer_keep(transfer, sysex, length))
		transfer_done(transfer);
}

static bool take_handshake(struct handshake_receive *receive, const uint8_t *sysex, size_t length,
			   uint64_t now_us)
{
	struct transfer *transfer = &receive->transfer;
	int kind = handshake_kind(sysex, length);

	if (kind == HANDSHAKE_CANCEL && receive->phase == PHASE_HEADER) {
		transfer_fail(transfer, ERR_CANCELLED,
			      "the instrument refused the request: it may not have what was asked for");
	} else if (kind == HANDSHAKE_CANCEL) {
		transfer_fail(transfer, ERR_CANCELLED, "the sender cancelled after %u packets",
			      receive->packets);
	} else if (kind == HANDSHAKE_WAIT && !receive->held) {
		receive->held = true;
		transfer->deadline_us = after_ms(now_us, transfer->options.timeout_ms);
	} else if (kind == HANDSHAKE_END_OF_FILE && receive->phase == PHASE_PACKETS) {
		end_of_file(receive, sysex, length);
	}
	return kind >= 0;
}

/* Takes a sample's name or a loop. A sampler may send those unasked, even between packets. */
static bool take_extra(struct handshake_receive *receive, const uint8_t *sysex, size_t length,
		       uint64_t now_us)
{
	struct transfer *transfer = &receive->transfer;

	if (!is_sample(receive) || length < 10 || receive->extras > 2 * SAMPLE_LOOPS_MAX ||
	    !(universal_is(sysex, length, SAMPLE_EXTENSION, SAMPLE_NAME) ||
	      universal_is(sysex, length, SAMPLE_EXTENSION, SAMPLE_LOOP)) ||
	    septets_get(sysex + 5, 2) != receive->number)
		return false;
	receive->extras++;
	if (!transfer_keep(transfer, sysex, length))
		return true;
	transfer->progress.total_bytes += length;
	transfer->progress.total_messages++;
	if (receive->phase == PHASE_LOOPS && !transfer->out_length)
		transfer->deadline_us = after_ms(now_us, EXTRAS_WAIT_MS);
	return true;
}

static bool take_data(struct handshake_receive *receive, const uint8_t *sysex, size_t length)
{
	bool header = is_sample(receive) ? is_sample_header(sysex, length) :
					   universal_is(sysex, length, FILE_DUMP, FILE_HEADER);

	if (header && !receive->packets) {
		if (tolerate(receive))
			answer(receive, HANDSHAKE_ACK, 0);
	} else if (header) {
		/* Stop, or the second dump's packets would be taken for the rest of this one. */
		fail_at_packet(receive, "the sender began another dump");
		receive_abort(&receive->transfer);
	} else if (is_sample(receive) && universal_sub1(sysex, length) == SAMPLE_PACKET) {
		bool good = length == SAMPLE_PACKET_LENGTH &&
			    checksum_judge(sysex, length) == CHECKSUM_GOOD;

		take_packet(receive, sysex, length, sysex[UNIVERSAL_SUB2], good ? 1 : -1);
	} else if (!is_sample(receive) && universal_is(sysex, length, FILE_DUMP, FILE_PACKET)) {
		take_packet(receive, sysex, length, sysex[FILE_PACKET_NUMBER],
			    file_dump_packet_size(sysex, length));
	} else {
		return false;
	}
	return true;
}

static bool take(struct handshake_receive *receive, const uint8_t *sysex, size_t length,
		 uint64_t now_us)
{
	uint8_t device;

	if (universal_sub1(sysex, length) < 0)
		return false;
	device = sysex[UNIVERSAL_DEVICE];
	if (receive->phase == PHASE_HEADER) {
		if (is_sample(receive) ? take_sample_header(receive, sysex, length) :
					 take_file_header(receive, sysex, length))
			return true;
		return receive->transfer.length &&
		       (!is_sample(receive) || devices_match(device, receive->sender)) &&
		       take_handshake(receive, sysex, length, now_us);
	}
	if (device != receive->device && device != receive->sender && device != SYSEX_ALL_DEVICES)
		return false;
	if (take_extra(receive, sysex, length, now_us))
		return true;
	return receive->phase == PHASE_PACKETS &&
	       (take_data(receive, sysex, length) ||
		take_handshake(receive, sysex, length, now_us));
}

static void receive_sysex(struct transfer *transfer, uint8_t byte, uint64_t now_us)
{
	struct handshake_receive *receive = (struct handshake_receive *)transfer;

	if (short_sysex_add(&receive->input, byte) &&
	    !take(receive, receive->input.bytes, receive->input.length, now_us))
		transfer->ignored++;
}

static void packets_stopped(struct handshake_receive *receive)
{
	struct transfer *transfer = &receive->transfer;

	if (receive->size && receive->got >= receive->size) {
		transfer_warn(transfer, "the whole file came, but no end of file");
		transfer_done(transfer);
		return;
	}
	if (receive->fault)
		fail_at_packet(receive, "the sender did not send it again: check both cables");
	else
		transfer_fail(transfer, ERR_TIMEOUT, "the sender %s after %u packets",
			      receive->held ? "said WAIT and did not go on" : "fell silent",
			      receive->packets);
	receive_abort(transfer);
}

static void receive_expire(struct transfer *transfer, uint64_t now_us)
{
	struct handshake_receive *receive = (struct handshake_receive *)transfer;

	switch (receive->phase) {
	case PHASE_HEADER:
		transfer_unanswered(transfer, is_sample(receive) ? "sample" : "file");
		break;
	case PHASE_PACKETS:
		packets_stopped(receive);
		break;
	case PHASE_NAME:
		ask_extra(receive, PHASE_LOOPS);
		break;
	default:
		transfer_done(transfer);
		break;
	}
}

const struct transfer_ops handshake_receive_ops = {
	.size	= sizeof(struct handshake_receive),
	.init	= receive_init,
	.start	= receive_start,
	.sent	= receive_sent,
	.sysex	= receive_sysex,
	.expire	= receive_expire,
	.abort	= receive_abort,
};
