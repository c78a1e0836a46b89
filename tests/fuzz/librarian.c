// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Plays an instrument against backup, restore, request and receive, and damages their scripts
 * as a client of the daemon could. Whatever it says, each transfer ends and sends only valid
 * MIDI, and a dump that is called whole is whole messages with no wrong checksum.
 *
 * runs: 1500
 */
#include "sysex/file/dump.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/checksum.h"
#include "sysex/instrument/checksum_rule.h"
#include "sysex/librarian/asking.h"
#include "sysex/librarian/backup.h"
#include "sysex/librarian/restore.h"
#include "sysex/transfer/transfer.h"
#include "tests/fuzz/lib/fuzz.h"

#define STEPS_MAX 100000

static struct script moves;
static const struct instrument *instrument;

static uint8_t take(void)
{
	return script_byte(&moves);
}

/* Appends one of the instrument's messages, with a sound checksum. */
static void add_message(struct bytes *out)
{
	const struct message_form *form = &instrument->forms[take() % instrument->form_count];
	struct template_values values = { instrument->device, take() % 4, take() % 4 };
	size_t start = out->length, length = form->length ?: form->head.length + 1u + take() % 16;

	template_write(&form->head, &values, out);
	/* A form that says only whose message it is goes on with a command, such as a handshake's. */
	while (out->length - start + 1 < length)
		bytes_add(out, form->length ? 0 : take() & 0x7f);
	if (!form->length && !form->checksum && take() & 1)
		bytes_add(out, 0x40 | take() % 16);
	bytes_add(out, MIDI_SYSEX_END);
	checksum_rule_fill(form, out->data + start, out->length - start);
}

static void speak(struct transfer *transfer, uint8_t choice, uint64_t now_us)
{
	struct bytes said = { 0 };
	uint8_t bytes[16];

	if (choice == 0)
		bytes_append(&said, bytes, script_bytes(&moves, bytes, sizeof(bytes)));
	else
		add_message(&said);
	if (choice == 1)
		said.data[take() % said.length] ^= take();
	transfer_input(transfer, said.data, said.length, now_us);
	bytes_free(&said);
}

static void play(struct transfer *transfer, struct bytes *sent)
{
	uint64_t now_us = 0;

	transfer_start(transfer, now_us);
	for (int steps = 0; !transfer_over(transfer); steps++) {
		uint8_t choice = take() % 8;

		CHECK(steps < STEPS_MAX);
		if (choice >= 4) {
			speak(transfer, choice - 4, now_us);
		} else if (choice == 3 && take() == 1) {
			transfer_input_lost(transfer);
		} else if (transfer->out_length) {
			bytes_append(sent, transfer->out, transfer->out_length);
			transfer_sent(transfer, now_us);
		} else {
			CHECK(transfer->deadline_us != TRANSFER_NEVER);
			if (now_us < transfer->deadline_us)
				now_us = transfer->deadline_us;
			transfer_expire(transfer, now_us);
		}
	}
}

static int run(struct runner *runner, const struct transfer_options *options, const struct bytes *data,
	       struct bytes *received, struct error *err)
{
	static const struct pause_table pauses;
	struct transfer_options given = *options;
	struct bytes script = { 0 }, sent = { 0 };
	struct transfer *transfer;

	bytes_append(&script, options->script, options->script_length);
	if (script.length && take() == 0xff) {
		size_t at = take() << 8;

		script.data[(at | take()) % script.length] = take();
	}
	given.script = script.data;
	transfer = transfer_new(&given, &pauses, data->data, data->length);
	play(transfer, &sent);
	CHECK(is_valid_midi(sent.data, sent.length));
	CHECK(is_printable(transfer->text));
	bytes_append(received, transfer->received.data, transfer->received.length);
	error_format(err, transfer->result, "%s", transfer->text);
	transfer_free(transfer);
	bytes_free(&script);
	bytes_free(&sent);
	return err->code;
}

static void tell(struct runner *runner, bool warning, const char *text)
{
	CHECK(text[0]);
}

static void check_whole(const struct bytes *dump)
{
	size_t step;

	CHECK(dump->length && is_valid_midi(dump->data, dump->length));
	for (size_t at = 0; at < dump->length; at += step) {
		step = dump_message_length(dump->data + at, dump->length - at);
		CHECK(checksum_judge(dump->data + at, step) != CHECKSUM_WRONG);
	}
}

static int fetch(struct runner *runner, uint8_t how, struct bytes *dump, struct error *err)
{
	struct request_wish wish = { SCOPE_BANK + take() % 3 };
	struct backup backup = { instrument, .device = how & 4 ? -1 : (int)instrument->device };
	struct bytes requests = { 0 };
	int ret = request_plan(&backup.plan, instrument, &wish, err);

	for (size_t i = 0; !ret && how & 4 && i < backup.plan.count && i < 3; i++) {
		request_write(&backup.plan.steps[i], instrument->device, &requests);
		if (backup.plan.steps[i].request->by_handshake)
			bytes_add(&requests, MIDI_SYSEX_END);
	}
	if (!ret)
		ret = how & 1 ? backup_run(runner, &backup, dump, err) :
				asking_run(runner, &requests, dump, err);
	free(backup.plan.steps);
	bytes_free(&requests);
	return ret;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct runner runner = { { .timeout_ms = 3000, .silence_ms = 1000 }, run, tell };
	struct restore restore = { .device = -1 };
	struct bytes dump = { 0 };
	struct error err;
	uint8_t how;
	int ret;

	moves = (struct script){ data, size };
	instrument = catalog_at(take() % 64) ?: catalog_find("d50");
	how = take();
	if (how & 2) {
		restore = (struct restore){ { .instrument = instrument }, -1, how & 4, how & 8 };
		for (int count = 1 + take() % 3; count; count--)
			add_message(&restore.sending.messages);
		ret = restore_run(&runner, &restore, &err);
	} else {
		ret = fetch(&runner, how, &dump, &err);
		if (!ret)
			check_whole(&dump);
	}
	CHECK(!ret || (ret == (int)err.code && err.text[0]));
	sending_free(&restore.sending);
	bytes_free(&dump);
	return 0;
}
