/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A script tells a transfer what the instrument may say, and how each message is to be sent.
 * The command writes it from the instrument's file, which the daemon may not be able to read.
 * Documentation/internals/socket.md has its bytes.
 */
#ifndef DINMIDI_SYSEX_TRANSFER_SCRIPT_H
#define DINMIDI_SYSEX_TRANSFER_SCRIPT_H

#include "sysex/instrument/pauses.h"
#include "util/bytes.h"

#define SCRIPT_REPLIES_MAX	64
#define SCRIPT_CUES_MAX		250000
#define REPLY_TEXT_MAX		100

/* The numbers of these kinds and flags are part of the socket protocol. */
enum reply_kind {
	REPLY_ANSWER	= 1,	/* to the questions whose cue names it */
	REPLY_DONE	= 2,	/* the instrument has taken a dump */
	REPLY_REFUSAL	= 3,
};

/* A message that the instrument may send. @text says what a refusal means. */
struct reply {
	uint32_t kind;
	struct pattern pattern;
	char text[REPLY_TEXT_MAX + 1];
};

#define CUE_PAUSE	0x01	/* @pause takes the place of the built-in one */
#define CUE_CONFIRMED	0x02	/* the instrument is known to reply that it has taken this */
#define CUE_INSIST	0x04	/* do not go on without the answer of the handshake */
#define CUE_QUESTION	0x08	/* an answer is awaited after this */
#define CUE_MAY_BE_EMPTY 0x10	/* no answer is no sign that the instrument has gone */
#define CUE_SEARCH	0x20	/* it is asked only because no earlier question had an answer */
#define CUE_OR_MAKERS	0x40	/* what its maker's rule takes is an answer too */
#define CUE_REFUSABLE	0x80	/* if it is the last, a refusal of it is worth waiting for */
#define CUE_FLAGS	0xff

/**
 * struct cue - what is known of one message that is to be sent
 * @at: its offset; 0 too for a dump that nothing asks for
 * @flags: CUE_ flags
 * @pause: see CUE_PAUSE
 * @least_gap_ms: the pause after it is at least this, unless the user has chosen one
 * @timeout_ms: for the first byte of its answer, or 0 for the transfer's
 * @messages: how many make its answer whole, or 0
 * @data_bytes: or how much data does, or 0; with neither, the answer ends in silence
 * @overhead: how many bytes of each message are no data
 * @answers: a bit for each of the script's replies that answers it; 0 for its maker's rule
 */
struct cue {
	uint32_t at;
	uint32_t flags;
	struct pause pause;
	uint32_t least_gap_ms;
	uint32_t timeout_ms;
	uint32_t messages;
	uint32_t data_bytes;
	uint32_t overhead;
	uint64_t answers;
};

/**
 * struct transfer_script - all zero is an empty one
 * @total_bytes: about how many all the answers will have, or 0
 * @reply_count: how many @replies there are
 * @replies: what the instrument may say
 * @cues: a struct cue for some of the messages, in their order
 */
struct transfer_script {
	uint32_t total_bytes;
	uint32_t reply_count;
	struct reply replies[SCRIPT_REPLIES_MAX];
	struct bytes cues;
};

/* Returns the reply's bit for a cue's @answers, or 0 if there is no room. @text may be NULL. */
uint64_t script_add_reply(struct transfer_script *script, enum reply_kind kind, const struct pattern *pattern,
			  const char *text);
void script_add_cue(struct transfer_script *script, const struct cue *cue);
void script_free(struct transfer_script *script);

static inline size_t script_cue_count(const struct transfer_script *script)
{
	return script->cues.length / sizeof(struct cue);
}

/* All zero for a message that has none. */
struct cue script_cue(const struct transfer_script *script, size_t at);
/* The first reply of @kind that @sysex is known to be, or NULL. It need not be whole. */
const struct reply *script_reply(const struct transfer_script *script, enum reply_kind kind,
				 const uint8_t *sysex, size_t length);

/* An empty script has no bytes. */
void script_encode(struct bytes *out, const struct transfer_script *script);
/* False if the bytes are no script, or a value is out of range. It needs script_free() anyhow. */
bool script_decode(struct transfer_script *script, const uint8_t *bytes, size_t length);

#endif
