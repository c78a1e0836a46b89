/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A board's presets as people write them. Documentation/reference/presets.md has the backup's
 * format.
 */
#ifndef DINMIDI_SYSEX_MESSAGE_PRESETS_H
#define DINMIDI_SYSEX_MESSAGE_PRESETS_H

#include "core/protocol/preset.h"
#include "util/bytes.h"
#include "util/error.h"

#define PRESETS_VERSION		1
#define PRESETS_FILE_MAX	(1 << 20)

struct presets {
	bool thru;
	struct link_preset slots[PRESET_SLOTS];
};

/* @slot counts from 0. */
struct link_preset preset_empty(unsigned int slot);

/* Makes *@preset the empty slot that @number names, counting from 1. */
int preset_parse_slot(struct link_preset *preset, const char *number, struct error *err);
/* These two fail with ERR_LIMIT for what is too long, and otherwise with ERR_USAGE. */
int preset_parse_label(struct link_preset *preset, const char *label, struct error *err);
int preset_parse_message(struct link_preset *preset, const char *text, struct error *err);
/* "on" or "off". */
int preset_parse_thru(bool *thru, const char *word, struct error *err);

/* Whether it is empty, or the board can show and send it. */
bool preset_is_valid(const struct link_preset *preset);
bool preset_equals(const struct link_preset *a, const struct link_preset *b);
/* Without its padding. */
void preset_label(const struct link_preset *preset, char label[PRESET_LABEL_MAX + 1]);
/* Appends a valid preset's message in words. */
void preset_describe(struct bytes *text, const struct link_preset *preset);

void presets_write(struct bytes *text, const struct presets *presets);
/* Fails with ERR_BAD_FILE, and names the line. */
int presets_read(struct presets *presets, const uint8_t *file, size_t length, struct error *err);

#endif
