// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Typed words give valid MIDI or a reason, and both the description and the hex
 * of that message give the same bytes.
 *
 * runs: 5000
 */
#include "sysex/file/dump.h"
#include "sysex/file/hex.h"
#include "sysex/message/describe.h"
#include "sysex/message/message.h"
#include "tests/fuzz/lib/fuzz.h"

static void check_round_trip(const struct bytes *message)
{
	struct description description = { .full = true };
	char error[MESSAGE_ERROR_MAX];
	struct bytes again = {};

	describe_message(&description, message->data, message->length);
	if (strcmp(description.type, "sysex") && description.checksum != CHECKSUM_WRONG) {
		CHECK(message_from_text(&again, bytes_text(&description.text), error));
		CHECK(bytes_are(&again, message->data, message->length));
	}
	bytes_free(&description.text);
	bytes_free(&again);
}

static void check_hex(const struct bytes *messages)
{
	struct bytes hex = {}, again = {};
	char error[MESSAGE_ERROR_MAX];

	hex_write_messages(&hex, messages->data, messages->length);
	CHECK(message_from_text(&again, bytes_text(&hex), error));
	CHECK(bytes_are(&again, messages->data, messages->length));
	bytes_free(&hex);
	bytes_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size), error[MESSAGE_ERROR_MAX] = "";
	struct bytes message = {};

	if (message_from_text(&message, text, error)) {
		CHECK(message.length && is_valid_midi(message.data, message.length));
		check_hex(&message);
		if (dump_message_length(message.data, message.length) == message.length)
			check_round_trip(&message);
	} else {
		CHECK(!message.length && error[0] && is_printable(error));
	}
	bytes_free(&message);
	free(text);
	return 0;
}
