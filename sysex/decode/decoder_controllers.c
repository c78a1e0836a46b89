// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "sysex/decode/decoder_controllers.h"
#include "sysex/message/names.h"

#define BOTH_BYTES		3
#define NO_PARAMETER		0x3fff

static bool chooses_parameter(uint8_t controller)
{
	return controller >= CC_UNREGISTERED_LOW && controller <= CC_REGISTERED_HIGH;
}

static bool sets_parameter(uint8_t controller)
{
	return controller == CC_DATA_ENTRY || controller == CC_DATA_ENTRY + CC_PAIRS ||
	       controller == CC_DATA_INCREMENT || controller == CC_DATA_DECREMENT;
}

static unsigned int parameter_of(const struct decoder_channel *channel)
{
	return channel->parameter[1] << 7 | channel->parameter[0];
}

static bool has_parameter(const struct decoder_channel *channel)
{
	return channel->parameter_known == BOTH_BYTES && parameter_of(channel) != NO_PARAMETER;
}

static void remember(struct decoder_channel *channel, uint8_t controller, uint8_t value)
{
	if (controller < CC_PAIRS) {
		channel->high[controller] = value;
		channel->high_known |= 1u << controller;
	} else if (chooses_parameter(controller)) {
		if (channel->registered != (controller >= CC_REGISTERED_LOW))
			channel->parameter_known = 0;
		channel->registered = controller >= CC_REGISTERED_LOW;
		channel->parameter[controller & 1] = value;
		channel->parameter_known |= 1 << (controller & 1);
		channel->high_known &= ~(1u << CC_DATA_ENTRY);
	} else if (controller == MIDI_CC_RESET_ALL) {
		channel->parameter_known = 0;
	}
}

static void add_value(struct description *out, const char *key, double value, const char *unit)
{
	bytes_printf(&out->text, " %g %s", value, unit);
	describe_number(out, key, value);
}

static void show_setting(struct description *out, const struct decoder_channel *channel,
			 unsigned int high, int low)
{
	unsigned int value = high << 7 | (low < 0 ? 0 : low);

	describe_number(out, "value", value);
	switch (channel->registered ? parameter_of(channel) : NO_PARAMETER) {
	case 0:
		add_value(out, "semitones", high, "semitones");
		if (low > 0)
			add_value(out, "cents", low, "cents");
		break;
	case 1:
		add_value(out, "cents", ((int)value - 8192) * 10000 / 8192 / 100.0, "cents");
		break;
	case 2:
		add_value(out, "semitones", (int)high - 64, "semitones");
		break;
	default:
		if (low < 0)
			bytes_printf(&out->text, " MSB %u", high);
		else
			bytes_printf(&out->text, " value %u (MSB %u, LSB %d)", value, high, low);
	}
}

static void show_parameter(struct description *out, const struct decoder_channel *channel,
			   const uint8_t *last)
{
	unsigned int parameter = parameter_of(channel);

	describe_begin(out, KIND_CONTROLLER,
		       channel->registered ? "registered-parameter" : "non-registered-parameter",
		       (last[0] & 0x0f) + 1);
	if (parameter == NO_PARAMETER) {
		bytes_printf(&out->text, " none");
		return;
	}
	bytes_printf(&out->text, " %u", parameter);
	describe_number(out, "parameter", parameter);
	if (channel->registered)
		describe_remark(out, name_of_registered_parameter(parameter));
	else
		bytes_printf(&out->text, " (MSB %d, LSB %d)", channel->parameter[1],
			     channel->parameter[0]);

	if (chooses_parameter(last[1])) {
		bytes_printf(&out->text, " chosen");
	} else if (last[1] >= CC_DATA_INCREMENT) {
		bytes_printf(&out->text, last[1] == CC_DATA_INCREMENT ? " up a step" : " down a step");
		describe_number(out, "step", last[1] == CC_DATA_INCREMENT ? 1 : -1);
	} else if (channel->high_known & 1u << CC_DATA_ENTRY) {
		show_setting(out, channel, channel->high[CC_DATA_ENTRY],
			     last[1] == CC_DATA_ENTRY ? -1 : last[2]);
	} else {
		bytes_printf(&out->text, " LSB %d", last[2]);
		describe_number(out, "lsb", last[2]);
	}
}

static void show_pair(struct description *out, const struct decoder_channel *channel,
		      const uint8_t *last)
{
	unsigned int controller = last[1] - CC_PAIRS, high = channel->high[controller];

	describe_begin(out, KIND_CONTROLLER, "controller-pair", (last[0] & 0x0f) + 1);
	bytes_printf(&out->text, " %u", controller);
	describe_number(out, "controller", controller);
	describe_remark(out, name_of_controller(controller, out->channel));
	bytes_printf(&out->text, " value %u (MSB %u, LSB %d)", high << 7 | last[2], high, last[2]);
	describe_number(out, "value", high << 7 | last[2]);
}

void decoder_end_group(struct decoder *decoder)
{
	struct description *out = &decoder->description;
	size_t length = decoder->group_length;
	const struct decoder_channel *channel;
	const uint8_t *last;

	if (!length)
		return;
	last = decoder->group + length - 3;
	channel = &decoder->channels[last[0] & 0x0f];

	if (chooses_parameter(last[1]) ? channel->parameter_known == BOTH_BYTES :
					 sets_parameter(last[1]) && has_parameter(channel))
		show_parameter(out, channel, last);
	else if (last[1] / CC_PAIRS == 1 && channel->high_known & 1u << (last[1] - CC_PAIRS))
		show_pair(out, channel, last);
	else
		describe_message(out, last, 3);
	decoder->group_length = 0;
	decoder_give(decoder, decoder->group_us, decoder->group, length);
}

/* The longest group is two bytes that choose a parameter and two that set it. */
static bool joins_group(const struct decoder *decoder, const uint8_t message[3])
{
	const uint8_t *last = decoder->group + decoder->group_length - 3;

	if (last[0] != message[0])
		return false;
	if (!chooses_parameter(last[1]))
		return message[1] == last[1] + CC_PAIRS;
	if (chooses_parameter(message[1]))
		return decoder->group_length == 3 && message[1] == (last[1] ^ 1);
	return sets_parameter(message[1]) && has_parameter(&decoder->channels[last[0] & 0x0f]);
}

void decoder_take_controller(struct decoder *decoder, const uint8_t message[3], uint64_t now_us)
{
	if (decoder->group_length && !joins_group(decoder, message))
		decoder_end_group(decoder);
	if (!decoder->group_length)
		decoder->group_us = now_us;

	remember(&decoder->channels[message[0] & 0x0f], message[1], message[2]);
	memcpy(decoder->group + decoder->group_length, message, 3);
	decoder->group_length += 3;
	if (message[1] >= CC_PAIRS && !chooses_parameter(message[1]))
		decoder_end_group(decoder);
}
