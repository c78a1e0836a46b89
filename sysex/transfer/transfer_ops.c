// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "sysex/transfer/transfer_ops.h"

static void end(struct transfer *transfer, int result)
{
	transfer->result = result;
	transfer->deadline_us = TRANSFER_NEVER;
}

void transfer_done(struct transfer *transfer)
{
	end(transfer, 0);
}

void transfer_fail(struct transfer *transfer, int result, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(transfer->text, sizeof(transfer->text), format, arguments);
	va_end(arguments);
	end(transfer, result);
}

void transfer_warn(struct transfer *transfer, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(transfer->text, sizeof(transfer->text), format, arguments);
	va_end(arguments);
}

void transfer_unanswered(struct transfer *transfer, const char *what)
{
	double seconds = transfer->options.timeout_ms / 1000.0;

	if (transfer->ignored)
		transfer_fail(transfer, ERR_TIMEOUT,
			      "no %s in %g s, only %u other SysEx: check the device number", what,
			      seconds, transfer->ignored);
	else
		transfer_fail(transfer, ERR_TIMEOUT,
			      "no %s in %g s: check the cables and the instrument's SysEx settings",
			      what, seconds);
}

bool transfer_keep(struct transfer *transfer, const uint8_t *bytes, size_t length)
{
	if (length > TRANSFER_BYTES_MAX - transfer->progress.bytes) {
		transfer_fail(transfer, ERR_LIMIT, "the dump is longer than %d MiB",
			      TRANSFER_BYTES_MAX >> 20);
		return false;
	}
	if (!bytes_append(&transfer->received, bytes, length)) {
		transfer_fail(transfer, ERR_FAILED, "out of memory");
		return false;
	}
	transfer->progress.bytes += length;
	if (bytes[length - 1] == MIDI_SYSEX_END)
		transfer->progress.messages++;
	return true;
}

void transfer_reply(struct transfer *transfer, const uint8_t *bytes, size_t length)
{
	if (transfer->out_length) {
		memcpy(transfer->next_reply, bytes, length);
		transfer->next_reply_length = length;
		return;
	}
	memcpy(transfer->reply, bytes, length);
	transfer->out = transfer->reply;
	transfer->out_length = length;
}
