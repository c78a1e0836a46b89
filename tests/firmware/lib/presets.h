/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The preset commands and the panel, on a rig. */
#ifndef TESTS_FIRMWARE_LIB_PRESETS_H
#define TESTS_FIRMWARE_LIB_PRESETS_H

#include "core/protocol/preset.h"
#include "tests/firmware/lib/rig.h"

/* Slots count from 0 here. */
struct link_preset preset_make(u8 slot, const char *label, const char *hex);
/* Returns the command's result. */
int preset_write(struct rig *rig, u8 slot, const char *label, const char *hex);
/* As in "Piano: C0 00", or "empty", or "result 3". It lasts until the next call. */
const char *preset_read(struct rig *rig, u8 slot);

/* A short press, and time for it to have its effect. */
void panel_press(struct rig *rig, enum sim_button button);
/* The display's rows without their trailing spaces, with '/' between them. */
const char *panel_display(const struct rig *rig);

#endif
