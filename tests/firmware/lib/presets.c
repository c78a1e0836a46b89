// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/firmware/lib/presets.h"

static int trimmed_length(const void *text, int length)
{
	while (length && ((const char *)text)[length - 1] == ' ')
		length--;
	return length;
}

struct link_preset preset_make(u8 slot, const char *label, const char *hex)
{
	struct link_preset preset = { .slot = slot };

	preset.length = hex_bytes(preset.message, sizeof(preset.message), hex);
	memset(preset.label, ' ', sizeof(preset.label));
	memcpy(preset.label, label, strnlen(label, sizeof(preset.label)));
	return preset;
}

int preset_write(struct rig *rig, u8 slot, const char *label, const char *hex)
{
	struct link_preset preset = preset_make(slot, label, hex);

	return rig_command(rig, LINK_PRESET_WRITE, &preset, sizeof(preset));
}

const char *preset_read(struct rig *rig, u8 slot)
{
	struct link_preset *preset = (void *)rig_link(rig)->command.data;
	int result = rig_command(rig, LINK_PRESET_READ, &slot, 1);
	struct trace message = { .bytes = preset->message, .length = preset->length };
	static char text[128];

	if (result || rig_link(rig)->command.length != sizeof(*preset) || preset->slot != slot)
		snprintf(text, sizeof(text), "result %d", result);
	else if (!preset->length)
		snprintf(text, sizeof(text), "empty");
	else
		snprintf(text, sizeof(text), "%.*s: %s",
			 trimmed_length(preset->label, PRESET_LABEL_MAX), preset->label,
			 trace_hex(&message));
	return text;
}

void panel_press(struct rig *rig, enum sim_button button)
{
	sim_press(rig->sim, button, 40 * SIM_MS);
	rig_run(rig, 80 * SIM_MS);
}

const char *panel_display(const struct rig *rig)
{
	char top[SIM_LCD_COLUMNS + 1], bottom[SIM_LCD_COLUMNS + 1];
	static char text[sizeof(top) + sizeof(bottom)];

	sim_lcd_row(rig->sim, 0, top);
	sim_lcd_row(rig->sim, 1, bottom);
	snprintf(text, sizeof(text), "%.*s/%.*s", trimmed_length(top, SIM_LCD_COLUMNS), top,
		 trimmed_length(bottom, SIM_LCD_COLUMNS), bottom);
	return text;
}
