// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/librarian/verdict.h"

#include <string.h>

#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/packing.h"
#include "sysex/instrument/patches.h"
#include "sysex/librarian/messages.h"
#include "sysex/standard/roland.h"
#include "sysex/transfer/answer.h"
#include "sysex/transfer/transfer_state.h"

#define CHECK_THE_CABLE ": check the cable, and try again"

#define condemn(answer, how, ...)							\
	do {										\
		(answer)->verdict = (how);						\
		error_format(&(answer)->fault, code_of(how), __VA_ARGS__);		\
	} while (0)

static enum error_code code_of(enum verdict verdict)
{
	return verdict == VERDICT_NONE || verdict == VERDICT_CUT ? ERR_TIMEOUT : ERR_TRANSFER;
}

bool answer_take(struct answer *answer, const struct bytes *received, size_t *at)
{
	*answer = (struct answer){ 0 };
	while (*at < received->length) {
		uint8_t byte = received->data[(*at)++];

		/* A loss is told after the bytes around it, which may have ended the answer. */
		if (byte == TRANSFER_MARK_END) {
			answer->lost |= *at < received->length &&
					received->data[*at] == TRANSFER_MARK_LOST;
			return true;
		}
		if (byte == TRANSFER_MARK_LOST)
			answer->lost = true;
		else
			bytes_add(&answer->messages, byte);
	}
	return false;
}

static struct form_match match_of(const struct instrument *instrument, const uint8_t *sysex,
				  size_t length)
{
	return instrument ? instrument_match(instrument, sysex, length) : catalog_match(sysex, length);
}

/* Why @sysex says no, or NULL if it does not. */
static const char *refusal_in(const struct instrument *instrument, const uint8_t *sysex,
			      size_t length)
{
	const struct message_form *form = match_of(instrument, sysex, length).form;
	struct makers_refusal refusal;
	struct roland_head head;

	if (form && form->meaning == MEANS_ERROR)
		return form->text ?: "it reports an error";
	if (roland_read_handshake(&head, sysex, length) && roland_operation(&head) == ROLAND_RJC)
		return "it rejected the transfer";
	for (size_t i = 0; makers_refusal(&refusal, sysex, length, i); i++)
		if (pattern_match(&refusal.pattern, sysex, length) == PATTERN_YES)
			return refusal.text;
	return NULL;
}

/* Takes the refusals out of the answer, and returns the cause of the first. */
static const char *take_refusals(struct bytes *messages, const struct instrument *instrument)
{
	const char *first = NULL;
	size_t at = 0, kept = 0, step;

	for (; (step = messages_step(messages, at)); at += step) {
		const char *text = refusal_in(instrument, messages->data + at, step);

		first = first ?: text;
		memmove(messages->data + kept, messages->data + at, step);
		kept += text ? 0 : step;
	}
	memmove(messages->data + kept, messages->data + at, messages->length - at);
	messages->length -= at - kept;
	return first;
}

/* A message that is too long may be of a later model, unless the user has named the model. */
static bool has_wrong_length(const struct form_match *match, size_t length, bool model_is_sure)
{
	return match->form && !match->fits && (model_is_sure || length < match->form->length);
}

static void judge_messages(struct answer *answer, const struct instrument *instrument)
{
	struct bytes *messages = &answer->messages;
	size_t at, step, number = 0, wrong = 0;

	for (at = 0; (step = messages_step(messages, at)); at += step) {
		const uint8_t *sysex = messages->data + at;
		struct form_match match = match_of(instrument, sysex, step);

		number++;
		if (checksum_judge(sysex, step) == CHECKSUM_WRONG) {
			if (!wrong++)
				condemn(answer, VERDICT_DAMAGED,
					"message %zu (offset %zu) has a wrong checksum", number, at);
		} else if (has_wrong_length(&match, step, instrument) && !wrong++) {
			condemn(answer, VERDICT_DAMAGED,
				"message %zu (offset %zu) has %zu bytes where the %s sends %u", number,
				at, step, match.form->instrument->name, match.form->length);
		}
	}
	if (wrong > 1)
		error_append(&answer->fault, ", and %zu more are damaged", wrong - 1);
	if (wrong)
		error_append(&answer->fault, CHECK_THE_CABLE);

	if (at < messages->length && catalog_unended(messages->data + at, messages->length - at))
		bytes_add(messages, MIDI_SYSEX_END);
	else if (at < messages->length)
		condemn(answer, VERDICT_CUT, "message %zu has no F7, so the dump is cut short",
			number + 1);
}

void answer_judge(struct answer *answer, const struct instrument *instrument, bool asked)
{
	struct bytes *messages = &answer->messages, plain = { 0 };
	const char *refusal, *shortfall;

	if (!messages->length) {
		condemn(answer, VERDICT_NONE, "no answer came");
		return;
	}
	refusal = take_refusals(messages, instrument);
	if (refusal && (asked || !messages->length)) {
		condemn(answer, VERDICT_REFUSED, "the instrument refused: %s", refusal);
		return;
	}

	answer->verdict = VERDICT_WHOLE;
	judge_messages(answer, instrument);
	shortfall = roland_shortfall(messages->data, messages->length);
	if (answer->lost)
		condemn(answer, VERDICT_DAMAGED,
			"bytes were lost or damaged on MIDI IN" CHECK_THE_CABLE);
	else if (shortfall && answer->verdict == VERDICT_WHOLE)
		condemn(answer, VERDICT_CUT, "%s", shortfall);
	roland_unwrap(&plain, messages->data, messages->length);
	messages_replace(&answer->messages, &plain);
	if (!messages->length && answer->verdict == VERDICT_WHOLE)
		condemn(answer, VERDICT_NONE, "the instrument's handshake brought no data");
}

/**
 * struct tally - how much of a step's answer has come
 * @kept: the messages that belong to it
 * @messages: how many of those count
 * @bytes: their data; where they have addresses, only as far as those follow on
 * @next_address: where that run ends
 * @has_last: the message that ends the dump is among them
 */
struct tally {
	struct bytes kept;
	unsigned int messages;
	size_t bytes;
	unsigned int next_address;
	bool has_last;
};

static bool asks_by(const struct instrument_request *request, enum template_field field)
{
	for (size_t i = 0; i < request->send_count; i++)
		if (template_has(&request->sends[i], field))
			return true;
	return false;
}

/* An answer that comes late, in the time of the next question, names another place. */
static bool names_other_place(const struct request_step *step, const struct form_match *match)
{
	const struct template *head = &match->form->head;

	return (template_has(head, FIELD_BANK) && asks_by(step->request, FIELD_BANK) &&
		match->values.bank != step->values.bank) ||
	       (template_has(head, FIELD_SLOT) && asks_by(step->request, FIELD_SLOT) &&
		match->values.slot != step->values.slot);
}

/* A turn of a knob sends the same kind of message as a dump, but at an address of its own. */
static bool count_addressed(struct tally *tally, const struct request_step *step,
			    unsigned int address, size_t bytes)
{
	if (!tally->bytes || address != tally->next_address) {
		if (bytes <= tally->bytes || (step->request->area && address != step->values.address))
			return false;
		*tally = (struct tally){ tally->kept };
		tally->kept.length = 0;
	}
	tally->next_address = address + bytes;
	return true;
}

/* Returns whether the message belongs to the answer. */
static bool count_message(struct tally *tally, const struct instrument *instrument,
			  const struct request_step *step, const uint8_t *sysex, size_t length)
{
	const struct instrument_request *request = step->request;
	struct form_match match = instrument_match(instrument, sysex, length);
	const struct message_form *form = match.form;
	size_t frame = form ? form_data_start(form) + form_trailer_length(form) : 0;

	if (!form || length < frame)
		return false;
	tally->has_last |= form == request->last;
	if (!(request->answers & form_bit(form)))
		return form == request->last || request->extras & form_bit(form);
	if (names_other_place(step, &match))
		return false;
	if (form->address_bytes && step->bytes &&
	    !count_addressed(tally, step, address_read(sysex + form->head.length,
						       form->address_bytes), length - frame))
		return false;
	tally->messages++;
	tally->bytes += length - frame;
	return true;
}

void answer_judge_step(struct answer *answer, const struct instrument *instrument,
		       const struct request_step *step, bool tidy)
{
	const struct instrument_request *request = step->request;
	const struct bytes *messages = &answer->messages;
	struct tally tally = { 0 };
	size_t length;

	if (answer->verdict != VERDICT_WHOLE)
		return;
	for (size_t at = 0; (length = messages_step(messages, at)); at += length)
		if (count_message(&tally, instrument, step, messages->data + at, length))
			bytes_append(&tally.kept, messages->data + at, length);

	if (!tally.messages)
		condemn(answer, VERDICT_CUT, "what came is not what was asked for");
	else if (tally.bytes < step->bytes)
		condemn(answer, VERDICT_CUT, "the %s stopped after %zu of %u bytes of data",
			instrument->name, tally.bytes, step->bytes);
	else if (tally.messages < request->messages)
		condemn(answer, VERDICT_CUT, "the %s stopped after %u of %u messages",
			instrument->name, tally.messages, request->messages);
	else if (request->last && !tally.has_last)
		condemn(answer, VERDICT_CUT, "the %s stopped before its last message, '%s'",
			instrument->name, request->last->id);

	if (tidy && answer->verdict == VERDICT_WHOLE)
		messages_replace(&answer->messages, &tally.kept);
	else
		bytes_free(&tally.kept);
}

/* Whether the dump starts with the first two slots of a bank, and in more than one message. */
static bool begins_as_bank(const struct patch_list *list)
{
	const struct patch *first = list->patches;

	return list->count > 1 && !first[0].slot && first[1].slot == 1 &&
	       first[0].kind == first[1].kind && first[list->count - 1].message > first->message;
}

void answer_judge_unasked(struct answer *answer)
{
	const struct instrument_request *request;
	const struct instrument *instrument;
	struct patch_list list;
	struct error ignored;

	if (answer->verdict != VERDICT_WHOLE)
		return;
	if (!patches_read(&list, answer->messages.data, answer->messages.length, NULL, &ignored) &&
	    begins_as_bank(&list)) {
		instrument = list.patches->instrument;
		request = instrument_request(instrument, SCOPE_EVERYTHING, list.patches->kind) ?:
			  instrument_request(instrument, SCOPE_BANK, list.patches->kind);
		if (request && (request->messages > 1 || request->bytes)) {
			/* From its panel, an instrument may send the patches and no more. */
			struct instrument_request patches = *request;
			struct request_step step = { &patches, .bytes = request->bytes };

			patches.send_count = 0;
			patches.last = NULL;
			answer_judge_step(answer, instrument, &step, false);
		}
	}
	patches_free(&list);
}
