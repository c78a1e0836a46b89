// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/file/hex.h"
#include "sysex/message/description.h"

const char *const message_kind_names[KIND_COUNT] = {
	[KIND_NOTE] = "note",
	[KIND_PRESSURE] = "pressure",
	[KIND_CONTROLLER] = "controller",
	[KIND_MODE] = "mode",
	[KIND_PROGRAM] = "program",
	[KIND_BEND] = "bend",
	[KIND_CLOCK] = "clock",
	[KIND_TRANSPORT] = "transport",
	[KIND_TIME_CODE] = "timecode",
	[KIND_SENSING] = "sensing",
	[KIND_SYSTEM] = "system",
	[KIND_SYSEX] = "sysex",
};

void describe_begin(struct description *description, enum message_kind kind, const char *type,
		    unsigned int channel)
{
	description->kind = kind;
	description->type = type;
	description->channel = channel;
	description->maker = NULL;
	description->checksum = CHECKSUM_UNKNOWN;
	description->value_count = 0;
	description->text.length = 0;

	if (channel)
		bytes_printf(&description->text, "ch %-2u ", channel);
	for (; *type; type++)
		bytes_add(&description->text, *type == '-' ? ' ' : *type);
}

static void add_value(struct description *description, struct described_value value)
{
	if (description->value_count < DESCRIBE_VALUES_MAX && !description->text.failed)
		description->values[description->value_count++] = value;
}

void describe_number(struct description *description, const char *key, double number)
{
	add_value(description, (struct described_value){
		.key = key, .is_number = true, .number = number
	});
}

void describe_since(struct description *description, const char *key, size_t start)
{
	add_value(description, (struct described_value){
		.key = key, .start = start, .length = description->text.length - start
	});
}

void describe_remark(struct description *description, const char *name)
{
	size_t start = description->text.length + 2;

	if (!name)
		return;
	bytes_printf(&description->text, " (%s", name);
	describe_since(description, "name", start);
	bytes_add(&description->text, ')');
}

void describe_hex(struct description *description, const uint8_t *bytes, size_t length)
{
	bool cut = length > DESCRIBE_HEX_MAX && !description->full;

	hex_write(&description->text, bytes, cut ? DESCRIBE_HEX_MAX : length);
	if (cut)
		bytes_printf(&description->text, " ...");
}
