// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An instrument's file is taken, or refused with its line. One that is taken can be used for
 * all that the commands do: the bytes after the input's first 00 serve as its messages' data.
 *
 * runs: 5000
 */
#include "sysex/file/dump.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/instrument_file.h"
#include "sysex/instrument/requests.h"
#include "tests/fuzz/lib/fuzz.h"
#include "tests/fuzz/lib/patches.h"

#define LENGTH_MAX 5000

static void check_requests(const struct instrument *instrument)
{
	for (size_t i = 0; i < instrument->request_count; i++) {
		const struct instrument_request *request = &instrument->requests[i];
		struct request_wish wish = { request->scope, request->kind };
		struct request_plan plan;
		struct bytes out = {};
		struct error err;

		if (request_plan(&plan, instrument, &wish, &err))
			continue;
		request_write(plan.steps, instrument_device_max(instrument), &out);
		CHECK(plan.steps->request->by_handshake || is_valid_midi(out.data, out.length));
		bytes_free(&out);
		free(plan.steps);
	}
}

static void check_form(const struct message_form *form, struct script *script)
{
	size_t length = form->length ?: 32u + script_byte(script);
	struct bytes message = {};
	struct dump dump;

	if (length > LENGTH_MAX)
		return;
	template_write(&form->head, &(struct template_values){}, &message);
	while (message.length + 1 < length)
		bytes_add(&message, script_byte(script) & 0x7f);
	bytes_add(&message, 0xf7);
	CHECK(dump_read(&dump, message.data, message.length, 0) == DUMP_OK);
	check_patches(&dump.bytes, form->instrument);
	dump_free(&dump);
	bytes_free(&message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	struct script script = { data + strlen(text), size - strlen(text) };
	struct instrument *instrument;
	struct error err;

	if (instrument_parse(&instrument, "fuzzed", NULL, text, &err)) {
		CHECK(err.code == ERR_BAD_FILE && !strncmp(err.text, "line ", 5));
	} else {
		instrument->origin = ORIGIN_USER;
		catalog_replace(&instrument, 1);
		check_requests(instrument);
		for (size_t i = 0; i < instrument->form_count; i++)
			check_form(&instrument->forms[i], &script);
		catalog_replace(NULL, 0);
	}
	free(text);
	return 0;
}
