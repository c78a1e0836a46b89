/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The receiver's part in Roland's handshake. */
#ifndef DINMIDI_SYSEX_TRANSFER_ROLAND_RECEIVE_H
#define DINMIDI_SYSEX_TRANSFER_ROLAND_RECEIVE_H

#include "sysex/standard/roland.h"
#include "sysex/transfer/transfer_state.h"

/**
 * struct roland_receiver - all zero is one that has heard nothing
 * @open: a handshake has begun, and has not ended
 * @unit: whose it is
 * @last: the latest good DAT
 * @last_length: of that, or 0
 * @faults: messages since then that brought nothing new
 * @owed: the latest of them was damaged
 */
struct roland_receiver {
	bool open;
	struct roland_head unit;
	uint8_t last[ROLAND_MESSAGE_MAX];
	size_t last_length;
	unsigned int faults;
	bool owed;
};

enum roland_outcome {
	ROLAND_NOT_OURS,
	ROLAND_GOES_ON,
	ROLAND_WHOLE,
	ROLAND_REJECTED,
	ROLAND_GIVEN_UP,	/* asking again did not help */
};

/*
 * Takes a whole message of the handshake, and replies to it. The WSD, each good DAT and the
 * EOD are kept, and so is an RJC. @asked says that we have sent a request.
 */
enum roland_outcome roland_receive(struct roland_receiver *roland, struct transfer *transfer,
				   const uint8_t *sysex, size_t length, bool asked);

/* Tells an instrument that waits for us that the transfer is over. */
void roland_receive_stop(struct roland_receiver *roland, struct transfer *transfer);

#endif
