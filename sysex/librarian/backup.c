// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A backup is a few transfers. The first asks one question of each device number, until one
 * answers. The next asks for all that is still missing, and so does each further try. If the
 * instrument answers nothing, the last waits for a dump from its panel.
 */
#include "sysex/librarian/backup.h"

#include <stdlib.h>

#include "sysex/instrument/catalog.h"
#include "sysex/instrument/packing.h"
#include "sysex/instrument/patch_write.h"
#include "sysex/librarian/messages.h"
#include "sysex/librarian/replies.h"
#include "sysex/librarian/verdict.h"
#include "sysex/standard/roland.h"

/* Panels offer no higher device number. */
#define SEARCH_DEVICE_MAX	31
/* A slower answer is still taken, while a later number is being tried. */
#define SEARCH_WAIT_MS		150
#define SEARCH_FIRST_WAIT_MS	1000
/* Of the length of a message that has an address, for the progress bar. */
#define ADDRESSED_DATA_BYTES	256

/**
 * struct fetch - a backup under way
 * @runner: its way to the instrument
 * @chosen: the user's options, of which the waits may be 0
 * @backup: what is wanted
 * @instrument: that backup's
 * @device: the device number, or -1 while it is not known
 * @answers: the best so far, for each step
 * @heard: some answer has come
 */
struct fetch {
	struct runner *runner;
	struct transfer_options chosen;
	const struct backup *backup;
	const struct instrument *instrument;
	int device;
	struct answer *answers;
	bool heard;
};

static const struct message_form *first_answer(const struct fetch *fetch,
					       const struct request_step *step)
{
	return &fetch->instrument->forms[__builtin_ctz(step->request->answers)];
}

static size_t overhead_of(const struct message_form *form)
{
	return form_data_start(form) + form_trailer_length(form);
}

static size_t expected_bytes(const struct fetch *fetch, const struct request_step *step)
{
	const struct message_form *form = first_answer(fetch, step);

	if (!step->bytes)
		return step->request->messages * form->length;
	return step->bytes + ((step->bytes - 1) / ADDRESSED_DATA_BYTES + 1) * overhead_of(form);
}

static struct cue cue_for(const struct fetch *fetch, struct transfer_script *script,
			  const struct request_step *step)
{
	const struct instrument_request *request = step->request;
	struct cue cue = {
		.flags = CUE_QUESTION | (request->may_be_empty ? CUE_MAY_BE_EMPTY : 0),
		.answers = replies_add_answers(script, fetch->instrument, request, fetch->device),
		.overhead = overhead_of(first_answer(fetch, step)),
	};

	/* Where further messages come in any number, only silence tells the end. */
	if (!request->extras && !request->last) {
		cue.messages = request->messages;
		cue.data_bytes = step->bytes;
	}
	replies_add_verdicts(script, fetch->instrument, fetch->device);
	return cue;
}

/* Appends the messages of @step, and gives @cue to the last of them. */
static void add_question(const struct fetch *fetch, struct transfer_script *script,
			 struct bytes *out, const struct request_step *step, int device,
			 struct cue cue)
{
	struct roland_head head;
	size_t length;

	cue.at = out->length;
	request_write(step, device, out);
	if (!out->failed && out->data[out->length - 1] != MIDI_SYSEX_END && step->request->by_handshake)
		bytes_add(out, MIDI_SYSEX_END);
	if (out->failed)
		return;
	while ((length = messages_step(out, cue.at)) &&
	       cue.at + length < out->length)
		cue.at += length;
	/* The checksum does not cover the operation. */
	if (fetch->backup->handshake && roland_read_head(&head, out->data + cue.at, length) &&
	    roland_operation(&head) == ROLAND_RQ1)
		out->data[cue.at + head.operation_at] = ROLAND_RQD;
	script_add_cue(script, &cue);
}

static int run_transfer(struct fetch *fetch, struct transfer_script *script,
			const struct bytes *questions, struct bytes *received, struct error *err)
{
	struct transfer_options *options = &fetch->runner->options;
	bool asks = questions->length;

	options->timeout_ms = fetch->chosen.timeout_ms ?: asks ? BACKUP_TIMEOUT_MS : PANEL_TIMEOUT_MS;
	options->silence_ms = fetch->chosen.silence_ms ?: asks ? BACKUP_SILENCE_MS : PANEL_SILENCE_MS;
	return runner_run(fetch->runner, asks ? TRANSFER_REQUEST : TRANSFER_RECEIVE, script,
			  questions, received, err);
}

/* Judges @answer as that of the step at @index, and keeps it if it is the best so far. */
static void consider(struct fetch *fetch, size_t index, struct answer *answer)
{
	struct answer *best = &fetch->answers[index];

	answer_judge(answer, fetch->instrument, true);
	answer_judge_step(answer, fetch->instrument, &fetch->backup->plan.steps[index], true);
	fetch->heard |= answer->verdict != VERDICT_NONE;
	if (answer->verdict == VERDICT_WHOLE || best->verdict == VERDICT_NONE ||
	    answer->messages.length > best->messages.length) {
		bytes_free(&best->messages);
		*best = *answer;
	} else {
		bytes_free(&answer->messages);
	}
}

static int device_of(const struct fetch *fetch, const struct bytes *messages)
{
	size_t length = messages_step(messages, 0) ?: messages->length;

	return instrument_match(fetch->instrument, messages->data, length).values.device;
}

/* The number from the factory is tried first. */
static void write_search(const struct fetch *fetch, struct transfer_script *script,
			 struct bytes *questions)
{
	const struct instrument *instrument = fetch->instrument;
	const struct request_step *step = fetch->backup->plan.steps;
	unsigned int most = instrument_device_max(instrument);
	struct instrument_request search = { .sends = { instrument->search }, .send_count = 1 };
	struct request_step search_step = { &search };
	struct cue cue = { .flags = CUE_QUESTION, .messages = 1 };

	if (instrument->search.length) {
		cue.answers = replies_add_all(script, instrument);
		step = &search_step;
	} else {
		cue = cue_for(fetch, script, step);
		script->total_bytes = expected_bytes(fetch, step);
	}
	cue.flags |= CUE_SEARCH;
	most = most < SEARCH_DEVICE_MAX ? most : SEARCH_DEVICE_MAX;
	for (unsigned int i = 0; i <= most; i++) {
		cue.timeout_ms = !i ? SEARCH_FIRST_WAIT_MS : i < most ? SEARCH_WAIT_MS : 0;
		add_question(fetch, script, questions, step,
			     i ? (instrument->device + i) % (most + 1) : instrument->device, cue);
	}
}

static int search_device(struct fetch *fetch, struct error *err)
{
	struct bytes questions = { 0 }, received = { 0 };
	struct transfer_script script = { 0 };
	struct answer answer = { 0 };
	size_t at = 0;
	int ret;

	write_search(fetch, &script, &questions);
	ret = run_transfer(fetch, &script, &questions, &received, err);
	while (answer_take(&answer, &received, &at) && !answer.messages.length)
		;
	if (answer.messages.length)
		fetch->device = device_of(fetch, &answer.messages);
	if (fetch->device >= 0 && fetch->device != (int)fetch->instrument->device)
		runner_note(fetch->runner, "found it as device %d%s", fetch->device,
			    instrument_device_max(fetch->instrument) == 15 ?
			    " (its channel less 1)" : "");
	if (fetch->instrument->search.length)
		bytes_free(&answer.messages);
	else
		consider(fetch, 0, &answer);
	bytes_free(&questions);
	bytes_free(&received);
	return ret;
}

static bool is_settled(const struct fetch *fetch, size_t index)
{
	enum verdict verdict = fetch->answers[index].verdict;

	return verdict == VERDICT_WHOLE || verdict == VERDICT_REFUSED;
}

static bool is_to_be_asked(const struct fetch *fetch, size_t index)
{
	return !is_settled(fetch, index) && fetch->backup->plan.steps[index].request->send_count;
}

/* Sets *@worth_more if another try could bring more. */
static int ask_for_rest(struct fetch *fetch, bool again, bool *worth_more, struct error *err)
{
	const struct request_plan *plan = &fetch->backup->plan;
	struct bytes questions = { 0 }, received = { 0 };
	struct transfer_script script = { 0 };
	size_t at = 0, count = 0;
	bool came = false;
	int ret = 0;

	for (size_t i = 0; i < plan->count; i++) {
		if (!is_to_be_asked(fetch, i))
			continue;
		add_question(fetch, &script, &questions, &plan->steps[i], fetch->device,
			     cue_for(fetch, &script, &plan->steps[i]));
		script.total_bytes += expected_bytes(fetch, &plan->steps[i]);
		count++;
	}
	if (count && again)
		runner_note(fetch->runner, "asking again for %zu answer%s that did not come whole",
			    count, count == 1 ? "" : "s");
	if (count)
		ret = run_transfer(fetch, &script, &questions, &received, err);
	for (size_t i = 0; i < plan->count; i++) {
		struct answer answer;

		if (!is_to_be_asked(fetch, i))
			continue;
		answer_take(&answer, &received, &at);
		came |= answer.messages.length;
		consider(fetch, i, &answer);
	}
	*worth_more = came;
	bytes_free(&questions);
	bytes_free(&received);
	return ret;
}

static int ask(struct fetch *fetch, struct error *err)
{
	const struct instrument *instrument = fetch->instrument;
	bool worth_more = true;
	int tries = 0, ret = 0;

	if (fetch->device < 0 && !instrument_device_max(instrument))
		fetch->device = 0;
	if (fetch->device < 0)
		fetch->device = instrument->any_device;
	if (fetch->device < 0) {
		ret = search_device(fetch, err);
		/* An empty slot says nothing of the device number. */
		if (fetch->device < 0 && !fetch->backup->plan.steps->request->may_be_empty)
			return ret;
		tries = fetch->heard && fetch->backup->plan.count == 1;
	}
	if (fetch->device < 0)
		fetch->device = instrument->device;
	for (; !ret && worth_more && tries < BACKUP_TRIES; tries++)
		ret = ask_for_rest(fetch, tries, &worth_more, err);
	return ret;
}

static int wait_for_panel(struct fetch *fetch, size_t index, struct error *err)
{
	const struct request_step *step = &fetch->backup->plan.steps[index];
	int ret = 0;

	runner_note(fetch->runner, "waiting for the %s: %s", fetch->instrument->name,
		    step->request->panel ?: "start the dump on its panel");
	fetch->device = fetch->backup->device;
	for (int tries = 1; !ret && tries <= BACKUP_TRIES; tries++) {
		struct bytes nothing = { 0 }, received = { 0 };
		struct transfer_script script = { .total_bytes = expected_bytes(fetch, step) };
		struct cue cue = cue_for(fetch, &script, step);
		struct answer answer;
		size_t at = 0;

		script_add_cue(&script, &cue);
		ret = run_transfer(fetch, &script, &nothing, &received, err);
		answer_take(&answer, &received, &at);
		bytes_free(&received);
		consider(fetch, index, &answer);
		if (answer.verdict == VERDICT_NONE || is_settled(fetch, index))
			break;
		if (!ret && tries < BACKUP_TRIES)
			runner_warn(fetch->runner, "%s; start the dump again", answer.fault.text);
	}
	return ret;
}

/* Some answers name no slot, and a CZ's cannot be sent back at all. Those are written anew. */
static void add_answer(struct bytes *dump, const struct fetch *fetch, size_t index)
{
	const struct request_step *step = &fetch->backup->plan.steps[index];
	const struct answer *answer = &fetch->answers[index];
	const struct bytes *messages = &answer->messages;
	struct patch_list list = { 0 };
	bool written = false;
	struct error ignored;

	if (answer->verdict == VERDICT_WHOLE && (step->slot >= 0 || first_answer(fetch, step)->only_sent) &&
	    !patches_read(&list, messages->data, messages->length, fetch->instrument, &ignored) &&
	    list.count == 1 && list.patches->slot == SLOT_NONE)
		written = !patch_write(dump, list.patches, (struct patch_target){
			step->bank, step->slot, list.patches->device }, &ignored);
	patches_free(&list);
	if (!written)
		messages_join(dump, messages);
}

static void name_step(struct error *err, const struct request_step *step)
{
	const struct patch_kind *kind = step->request->kind;

	if (step->slot >= 0)
		error_prefix(err, "%s %d", kind->id, step->slot + 1);
	if (step->bank >= 0 && kind && kind_bank_count(kind) > 1)
		error_prefix(err, "bank %d", step->bank + 1);
}

static int check_whole(const struct fetch *fetch, bool waited, struct error *err)
{
	const struct request_plan *plan = &fetch->backup->plan;
	size_t missing = 0;

	if (!fetch->heard && waited)
		return error_set(err, ERR_TIMEOUT,
				 "no dump of the %s came: check the cable from its MIDI OUT, and its SysEx settings",
				 fetch->instrument->name);
	if (!fetch->heard)
		return error_set(err, ERR_TIMEOUT,
				 "the %s does not answer%s: check both cables and its SysEx settings%s",
				 fetch->instrument->name,
				 fetch->backup->device < 0 ? "" : " as that device",
				 plan->steps->request->may_be_empty ? "; or the slot is empty" : "");
	for (size_t i = 0; i < plan->count; i++) {
		const struct answer *answer = &fetch->answers[i];

		if (answer->verdict == VERDICT_WHOLE ||
		    (answer->verdict == VERDICT_NONE && plan->steps[i].request->may_be_empty))
			continue;
		if (!missing++) {
			*err = answer->fault;
			name_step(err, &plan->steps[i]);
		}
	}
	if (missing > 1)
		error_append(err, "; %zu of %zu answers are not whole", missing, plan->count);
	return missing ? error_result(err) : 0;
}

static void tell_notes(struct runner *runner, const struct request_plan *plan)
{
	for (size_t i = 0; i < plan->count; i++) {
		const struct instrument_request *request = plan->steps[i].request;

		if (request->note && (!i || request != plan->steps[i - 1].request))
			runner_note(runner, "%s", request->note);
	}
}

static int fetch_all(struct fetch *fetch, struct error *err)
{
	const struct backup *backup = fetch->backup;
	bool waited = false, silent;
	int ret = 0;

	if (!backup->panel && backup->plan.steps->request->send_count)
		ret = ask(fetch, err);
	silent = !fetch->heard;
	for (size_t i = 0; !ret && i < backup->plan.count && (!waited || fetch->heard); i++) {
		const struct instrument_request *request = backup->plan.steps[i].request;

		if (backup->panel || !request->send_count || (silent && request->panel)) {
			ret = wait_for_panel(fetch, i, err);
			waited = true;
		}
	}
	return ret ?: check_whole(fetch, waited, err);
}

int backup_run(struct runner *runner, const struct backup *backup, struct bytes *dump,
	       struct error *err)
{
	struct fetch fetch = { runner, runner->options, backup, backup->instrument, backup->device };
	int ret;

	if (backup->handshake && backup->instrument->handshake != INSTRUMENT_ROLAND)
		return error_set(err, ERR_UNSUPPORTED,
				 "the %s cannot be asked with a handshake: leave out --handshake",
				 backup->instrument->name);
	if (backup->panel && backup->plan.count > 1)
		return error_set(err, ERR_UNSUPPORTED,
				 "it is not known what the %s sends from its panel: use dinmidi receive",
				 backup->instrument->name);
	fetch.answers = calloc(backup->plan.count, sizeof(*fetch.answers));
	if (!fetch.answers)
		return error_no_memory(err);
	for (size_t i = 0; i < backup->plan.count; i++)
		answer_judge(&fetch.answers[i], backup->instrument, true);

	if (!backup->quiet)
		tell_notes(runner, &backup->plan);
	ret = fetch_all(&fetch, err);
	for (size_t i = 0; i < backup->plan.count; i++) {
		add_answer(dump, &fetch, i);
		bytes_free(&fetch.answers[i].messages);
	}
	free(fetch.answers);
	runner->options = fetch.chosen;
	return !ret && dump->failed ? error_no_memory(err) : ret;
}
