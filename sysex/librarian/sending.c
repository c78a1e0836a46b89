// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/librarian/sending.h"

#include <string.h>

#include "sysex/instrument/catalog.h"
#include "sysex/librarian/messages.h"
#include "sysex/librarian/replies.h"

/* A shorter message of an unknown kind sets a parameter, and is not worth a longer wait. */
#define DUMP_LENGTH_MIN 32

/* The daemon does not know the files in a user's own folder. */
static bool users_file_has_pause(const uint8_t *sysex, size_t length)
{
	const struct instrument *instrument;

	for (size_t i = 0; (instrument = catalog_at(i)); i++)
		for (size_t n = 0; instrument->origin == ORIGIN_USER && n < instrument->pauses.count; n++)
			if (pattern_match(&instrument->pauses.rules[n].pattern, sysex, length) ==
			    PATTERN_YES)
				return true;
	return false;
}

static void cue_sysex(struct cue *cue, struct transfer_script *script, const struct sending *sending,
		      const uint8_t *sysex, size_t length)
{
	static const struct pause_table no_table;
	const struct message_form *form = sending->instrument ?
		instrument_match(sending->instrument, sysex, length).form : NULL;
	const struct instrument *instrument = form ? form->instrument : NULL;

	form = form ?: catalog_match(sysex, length).form;
	if (sending->instrument || users_file_has_pause(sysex, length)) {
		cue->flags |= CUE_PAUSE;
		cue->pause = sending->instrument ?
			     pause_by_instrument(&no_table, instrument, sysex, length) :
			     pause_for(&no_table, sysex, length);
	}
	if (form && form->confirmed)
		cue->flags |= CUE_CONFIRMED;
	if (replies_add_verdicts_on(script, instrument, sysex, length) &&
	    (length >= DUMP_LENGTH_MIN || (form && form->meaning == MEANS_STORE)))
		cue->flags |= CUE_REFUSABLE;
}

static uint32_t pause_before(const struct sending *sending, size_t index)
{
	uint32_t ms = index < sending->pauses.length / sizeof(ms) ?
		      ((const uint32_t *)sending->pauses.data)[index] : 0;

	return ms < TRANSFER_WAIT_MAX_MS ? ms : TRANSFER_WAIT_MAX_MS;
}

int sending_run(struct runner *runner, const struct sending *sending, struct error *err)
{
	const struct bytes *messages = &sending->messages;
	struct transfer_script script = { 0 };
	struct bytes received = { 0 };
	size_t index = 0, step;
	bool scripted;
	int ret;

	if (sending->pauses.failed)
		return error_no_memory(err);
	for (size_t at = 0; (step = messages_step(messages, at)); at += step) {
		struct cue cue = { .at = at, .least_gap_ms = pause_before(sending, ++index) };

		if (messages->data[at] == MIDI_SYSEX)
			cue_sysex(&cue, &script, sending, messages->data + at, step);
		if (sending->insist) {
			cue.flags |= CUE_INSIST;
			cue.timeout_ms = runner->options.timeout_ms;
		}
		if (cue.flags || cue.least_gap_ms)
			script_add_cue(&script, &cue);
	}
	scripted = script.reply_count || script.cues.length || script.cues.failed ||
		   transfer_has_handshake(messages->data, messages->length);
	ret = runner_run(runner, TRANSFER_SEND, scripted ? &script : NULL, messages, &received, err);
	bytes_free(&received);
	return ret;
}

void sending_free(struct sending *sending)
{
	bytes_free(&sending->messages);
	bytes_free(&sending->pauses);
}
