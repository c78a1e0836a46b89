// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>

#include "sysex/decode/decoder.h"
#include "sysex/decode/decoder_controllers.h"
#include "sysex/decode/decoder_pulses.h"
#include "sysex/instrument/maker.h"

#define RELEASE_VELOCITY 64

/* A SysEx that is not all there gets no verdict, only what is known of it. */
static void give_partial_sysex(struct decoder *decoder, const char *why)
{
	struct description *out = &decoder->description;
	struct bytes *sysex = &decoder->sysex;

	decoder_end_group(decoder);
	describe_begin(out, KIND_SYSEX, "sysex", 0);
	if (sysex->length)
		out->maker = maker_name(sysex->data + 1, sysex->length - 1);
	bytes_printf(&out->text, " %s, %" PRIu64 " bytes", out->maker ?: DESCRIBE_UNKNOWN_MAKER,
		     decoder->sysex_length);
	describe_remark(out, why);
	bytes_printf(&out->text, ": ");
	describe_hex(out, sysex->data, sysex->length);
	decoder_give(decoder, decoder->sysex_us, sysex->data, sysex->length);
}

static void take_sysex_byte(struct decoder *decoder, uint8_t byte, bool cut, uint64_t now_us)
{
	struct bytes *sysex = &decoder->sysex;

	if (byte == MIDI_SYSEX) {
		decoder_end_group(decoder);
		sysex->length = 0;
		decoder->sysex_length = 0;
		decoder->sysex_us = now_us;
	}
	if (byte == MIDI_SYSEX_END && cut) {
		give_partial_sysex(decoder, "cut short");
		return;
	}
	if (decoder->sysex_length++ < DECODER_SYSEX_MAX)
		bytes_add(sysex, byte);
	if (byte != MIDI_SYSEX_END)
		return;

	if (sysex->length < decoder->sysex_length) {
		give_partial_sysex(decoder, "too long to keep");
		return;
	}
	describe_message(&decoder->description, sysex->data, sysex->length);
	decoder_give(decoder, decoder->sysex_us, sysex->data, sysex->length);
}

static void take_message(struct decoder *decoder, const struct midi_message *message,
			 uint64_t now_us)
{
	struct midi_message meant = *message;

	if (!decoder->each && (message->bytes[0] & 0xf0) == MIDI_CONTROLLER) {
		decoder_take_controller(decoder, message->bytes, now_us);
		return;
	}
	if (!decoder->each && decoder_take_pulse(decoder, message, now_us))
		return;

	if (!decoder->each && (meant.bytes[0] & 0xf0) == MIDI_NOTE_ON && !meant.bytes[2]) {
		meant.bytes[0] = MIDI_NOTE_OFF | (meant.bytes[0] & 0x0f);
		meant.bytes[2] = RELEASE_VELOCITY;
	}
	decoder_end_group(decoder);
	describe_message(&decoder->description, meant.bytes, meant.length);
	decoder_give(decoder, now_us, message->bytes, message->length);
}

static void take_byte(struct decoder *decoder, uint8_t byte, uint64_t now_us)
{
	struct midi_message messages[MIDI_PARSE_MAX];
	unsigned int count = midi_parse(&decoder->parser, byte, messages);

	for (unsigned int i = 0; i < count; i++) {
		if (midi_is_sysex_part(messages[i].bytes[0]))
			take_sysex_byte(decoder, messages[i].bytes[0], byte != MIDI_SYSEX_END,
					now_us);
		else
			take_message(decoder, &messages[i], now_us);
	}
}

void decoder_feed(struct decoder *decoder, const uint8_t *bytes, size_t length, uint64_t now_us)
{
	decoder_run(decoder, now_us);
	/* Any byte shows that a sender that uses active sensing is still there. */
	if (length)
		decoder->sensing.last_us = now_us;
	for (size_t i = 0; i < length; i++)
		take_byte(decoder, bytes[i], now_us);
}

uint64_t decoder_run(struct decoder *decoder, uint64_t now_us)
{
	uint64_t group_end_us = decoder->group_us + DECODER_GROUP_US, next_us;

	if (now_us >= group_end_us)
		decoder_end_group(decoder);
	next_us = decoder_end_pulses(decoder, now_us);
	return decoder->group_length && group_end_us < next_us ? group_end_us : next_us;
}

void decoder_break(struct decoder *decoder)
{
	decoder_end_group(decoder);
	take_byte(decoder, MIDI_STREAM_BREAK, 0);
}

void decoder_free(struct decoder *decoder)
{
	bytes_free(&decoder->sysex);
	bytes_free(&decoder->description.text);
}
