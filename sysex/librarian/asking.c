// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/librarian/asking.h"

#include <string.h>

#include "sysex/instrument/catalog.h"
#include "sysex/librarian/messages.h"
#include "sysex/librarian/replies.h"
#include "sysex/librarian/verdict.h"

/* So many requests with no whole answer are named one by one. */
#define GAPS_NAMED_MAX 8

/**
 * struct question - a message that is to be answered
 * @number: its place among the messages, from 1
 * @instrument: whose file has this request, or NULL
 * @step: if so, what it asks for
 */
struct question {
	size_t number;
	const struct instrument *instrument;
	struct request_step step;
};

static unsigned int read_field(const struct template *template, const uint8_t *message,
			       enum template_field field)
{
	unsigned int value = 0;

	for (size_t i = 0; i < template->length; i++)
		if (template->fields[i] == field)
			value = value << 7 | message[i];
	return value;
}

/* An instrument leaves out the gaps in its memory, so only a range with none has a known size. */
static bool area_has_range(const struct memory_area *area, unsigned int address, unsigned int size)
{
	const struct patch_kind *kind = area->kind;
	unsigned int offset = address - area->address, end = area->step * area->count;

	if (address < area->address || offset >= end || !size)
		return false;
	if (kind->size == area->step)
		return size <= end - offset;
	for (size_t i = 0; i < kind->part_count; i++)
		if (offset % area->step == kind->parts[i].at && size == kind->parts[i].length)
			return true;
	return false;
}

static bool is_request(struct request_step *step, const struct instrument_request *request,
		       const uint8_t *message, size_t length)
{
	const struct template *send = &request->sends[request->send_count - 1];

	if (!template_matches(send, message, length))
		return false;
	*step = (struct request_step){ request, template_read(send, message), -1, -1, request->bytes };
	if (!request->area)
		return true;
	step->values.address = read_field(send, message, FIELD_ADDRESS);
	step->bytes = read_field(send, message, FIELD_SIZE);
	return area_has_range(request->area, step->values.address, step->bytes);
}

/* Of the requests that match, that with most fixed bits. Returns false if it only prepares one. */
static bool recognise(struct question *question, const uint8_t *message, size_t length)
{
	const struct instrument *instrument;
	bool prepares = false;
	int best = -1;

	for (size_t i = 0; (instrument = catalog_at(i)); i++) {
		for (size_t n = 0; n < instrument->request_count; n++) {
			const struct instrument_request *request = &instrument->requests[n];
			struct request_step step;
			int rank;

			if (!request->send_count)
				continue;
			for (size_t send = 0; send + 1 < request->send_count; send++)
				prepares |= template_matches(&request->sends[send], message, length);
			rank = request->sends[request->send_count - 1].fixed_bits * 2 +
			       !instrument->second_choice;
			if (rank > best && is_request(&step, request, message, length)) {
				best = rank;
				question->instrument = instrument;
				question->step = step;
			}
		}
	}
	return question->instrument || !prepares;
}

/* An answer is awaited after each SysEx, or if there is none, after the last message. */
static void write_script(struct transfer_script *script, struct bytes *questions,
			 const struct bytes *requests, const struct transfer_options *options)
{
	bool chooses = options->from.length || options->flags & TRANSFER_ANY;
	size_t number = 0, step;

	for (size_t at = 0; (step = messages_step(requests, at)); at += step) {
		struct cue cue = { .at = at, .flags = CUE_QUESTION | CUE_MAY_BE_EMPTY | CUE_OR_MAKERS };
		struct question question = { ++number };
		const uint8_t *message = requests->data + at;
		bool last_chance = at + step == requests->length && !questions->length;

		if (!(message[0] == MIDI_SYSEX && recognise(&question, message, step)) && !last_chance)
			continue;
		if (chooses)
			question.instrument = NULL;
		if (question.instrument)
			cue.answers = replies_add_answers(script, question.instrument,
							  question.step.request,
							  question.step.values.device);
		if (!chooses)
			replies_add_verdicts_on(script, question.instrument, message, step);
		script_add_cue(script, &cue);
		bytes_append(questions, &question, sizeof(question));
	}
}

size_t asking_count_messages(const struct bytes *dump)
{
	size_t count = 0;

	for (size_t at = 0; at < dump->length; at++)
		count += dump->data[at] == MIDI_SYSEX_END;
	return count;
}

static int check_count(const struct runner *runner, const struct bytes *dump, struct error *err)
{
	if (dump->failed)
		return error_no_memory(err);
	if (asking_count_messages(dump) >= runner->options.count)
		return 0;
	return error_set(err, ERR_TIMEOUT, "the dump ended after %zu of %u messages",
			 asking_count_messages(dump), runner->options.count);
}

static void keep_answer(struct bytes *dump, struct answer *answer)
{
	messages_join(dump, &answer->messages);
	bytes_free(&answer->messages);
}

/* For a dump from the panel, and for one request of which nothing is known. */
static int take_one(struct runner *runner, const struct bytes *request, struct bytes *dump,
		    struct error *err)
{
	struct answer answer = { 0 };
	size_t length;
	int ret;

	ret = runner_run(runner, request->length ? TRANSFER_REQUEST : TRANSFER_RECEIVE, NULL, request,
			 &answer.messages, err);
	length = answer.messages.length;
	answer_judge(&answer, NULL, request->length);
	/* The transfer could not know that this dump has no F7 by design. */
	if (ret == ERR_TIMEOUT && answer.verdict == VERDICT_WHOLE && answer.messages.length > length)
		ret = 0;
	if (!request->length && !runner->options.count) {
		bool whole = answer.verdict == VERDICT_WHOLE;

		answer_judge_unasked(&answer);
		if (whole && answer.verdict != VERDICT_WHOLE)
			error_append(&answer.fault, "; if that is all that you sent, give --count");
	}
	keep_answer(dump, &answer);
	if (!ret && answer.verdict != VERDICT_WHOLE) {
		*err = answer.fault;
		return err->code;
	}
	return ret ?: check_count(runner, dump, err);
}

/* Those requests that got no whole answer. @fault is that of the first that got some. */
struct gaps {
	size_t count;
	struct bytes numbers;
	struct error fault;
};

static void add_gap(struct gaps *gaps, const struct question *question, const struct answer *answer,
		    size_t question_count)
{
	if (answer->verdict == VERDICT_NONE) {
		if (gaps->count++ < GAPS_NAMED_MAX)
			bytes_printf(&gaps->numbers, "%s%zu", gaps->count > 1 ? ", " : "",
				     question->number);
	} else if (!gaps->fault.code) {
		gaps->fault = answer->fault;
		if (question_count > 1)
			error_prefix(&gaps->fault, "request %zu", question->number);
	}
}

static const char *gaps_text(struct bytes *text, struct gaps *gaps)
{
	bytes_printf(text, "request%s %s", gaps->count > 1 ? "s" : "", bytes_text(&gaps->numbers));
	if (gaps->count > GAPS_NAMED_MAX)
		bytes_printf(text, " and %zu more", gaps->count - GAPS_NAMED_MAX);
	bytes_printf(text, " got no answer");
	return bytes_text(text);
}

static int report_gaps(struct runner *runner, struct gaps *gaps, struct gaps *empty, bool heard,
		       struct error *err)
{
	struct bytes text = { 0 };

	*err = gaps->fault;
	if (!err->code && !heard)
		error_format(err, ERR_TIMEOUT,
			     "no answer in %g s: check the cables, the device number and the instrument's SysEx settings",
			     runner->options.timeout_ms / 1000.0);
	else if (gaps->count && err->code)
		error_append(err, "; %s", gaps_text(&text, gaps));
	else if (gaps->count)
		error_format(err, ERR_TIMEOUT, "%s, which may mean an empty slot",
			     gaps_text(&text, gaps));
	else if (empty->count)
		runner_warn(runner, "%s, as is usual for an empty slot", gaps_text(&text, empty));
	bytes_free(&text);
	bytes_free(&gaps->numbers);
	bytes_free(&empty->numbers);
	return err->code;
}

static int take_many(struct runner *runner, struct transfer_script *script,
		     const struct bytes *requests, const struct question *questions, size_t count,
		     struct bytes *dump, struct error *err)
{
	struct gaps gaps = { 0 }, empty = { 0 };
	uint32_t wanted = runner->options.count;
	struct bytes received = { 0 };
	struct error judged;
	size_t at = 0;
	int ret;

	ret = runner_run(runner, TRANSFER_REQUEST, script, requests, &received, err);
	for (const struct question *question = questions; question < questions + count; question++) {
		bool may_be_empty = question->instrument && question->step.request->may_be_empty;
		struct answer answer;

		if (!answer_take(&answer, &received, &at) && !answer.messages.length &&
		    (ret || (wanted && asking_count_messages(dump) >= wanted)))
			break;
		answer_judge(&answer, NULL, true);
		/* With --count, the user has said how much is enough. */
		if (question->instrument && !wanted)
			answer_judge_step(&answer, question->instrument, &question->step, false);
		if (answer.verdict != VERDICT_WHOLE)
			add_gap(answer.verdict == VERDICT_NONE && may_be_empty ? &empty : &gaps,
				question, &answer, count);
		keep_answer(dump, &answer);
	}
	bytes_free(&received);
	if (report_gaps(runner, &gaps, &empty, dump->length, &judged) && !ret) {
		*err = judged;
		return err->code;
	}
	return ret ?: check_count(runner, dump, err);
}

int asking_run(struct runner *runner, const struct bytes *requests, struct bytes *dump,
	       struct error *err)
{
	struct transfer_script script = { 0 };
	struct bytes questions = { 0 };
	size_t count;
	int ret;

	write_script(&script, &questions, requests, &runner->options);
	count = questions.length / sizeof(struct question);
	if (questions.failed)
		ret = error_no_memory(err);
	else if (count > 1 || script.reply_count)
		ret = take_many(runner, &script, requests, (struct question *)questions.data, count,
				dump, err);
	else
		ret = take_one(runner, requests, dump, err);
	script_free(&script);
	bytes_free(&questions);
	return ret;
}
