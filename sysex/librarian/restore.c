// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/librarian/restore.h"

#include "core/midi/midi.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/patch_write.h"
#include "sysex/librarian/messages.h"
#include "sysex/librarian/verify.h"
#include "sysex/standard/roland.h"

/* A CZ's reply names no slot, so it becomes a message for the edit buffer. */
static int add_takeable(struct bytes *out, const struct instrument *instrument, const uint8_t *sysex,
			size_t length, struct error *err)
{
	const struct message_form *form = instrument_match(instrument, sysex, length).form;
	struct patch_list list;
	int ret;

	if (!form || !form->only_sent) {
		bytes_append(out, sysex, length);
		return 0;
	}
	ret = patches_read(&list, sysex, length, instrument, err);
	if (!ret && list.count != 1)
		ret = error_set(err, ERR_BAD_FILE, "it has a message that the %s sends but does not take",
				instrument->name);
	if (!ret)
		ret = patch_write(out, list.patches,
				  (struct patch_target){ -1, SLOT_NONE, list.patches->device }, err);
	patches_free(&list);
	return ret;
}

static int make_takeable(struct sending *sending, struct error *err)
{
	struct bytes plain = { 0 }, takeable = { 0 };
	size_t step;
	int ret = 0;

	roland_unwrap(&plain, sending->messages.data, sending->messages.length);
	/* The file's pauses are counted by the message. */
	if (plain.length != sending->messages.length)
		sending->pauses.length = 0;
	for (size_t at = 0; !ret && (step = messages_step(&plain, at)); at += step)
		ret = add_takeable(&takeable, sending->instrument, plain.data + at, step, err);
	takeable.failed |= plain.failed;
	bytes_free(&plain);
	messages_replace(&sending->messages, &takeable);
	return ret;
}

static int set_device(struct sending *sending, unsigned int device, struct error *err)
{
	const struct instrument *instrument = sending->instrument;
	struct bytes *messages = &sending->messages;
	size_t number = 1, step;

	for (size_t at = 0; (step = messages_step(messages, at)); at += step, number++) {
		uint8_t *message = messages->data + at;

		/* A program change chooses the slot of the dump after it, on the same channel. */
		if (midi_is_channel_status(message[0]) && device < 16)
			message[0] = (message[0] & 0xf0) | device;
		else if (message[0] == MIDI_SYSEX && !message_set_device(instrument, message, step, device))
			return error_set(err, ERR_UNSUPPORTED,
					 "message %zu is none of the %s's, so its device number cannot be changed",
					 number, instrument->name);
	}
	return 0;
}

static int wrap_in_handshake(struct sending *sending, struct error *err)
{
	const struct instrument *instrument = sending->instrument;
	const struct message_form *memory = instrument_memory_form(instrument);
	const struct bytes *messages = &sending->messages;
	size_t address_length = memory ? memory->address_bytes : 0, number = 1, step;
	struct bytes wrapped = { 0 };

	/* A CZ gets its handshake in any case. */
	if (instrument->handshake == INSTRUMENT_CASIO)
		return 0;
	if (instrument->handshake == INSTRUMENT_NO_HANDSHAKE)
		return error_set(err, ERR_UNSUPPORTED, "the %s has no handshake: leave out --handshake",
				 instrument->name);
	for (size_t at = 0; (step = messages_step(messages, at)); at += step, number++)
		if (!roland_can_wrap(messages->data + at, step, address_length))
			return error_set(err, ERR_UNSUPPORTED,
					 "message %zu cannot go by the handshake: leave out --handshake",
					 number);
	roland_wrap(&wrapped, messages->data, messages->length, address_length);
	messages_replace(&sending->messages, &wrapped);
	sending->pauses.length = 0;
	return 0;
}

int restore_run(struct runner *runner, struct restore *restore, struct error *err)
{
	struct sending *sending = &restore->sending;
	struct transfer_options chosen = runner->options;
	struct verification verification = { 0 };
	int ret = make_takeable(sending, err);

	if (!ret && restore->device >= 0)
		ret = set_device(sending, restore->device, err);
	if (!ret && restore->verify)
		ret = verification_prepare(&verification, sending->instrument, &sending->messages, err);
	if (!ret && restore->handshake)
		ret = wrap_in_handshake(sending, err);
	if (!ret && restore->handshake && sending->instrument->handshake != INSTRUMENT_CASIO)
		runner_note(runner, "if the %s does not answer, start its bulk load on the panel",
			    sending->instrument->name);

	sending->insist = restore->handshake;
	runner->options.timeout_ms = chosen.timeout_ms ?: RESTORE_HANDSHAKE_MS;
	if (!ret)
		ret = sending_run(runner, sending, err);
	runner->options = chosen;
	if (!ret && restore->verify)
		ret = verification_run(runner, &verification, restore->handshake, err);
	verification_free(&verification);
	return ret;
}
