/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Decides, as early as its bytes allow, whether an incoming SysEx is the answer. */
#ifndef DINMIDI_SYSEX_TRANSFER_SIEVE_H
#define DINMIDI_SYSEX_TRANSFER_SIEVE_H

#include "sysex/transfer/answer.h"
#include "sysex/transfer/transfer_state.h"

enum incoming {
	INCOMING_NONE,		/* no SysEx is open, or it was our own question */
	INCOMING_UNDECIDED,
	INCOMING_ANSWER,
	INCOMING_REFUSAL,
	INCOMING_HANDSHAKE,	/* a whole message of Roland's, to be judged before it is kept */
	INCOMING_OTHER,
};

/**
 * struct sieve - what is awaited, and what is coming in
 * @patterns: of the answer, unless @answers has a bit; with none, any dump is the answer
 * @answers: as in struct cue
 * @or_patterns: @patterns count beside @answers
 * @question: the message that asked, or NULL
 * @question_length: of that
 * @seen: the bytes of the SysEx that is coming in, up to the decision
 * @echo: they are the question's own so far, as a thru gives them back
 */
struct sieve {
	struct answer_patterns patterns;
	uint64_t answers;
	bool or_patterns;
	const uint8_t *question;
	size_t question_length;
	struct bytes seen;
	bool echo;
};

/* Awaits the answer to @question, or with NULL a dump that nothing has asked for. */
void sieve_expect(struct sieve *sieve, const struct transfer *transfer, const struct cue *cue,
		  const uint8_t *question, size_t length);

/* Takes the F0, and each byte after it for as long as it returns INCOMING_UNDECIDED. */
enum incoming sieve_add(struct sieve *sieve, const struct transfer *transfer, uint8_t byte);

#endif
