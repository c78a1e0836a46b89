// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every line is printable and holds valid MIDI, no message goes without a line,
 * and the words of a message with a name give its bytes back.
 *
 * runs: 5000
 */
#include "sysex/decode/decoder.h"
#include "sysex/message/message.h"
#include "tests/fuzz/lib/fuzz.h"

/* The messages in the lines of each decoder, less those that are only summed up. */
static struct bytes shown[2];

static void check_words_give_bytes(const struct decoded *line)
{
	const char *text = bytes_text(&line->description->text);
	char error[MESSAGE_ERROR_MAX];
	struct bytes again = {};

	if (!strcmp(line->description->type, "sysex") ||
	    line->description->checksum == CHECKSUM_WRONG)
		return;
	if (!message_from_text(&again, text, error) || !bytes_are(&again, line->bytes, line->length)) {
		fprintf(stderr, "'%s' does not give its bytes back\n", text);
		abort();
	}
	bytes_free(&again);
}

static void take_line(struct decoder *decoder, const struct decoded *line)
{
	struct description *description = line->description;

	CHECK(description->text.length && is_printable(bytes_text(&description->text)));
	CHECK(strlen(bytes_text(&description->text)) == description->text.length);
	CHECK(description->value_count < DESCRIBE_VALUES_MAX);
	for (size_t i = 0; i < description->value_count; i++)
		CHECK(description->values[i].start + description->values[i].length <=
		      description->text.length);
	CHECK(is_valid_midi(line->bytes, line->length) ||
	      strstr(bytes_text(&description->text), "(cut short)"));

	if (decoder->each)
		check_words_give_bytes(line);
	if (description->kind != KIND_CLOCK && description->kind != KIND_TIME_CODE &&
	    description->kind != KIND_SENSING)
		bytes_append(&shown[decoder->each], line->bytes, line->length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	for (int each = 0; each < 2; each++) {
		struct decoder decoder = { .line = take_line, .each = each };
		uint64_t now_us = 0;

		decoder.description.full = each;
		shown[each].length = 0;
		/* F9 is no message, so it can stand for a pause. */
		for (size_t i = 0; i < size; i++) {
			now_us += data[i] == 0xf9 ? 400000 : MIDI_BYTE_US * (size % 16);
			decoder_feed(&decoder, data + i, 1, now_us);
			CHECK(decoder_run(&decoder, now_us) > now_us);
		}
		decoder_break(&decoder);
		CHECK(decoder_run(&decoder, now_us + DECODER_SILENCE_US) == DECODER_NEVER);
		decoder_free(&decoder);
	}
	CHECK(bytes_are(&shown[0], shown[1].data, shown[1].length));
	return 0;
}
