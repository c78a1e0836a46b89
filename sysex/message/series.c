// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/midi/midi.h"
#include "sysex/message/names.h"
#include "sysex/message/series.h"

static void add_controller(struct bytes *out, uint8_t status, uint8_t controller, uint8_t value)
{
	bytes_append(out, (uint8_t []){ status, controller, value }, 3);
}

void series_bank_select(struct bytes *out, const uint8_t *bytes, size_t length)
{
	add_controller(out, bytes[0], CC_BANK_SELECT, bytes[1]);
	add_controller(out, bytes[0], CC_BANK_SELECT + CC_PAIRS, bytes[2]);
	if (length > 3)
		bytes_append(out, (uint8_t []){ MIDI_PROGRAM | (bytes[0] & 0x0f), bytes[3] }, 2);
}

static void set_parameter(struct bytes *out, uint8_t low_controller, const uint8_t *bytes,
			  size_t length)
{
	add_controller(out, bytes[0], low_controller + 1, bytes[1]);
	add_controller(out, bytes[0], low_controller, bytes[2]);
	add_controller(out, bytes[0], CC_DATA_ENTRY, bytes[3]);
	if (length > 4)
		add_controller(out, bytes[0], CC_DATA_ENTRY + CC_PAIRS, bytes[4]);
	/* Choose no parameter, or a data slider that is moved later would change this one. */
	add_controller(out, bytes[0], CC_REGISTERED_HIGH, 0x7f);
	add_controller(out, bytes[0], CC_REGISTERED_LOW, 0x7f);
}

void series_rpn(struct bytes *out, const uint8_t *bytes, size_t length)
{
	set_parameter(out, CC_REGISTERED_LOW, bytes, length);
}

void series_nrpn(struct bytes *out, const uint8_t *bytes, size_t length)
{
	set_parameter(out, CC_UNREGISTERED_LOW, bytes, length);
}
