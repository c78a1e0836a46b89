/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Judges whether what an instrument sent is a whole dump. */
#ifndef DINMIDI_SYSEX_LIBRARIAN_VERDICT_H
#define DINMIDI_SYSEX_LIBRARIAN_VERDICT_H

#include "sysex/instrument/requests.h"

enum verdict {
	VERDICT_NONE,		/* nothing came */
	VERDICT_REFUSED,
	VERDICT_CUT,
	VERDICT_DAMAGED,
	VERDICT_WHOLE,
};

/**
 * struct answer - what came for one question; all zero is nothing
 * @messages: with no marks; after a cut, the last may lack its F7
 * @lost: the port lost some input meanwhile
 * @verdict: from the functions below
 * @fault: unless it is whole, the exit code and the cause
 */
struct answer {
	struct bytes messages;
	bool lost;
	enum verdict verdict;
	struct error fault;
};

/*
 * Fills in @answer from what a transfer received, from *@at up to the next TRANSFER_MARK_END,
 * and moves *@at past that. Returns false if the transfer did not get so far.
 */
bool answer_take(struct answer *answer, const struct bytes *received, size_t *at);

/*
 * Judges each message by itself. It gives an F7 to a dump that has none by design, and turns
 * a whole Roland handshake into plain messages. @instrument is NULL if that is not known.
 * Unless it was @asked for, a refusal beside a dump is only chatter, and is taken out.
 */
void answer_judge(struct answer *answer, const struct instrument *instrument, bool asked);

/*
 * After answer_judge(): whether a sound answer is all that @step asked for. With @tidy, the
 * messages that do not belong to a whole one are taken out.
 */
void answer_judge_step(struct answer *answer, const struct instrument *instrument,
		       const struct request_step *step, bool tidy);
/* Likewise for a dump from the panel: one that begins as a bank has to end as one. */
void answer_judge_unasked(struct answer *answer);

#endif
