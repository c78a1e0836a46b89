/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The messages of Roland's handshake, which has two forms:
 *
 *	F0 41 device model operation ... F7	the D-50 and later; zeros make a model longer
 *	F0 41 operation channel model ... F7	the Alpha Juno and others before it
 *
 * A sender says WSD, or is asked with RQD. Then it sends each DAT and at last an EOD,
 * and waits for an ACK after every one of these.
 */
#ifndef DINMIDI_SYSEX_STANDARD_ROLAND_H
#define DINMIDI_SYSEX_STANDARD_ROLAND_H

#include "util/bytes.h"

#define ROLAND_RQ1	0x11	/* request data, with no handshake */
#define ROLAND_DT1	0x12	/* data with no handshake */
#define ROLAND_WSD	0x40	/* want to send data */
#define ROLAND_RQD	0x41	/* request data */
#define ROLAND_DAT	0x42
#define ROLAND_ACK	0x43
#define ROLAND_EOD	0x45	/* end of data */
#define ROLAND_ERR	0x4e	/* send that again */
#define ROLAND_RJC	0x4f	/* rejected: the transfer is over */

#define ROLAND_HEAD_MAX		8
/* A DAT has at most 256 bytes of data. This leaves room for models that ignore that. */
#define ROLAND_MESSAGE_MAX	1024
/* How often one message may be sent before the transfer is given up. */
#define ROLAND_TRIES_MAX	8

/**
 * struct roland_head - how a message starts
 * @bytes: from the F0 on
 * @length: of those
 * @operation_at: where the operation stands among them
 */
struct roland_head {
	uint8_t bytes[ROLAND_HEAD_MAX];
	uint8_t length;
	uint8_t operation_at;
};

static inline uint8_t roland_operation(const struct roland_head *head)
{
	return head->bytes[head->operation_at];
}

static inline bool roland_is_old(const struct roland_head *head)
{
	return head->operation_at == 2;
}

/* @sysex need not be whole. False unless it starts with all of a Roland head. */
bool roland_read_head(struct roland_head *head, const uint8_t *sysex, size_t length);
/* The same, but only for the operations of the handshake. */
bool roland_read_handshake(struct roland_head *head, const uint8_t *sysex, size_t length);
/* Whether the first bytes of a SysEx are too few to tell that. */
bool roland_head_is_pending(const uint8_t *sysex, size_t length);
/* Whether two messages are of the same device and model. */
bool roland_same_unit(const struct roland_head *one, const struct roland_head *other);

/* Makes a message with no data, for the unit of @head. Returns its length. */
size_t roland_make(uint8_t message[ROLAND_HEAD_MAX + 1], const struct roland_head *head,
		   uint8_t operation);
/* Judges the checksum of a whole message. One that has no data needs none. */
bool roland_is_sound(const struct roland_head *head, const uint8_t *sysex, size_t length);

/* For a WSD or an RQD with addresses: how many bytes one has, or 0. */
size_t roland_address_length(const struct roland_head *head, size_t length);

/* Whether a message can become a DAT: a DT1 with such an address, or part of a Juno's bank. */
bool roland_can_wrap(const uint8_t *sysex, size_t length, size_t address_length);
/* Appends @messages, which all can, as DATs with a WSD and an EOD around each unbroken run. */
void roland_wrap(struct bytes *out, const uint8_t *messages, size_t length, size_t address_length);

/*
 * The reverse: appends @messages with each DAT as the message that needs no handshake, and
 * without the WSD and EOD. Those of a model that has no such message stay as they are.
 */
void roland_unwrap(struct bytes *out, const uint8_t *messages, size_t length);

/* NULL, or why the handshakes among @messages are not whole. */
const char *roland_shortfall(const uint8_t *messages, size_t length);

#endif
