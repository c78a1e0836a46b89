/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A transfer's options and state, for both its kind and whoever runs it. */
#ifndef DINMIDI_SYSEX_TRANSFER_TRANSFER_STATE_H
#define DINMIDI_SYSEX_TRANSFER_TRANSFER_STATE_H

#include "core/midi/parser.h"
#include "sysex/instrument/pauses.h"
#include "sysex/transfer/script.h"
#include "util/bytes.h"
#include "util/error.h"

#define TRANSFER_NEVER		UINT64_MAX
#define TRANSFER_BYTES_MAX	(64 << 20)
#define TRANSFER_WAIT_MAX_MS	(3600 * 1000)
#define TRANSFER_TEXT_MAX	200
#define TRANSFER_REPLY_MAX	10

/* The numbers of kinds and flags are part of the socket protocol. */
enum transfer_kind {
	TRANSFER_SEND		= 1,	/* any messages, paced */
	TRANSFER_RECEIVE	= 2,	/* SysEx that an instrument starts by itself */
	TRANSFER_REQUEST	= 3,	/* sends messages, and takes the answers */
	TRANSFER_SAMPLE_SEND	= 4,	/* the messages of a Sample Dump */
	TRANSFER_SAMPLE_RECEIVE	= 5,	/* sends a request, or nothing; gives the dump */
	TRANSFER_FILE_SEND	= 6,	/* these two likewise, for a File Dump */
	TRANSFER_FILE_RECEIVE	= 7,
};

#define TRANSFER_GAP		0x01	/* @pause.gap_ms overrides the table */
#define TRANSFER_CHUNKS		0x02	/* and so do the other two */
#define TRANSFER_ANY		0x04	/* any SysEx is the answer */
#define TRANSFER_SCRIPTED	0x08	/* a sender listens, and a receiver marks its answers */
#define TRANSFER_NO_CLOCK	0x10	/* the job keeps real-time bytes out of its SysEx */
#define TRANSFER_FLAGS		0x1f
/* A daemon from before scripts refuses these, where it would skip a script in silence. */
#define TRANSFER_NEW_FLAGS	(TRANSFER_SCRIPTED | TRANSFER_NO_CLOCK)

/* Among the bytes that a scripted transfer receives. MIDI leaves both undefined. */
#define TRANSFER_MARK_END	0xf4	/* of the answer to one question, which may be empty */
#define TRANSFER_MARK_LOST	0xf5	/* input was lost about here */

/* A result is this, 0 for success, or an enum error_code. */
#define TRANSFER_RUNNING	(-1)

/**
 * struct transfer_options - what the user chose
 * @kind: an enum transfer_kind
 * @flags: TRANSFER_ flags
 * @pause: counts as far as @flags say
 * @timeout_ms: for the first byte of an answer, and for the end of a WAIT
 * @silence_ms: after which an answer is over
 * @count: messages after which an answer is over, or 0
 * @from: what an answer starts with, if it has a length
 * @script: as script_encode() writes it; only transfer_new() reads it
 * @script_length: or 0
 */
struct transfer_options {
	uint32_t kind;
	uint32_t flags;
	struct pause pause;
	uint32_t timeout_ms;
	uint32_t silence_ms;
	uint32_t count;
	struct pattern from;
	const uint8_t *script;
	size_t script_length;
};

/* In the direction that carries the data. A total that is not known is 0. */
struct transfer_progress {
	uint32_t bytes;
	uint32_t total_bytes;
	uint32_t messages;
	uint32_t total_messages;
};

/**
 * struct transfer - what all kinds share
 * @out: what is to go on the wire now
 * @out_length: 0 while nothing is
 * @deadline_us: or TRANSFER_NEVER
 * @received: the answer, as far as it is known to be that
 * @progress: how far it has got
 * @result: TRANSFER_RUNNING until it is known, which is before the last byte is out
 * @text: in printable ASCII, why it failed, or a warning if it did not
 * @options: as given
 * @listens: a sender would like to hear the instrument, but can do without
 * @ops: this and the rest are for sysex/transfer/transfer_ops.h
 * @script: decoded
 * @data: the messages to send
 * @length: of @data
 * @parser: of the input
 * @ignored: SysEx messages that were not the answer
 * @rest_us: the pause that the instrument is due after the end
 * @reply: @out, when that is a handshake
 * @next_reply: one that waits for @out to be played
 * @next_reply_length: or 0
 */
struct transfer {
	const uint8_t *out;
	size_t out_length;
	uint64_t deadline_us;
	struct bytes received;
	struct transfer_progress progress;
	int result;
	char text[TRANSFER_TEXT_MAX];
	struct transfer_options options;
	bool listens;

	const struct transfer_ops *ops;
	struct transfer_script script;
	const uint8_t *data;
	size_t length;
	struct midi_parser parser;
	uint32_t ignored;
	uint64_t rest_us;
	uint8_t reply[TRANSFER_REPLY_MAX];
	uint8_t next_reply[TRANSFER_REPLY_MAX];
	size_t next_reply_length;
};

/*
 * The directions that a kind needs to itself. Beside those a sender may listen, and a
 * receiver may reply to a handshake.
 */
static inline bool transfer_uses_in(uint32_t kind)
{
	return kind != TRANSFER_SEND;
}

static inline bool transfer_uses_out(uint32_t kind)
{
	return kind != TRANSFER_RECEIVE;
}

/* Whether any of these whole messages is answered in the handshake of Roland or Casio. */
bool transfer_has_handshake(const uint8_t *data, size_t length);

/* Whether the data goes out, and so what progress counts. */
static inline bool transfer_sends(uint32_t kind)
{
	return kind == TRANSFER_SEND || kind == TRANSFER_SAMPLE_SEND || kind == TRANSFER_FILE_SEND;
}

#endif
