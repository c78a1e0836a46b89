// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks a transfer, parses its input, and calls the ops of its kind. */
#include <stdlib.h>

#include "sysex/file/dump.h"
#include "sysex/transfer/transfer.h"
#include "sysex/transfer/transfer_ops.h"

static const struct {
	const char *name;
	const struct transfer_ops *ops;
} kinds[] = {
	[TRANSFER_SEND]			= { "send", &plain_send_ops },
	[TRANSFER_RECEIVE]		= { "receive", &plain_receive_ops },
	[TRANSFER_REQUEST]		= { "request", &plain_receive_ops },
	[TRANSFER_SAMPLE_SEND]		= { "sample send", &handshake_send_ops },
	[TRANSFER_SAMPLE_RECEIVE]	= { "sample receive", &handshake_receive_ops },
	[TRANSFER_FILE_SEND]		= { "file send", &handshake_send_ops },
	[TRANSFER_FILE_RECEIVE]		= { "file receive", &handshake_receive_ops },
};

const char *transfer_kind_name(uint32_t kind)
{
	return kind < ARRAY_SIZE(kinds) ? kinds[kind].name : NULL;
}

static bool options_valid(const struct transfer_options *options)
{
	bool waits = options->timeout_ms && options->timeout_ms <= TRANSFER_WAIT_MAX_MS &&
		     options->silence_ms && options->silence_ms <= TRANSFER_WAIT_MAX_MS;

	return transfer_kind_name(options->kind) && !(options->flags & ~TRANSFER_FLAGS) &&
	       (waits || !transfer_uses_in(options->kind)) &&
	       options->pause.gap_ms <= PAUSE_GAP_MAX_MS &&
	       options->pause.chunk_bytes <= PAUSE_CHUNK_MAX &&
	       options->pause.chunk_gap_ms <= PAUSE_CHUNK_GAP_MAX_MS &&
	       options->from.length <= PATTERN_MAX;
}

static void check_messages(struct transfer *transfer)
{
	uint32_t messages = 0;
	size_t step;

	if (transfer->length > TRANSFER_BYTES_MAX) {
		transfer_fail(transfer, ERR_LIMIT, "a job holds at most %d MiB",
			      TRANSFER_BYTES_MAX >> 20);
		return;
	}
	for (size_t at = 0; at < transfer->length; at += step) {
		step = dump_message_length(transfer->data + at, transfer->length - at);
		messages++;
		if (!step) {
			transfer_fail(transfer, ERR_BAD_FILE,
				      "message %u (offset %zu) is not a whole MIDI message",
				      messages, at);
			return;
		}
	}
	if (transfer_sends(transfer->options.kind)) {
		transfer->progress.total_bytes = transfer->length;
		transfer->progress.total_messages = messages;
	}
}

struct transfer *transfer_new(const struct transfer_options *options,
			      const struct pause_table *pauses, const uint8_t *data, size_t length)
{
	const struct transfer_ops *ops = options_valid(options) ? kinds[options->kind].ops : NULL;
	struct transfer *transfer = calloc(1, ops ? ops->size : sizeof(*transfer));

	if (!transfer)
		return NULL;
	transfer->ops = ops;
	transfer->result = TRANSFER_RUNNING;
	transfer->options = *options;
	transfer->data = data;
	transfer->length = length;
	transfer->deadline_us = TRANSFER_NEVER;

	if (ops && script_decode(&transfer->script, options->script, options->script_length))
		check_messages(transfer);
	else
		transfer_fail(transfer, ERR_USAGE, "an option is unknown or out of range");
	if (transfer->result == TRANSFER_RUNNING)
		ops->init(transfer, pauses);
	return transfer;
}

void transfer_free(struct transfer *transfer)
{
	if (!transfer)
		return;
	if (transfer->ops && transfer->ops->free)
		transfer->ops->free(transfer);
	script_free(&transfer->script);
	bytes_free(&transfer->received);
	free(transfer);
}

void transfer_start(struct transfer *transfer, uint64_t now_us)
{
	if (transfer->result == TRANSFER_RUNNING)
		transfer->ops->start(transfer, now_us);
}

static void rest(struct transfer *transfer, uint64_t now_us)
{
	if (transfer->rest_us && !transfer->out_length)
		transfer->deadline_us = now_us + transfer->rest_us;
}

void transfer_sent(struct transfer *transfer, uint64_t now_us)
{
	size_t next = transfer->next_reply_length;

	transfer->out_length = 0;
	transfer->next_reply_length = 0;
	if (next)
		transfer_reply(transfer, transfer->next_reply, next);
	else if (transfer->result == TRANSFER_RUNNING)
		transfer->ops->sent(transfer, now_us);
	else
		rest(transfer, now_us);
}

void transfer_input(struct transfer *transfer, const uint8_t *bytes, size_t length,
		    uint64_t now_us)
{
	struct midi_message messages[MIDI_PARSE_MAX];

	for (size_t i = 0; i < length; i++) {
		uint8_t count = midi_parse(&transfer->parser, bytes[i], messages);

		for (uint8_t n = 0; n < count; n++) {
			if (transfer->result != TRANSFER_RUNNING || !transfer->ops->sysex)
				return;
			if (midi_is_sysex_part(messages[n].bytes[0]))
				transfer->ops->sysex(transfer, messages[n].bytes[0], now_us);
		}
	}
}

/* Sample Dump and File Dump have no op for this: they notice a bad packet and ask again. */
bool transfer_input_lost(struct transfer *transfer)
{
	return !transfer->ops->lost || transfer->ops->lost(transfer);
}

void transfer_expire(struct transfer *transfer, uint64_t now_us)
{
	if (now_us < transfer->deadline_us)
		return;
	transfer->deadline_us = TRANSFER_NEVER;
	if (transfer->result == TRANSFER_RUNNING)
		transfer->ops->expire(transfer, now_us);
}

void transfer_abort(struct transfer *transfer, int result, const char *reason,
		    size_t out_sent, uint64_t now_us)
{
	bool running = transfer->result == TRANSFER_RUNNING;

	if (running && transfer_sends(transfer->options.kind) && transfer->out_length) {
		size_t reached = transfer->out - transfer->data + out_sent;

		/* Do not count a packet twice if it was being sent again. */
		if (reached > transfer->progress.bytes)
			transfer->progress.bytes = reached;
	}
	transfer->out_length = 0;
	transfer->next_reply_length = 0;
	transfer->deadline_us = TRANSFER_NEVER;
	if (!running)
		return;
	transfer_fail(transfer, result, "%s", reason);
	if (transfer->ops->abort)
		transfer->ops->abort(transfer);
	rest(transfer, now_us);
}
