// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/midi/parser.h"

static u8 single(struct midi_message *out, u8 byte)
{
	out->length = 1;
	out->bytes[0] = byte;
	return 1;
}

static u8 parse_data(struct midi_parser *parser, u8 byte, struct midi_message *out)
{
	struct midi_message *partial = &parser->partial;

	if (parser->in_sysex)
		return single(out, byte);
	if (!partial->length) {
		if (!parser->running_status)
			return 0;
		single(partial, parser->running_status);
	}
	partial->bytes[partial->length++] = byte;
	if (partial->length < midi_message_length(partial->bytes[0]))
		return 0;
	*out = *partial;
	partial->length = 0;
	return 1;
}

static u8 parse_status(struct midi_parser *parser, u8 byte, struct midi_message *out)
{
	u8 count = parser->in_sysex ? single(out, MIDI_SYSEX_END) : 0;

	parser->in_sysex = byte == MIDI_SYSEX;
	parser->running_status = midi_is_channel_status(byte) ? byte : 0;
	parser->partial.length = 0;
	if (midi_message_length(byte) > 1)
		single(&parser->partial, byte);
	else if (byte == MIDI_SYSEX || byte == MIDI_TUNE_REQUEST)
		count += single(out + count, byte);
	return count;
}

u8 midi_parse(struct midi_parser *parser, u8 byte, struct midi_message out[MIDI_PARSE_MAX])
{
	if (!midi_is_status(byte))
		return parse_data(parser, byte, out);
	if (!midi_is_realtime(byte))
		return parse_status(parser, byte, out);
	if (byte == MIDI_RESET)
		parser->running_status = 0;
	return midi_is_undefined(byte) ? 0 : single(out, byte);
}
