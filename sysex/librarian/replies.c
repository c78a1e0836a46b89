// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/librarian/replies.h"

#include <string.h>

#include "sysex/instrument/catalog.h"
#include "sysex/standard/roland.h"
#include "sysex/transfer/answer.h"

/* All the operations of Roland's handshake have the same high digit. */
#define HANDSHAKE_OPERATION_MASK 0x70

static struct pattern pattern_of(const struct message_form *form, int device)
{
	const struct template *head = &form->head;
	struct pattern pattern = { 0 };

	for (size_t at = 1; at < head->length && pattern.length < PATTERN_MAX; at++) {
		uint8_t device_mask = head->fields[at] == FIELD_CHANNEL ? 0x0f :
				      head->fields[at] == FIELD_DEVICE ? 0x7f : 0;

		if (device < 0 || device == form->instrument->any_device)
			device_mask = 0;
		pattern.bytes[pattern.length] = head->bytes[at] | (device & device_mask);
		pattern.mask[pattern.length++] = head->mask[at] | device_mask;
	}
	return pattern;
}

static uint64_t add_forms(struct transfer_script *script, const struct instrument *instrument,
			  uint32_t forms, int device)
{
	uint64_t answers = 0;

	for (size_t i = 0; i < instrument->form_count; i++) {
		const struct message_form *form = &instrument->forms[i];
		struct pattern pattern = pattern_of(form, device);
		struct roland_head head;

		if (!(forms & form_bit(form)))
			continue;
		if (roland_read_handshake(&head, form->head.bytes, form->head.length))
			pattern.mask[head.operation_at - 1] = HANDSHAKE_OPERATION_MASK;
		answers |= script_add_reply(script, REPLY_ANSWER, &pattern, NULL);
	}
	return answers;
}

uint64_t replies_add_answers(struct transfer_script *script, const struct instrument *instrument,
			     const struct instrument_request *request, int device)
{
	uint32_t forms = request->answers | request->extras;
	struct roland_head head;

	if (request->last)
		forms |= form_bit(request->last);
	/* Whatever has an address may also come by the handshake. */
	for (size_t i = 0; i < instrument->form_count && request->area; i++) {
		const struct message_form *form = &instrument->forms[i];

		if (roland_read_handshake(&head, form->head.bytes, form->head.length))
			forms |= form_bit(form);
	}
	return add_forms(script, instrument, forms, device);
}

uint64_t replies_add_all(struct transfer_script *script, const struct instrument *instrument)
{
	return add_forms(script, instrument, UINT32_MAX, -1);
}

bool replies_add_verdicts(struct transfer_script *script, const struct instrument *instrument,
			  int device)
{
	bool refuses = false;

	for (size_t i = 0; i < instrument->form_count; i++) {
		const struct message_form *form = &instrument->forms[i];
		struct pattern pattern;

		if (form->meaning != MEANS_DONE && form->meaning != MEANS_ERROR)
			continue;
		pattern = pattern_of(form, device);
		refuses |= form->meaning == MEANS_ERROR;
		script_add_reply(script, form->meaning == MEANS_DONE ? REPLY_DONE : REPLY_REFUSAL,
				 &pattern, form->text ?: "it reports an error");
	}
	return refuses;
}

bool replies_add_verdicts_on(struct transfer_script *script, const struct instrument *instrument,
			     const uint8_t *message, size_t length)
{
	struct form_match match = instrument ? instrument_match(instrument, message, length) :
					       catalog_match(message, length);
	struct makers_refusal refusal;
	size_t count = 0;

	if (match.form && replies_add_verdicts(script, match.form->instrument, match.values.device))
		return true;
	for (; makers_refusal(&refusal, message, length, count); count++)
		script_add_reply(script, REPLY_REFUSAL, &refusal.pattern, refusal.text);
	return count;
}
