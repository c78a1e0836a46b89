// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/transfer/sieve.h"

#include "sysex/instrument/maker.h"
#include "sysex/standard/roland.h"

/*
 * SysEx that can come at any time, and so is never taken for a dump: the universal real-time
 * messages, such as time code and machine control, and another program's identity request.
 */
static const struct pattern chatter[] = {
	{ 1, { MAKER_REAL_TIME }, { 0x7f } },
	{ 4, { MAKER_NON_REAL_TIME, 0, 0x06, 0x01 }, { 0x7f, 0, 0x7f, 0x7f } },
};

void sieve_expect(struct sieve *sieve, const struct transfer *transfer, const struct cue *cue,
		  const uint8_t *question, size_t length)
{
	const struct transfer_options *options = &transfer->options;

	sieve->answers = cue->answers;
	sieve->or_patterns = cue->flags & CUE_OR_MAKERS;
	sieve->question = question;
	sieve->question_length = length;
	if (options->from.length)
		sieve->patterns = (struct answer_patterns){ 1, { options->from } };
	else if (question && question[0] == MIDI_SYSEX && !(options->flags & TRANSFER_ANY))
		sieve->patterns = answer_patterns(question, length);
}

/* Keeps the best verdict so far. The enum is ordered: no, undecided, yes. */
static void consider(enum pattern_verdict *best, const struct pattern *pattern,
		     const struct bytes *seen)
{
	enum pattern_verdict verdict = pattern_match(pattern, seen->data, seen->length);

	if (verdict > *best)
		*best = verdict;
}

static enum pattern_verdict match_replies(const struct sieve *sieve, const struct transfer_script *script,
					  enum reply_kind kind, uint64_t chosen)
{
	enum pattern_verdict best = PATTERN_NO;

	for (size_t i = 0; i < script->reply_count; i++)
		if (script->replies[i].kind == kind && chosen >> i & 1)
			consider(&best, &script->replies[i].pattern, &sieve->seen);
	return best;
}

static enum pattern_verdict match_answer(const struct sieve *sieve, const struct transfer *transfer)
{
	enum pattern_verdict best = match_replies(sieve, &transfer->script, REPLY_ANSWER,
						  sieve->answers);

	if (sieve->answers && !sieve->or_patterns)
		return best;
	for (size_t i = 0; i < sieve->patterns.count; i++)
		consider(&best, &sieve->patterns.any_of[i], &sieve->seen);
	if (sieve->patterns.count)
		return best;
	if (transfer->options.flags & TRANSFER_ANY)
		return PATTERN_YES;
	for (size_t i = 0; i < ARRAY_SIZE(chatter); i++)
		consider(&best, &chatter[i], &sieve->seen);
	if (best == PATTERN_UNDECIDED)
		return best;
	return best == PATTERN_YES ? PATTERN_NO : PATTERN_YES;
}

/*
 * Whether the SysEx has anything after its maker's ID. The first DX7s send just F0 43, many
 * times a second, in place of active sensing, and that must not be taken for a dump.
 */
static bool says_something(const struct bytes *seen)
{
	size_t data = seen->length - 1 - (seen->data[seen->length - 1] == MIDI_SYSEX_END);
	size_t id_length = maker_id_length(seen->data + 1, data);

	return id_length && data > id_length;
}

static enum incoming judge(const struct sieve *sieve, const struct transfer *transfer, bool whole)
{
	enum pattern_verdict refusal = match_replies(sieve, &transfer->script, REPLY_REFUSAL, ~0ULL);
	enum pattern_verdict done = match_replies(sieve, &transfer->script, REPLY_DONE, ~0ULL);
	enum pattern_verdict answer = match_answer(sieve, transfer);
	const struct bytes *seen = &sieve->seen;
	struct roland_head head;

	/* A confirmation wins over a refusal, since Kawai's pattern for errors matches both. */
	if (refusal == PATTERN_YES && done == PATTERN_NO)
		return sieve->question ? INCOMING_REFUSAL : INCOMING_OTHER;
	if (done == PATTERN_YES || (answer == PATTERN_NO && refusal == PATTERN_NO))
		return INCOMING_OTHER;
	if (answer != PATTERN_YES || refusal == PATTERN_UNDECIDED || done == PATTERN_UNDECIDED ||
	    roland_head_is_pending(seen->data, seen->length))
		return INCOMING_UNDECIDED;
	if (!says_something(seen) && !(transfer->options.flags & TRANSFER_ANY))
		return whole ? INCOMING_OTHER : INCOMING_UNDECIDED;
	if (roland_read_handshake(&head, seen->data, seen->length) &&
	    seen->length <= ROLAND_MESSAGE_MAX)
		return whole ? INCOMING_HANDSHAKE : INCOMING_UNDECIDED;
	return seen->length > 1 ? INCOMING_ANSWER : INCOMING_UNDECIDED;
}

enum incoming sieve_add(struct sieve *sieve, const struct transfer *transfer, uint8_t byte)
{
	struct bytes *seen = &sieve->seen;
	bool whole = byte == MIDI_SYSEX_END;

	if (byte == MIDI_SYSEX) {
		seen->length = 0;
		sieve->echo = true;
	}
	sieve->echo = sieve->echo && seen->length < sieve->question_length &&
		      sieve->question[seen->length] == byte;
	if (!bytes_add(seen, byte))
		return INCOMING_OTHER;
	if (sieve->echo)
		return whole ? INCOMING_NONE : INCOMING_UNDECIDED;
	return judge(sieve, transfer, whole);
}
