// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/transfer/roland_receive.h"

#include <string.h>

#include "sysex/transfer/transfer_ops.h"

static void reply(const struct roland_receiver *roland, struct transfer *transfer,
		  uint8_t operation)
{
	uint8_t message[ROLAND_HEAD_MAX + 1];

	transfer_reply(transfer, message, roland_make(message, &roland->unit, operation));
}

void roland_receive_stop(struct roland_receiver *roland, struct transfer *transfer)
{
	if (roland->open)
		reply(roland, transfer, ROLAND_RJC);
	roland->open = false;
}

/* Keeps a message of the handshake that has no data, without counting it as part of the dump. */
static void keep_frame(struct transfer *transfer, const uint8_t *sysex, size_t length)
{
	if (transfer_keep(transfer, sysex, length))
		transfer->progress.messages--;
}

static enum roland_outcome tolerate(struct roland_receiver *roland, struct transfer *transfer,
				    uint8_t operation)
{
	if (++roland->faults == ROLAND_TRIES_MAX) {
		roland_receive_stop(roland, transfer);
		return ROLAND_GIVEN_UP;
	}
	reply(roland, transfer, operation);
	return ROLAND_GOES_ON;
}

/*
 * Whether the instrument has sent its last message again, having missed our ACK. In the old
 * form of the handshake, data has no address, and two equal messages may just hold the same
 * sounds. So there only a WSD can be known for a repeat.
 */
static bool is_repeated(const struct roland_receiver *roland, const uint8_t *sysex, size_t length)
{
	return length == roland->last_length && !memcmp(sysex, roland->last, length) &&
	       (!roland_is_old(&roland->unit) || sysex[roland->unit.operation_at] == ROLAND_WSD);
}

static enum roland_outcome take_data(struct roland_receiver *roland, struct transfer *transfer,
				     const struct roland_head *head, const uint8_t *sysex,
				     size_t length)
{
	bool sound = roland_is_sound(head, sysex, length);

	if (!roland->open)
		*roland = (struct roland_receiver){ .open = true, .unit = *head };
	roland->owed = !sound;
	if (!sound)
		return tolerate(roland, transfer, ROLAND_ERR);
	if (is_repeated(roland, sysex, length))
		return tolerate(roland, transfer, ROLAND_ACK);

	if (roland_operation(head) == ROLAND_DAT)
		transfer_keep(transfer, sysex, length);
	else
		keep_frame(transfer, sysex, length);
	memcpy(roland->last, sysex, length);
	roland->last_length = length;
	roland->faults = 0;
	reply(roland, transfer, ROLAND_ACK);
	return ROLAND_GOES_ON;
}

enum roland_outcome roland_receive(struct roland_receiver *roland, struct transfer *transfer,
				   const uint8_t *sysex, size_t length, bool asked)
{
	struct roland_head head;
	uint8_t operation;

	roland_read_head(&head, sysex, length);
	operation = roland_operation(&head);
	if (roland->open && !roland_same_unit(&head, &roland->unit))
		return ROLAND_NOT_OURS;
	if (operation == ROLAND_WSD || operation == ROLAND_DAT)
		return take_data(roland, transfer, &head, sysex, length);
	if (operation == ROLAND_RJC && (roland->open || asked)) {
		keep_frame(transfer, sysex, length);
		roland->open = false;
		return ROLAND_REJECTED;
	}
	if (!roland->open)
		return ROLAND_NOT_OURS;
	/* The instrument could not read our reply. */
	if (operation == ROLAND_ERR)
		return tolerate(roland, transfer, roland->owed ? ROLAND_ERR : ROLAND_ACK);
	if (operation != ROLAND_EOD)
		return ROLAND_NOT_OURS;
	/* We asked for a message again and never got it, so the dump has a hole. */
	if (roland->owed) {
		roland_receive_stop(roland, transfer);
		return ROLAND_GIVEN_UP;
	}
	keep_frame(transfer, sysex, length);
	reply(roland, transfer, ROLAND_ACK);
	roland->open = false;
	return ROLAND_WHOLE;
}
