/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the board remembers. Documentation/reference/boards.md has the layout. */
#ifndef DINMIDI_FIRMWARE_PANEL_STORE_H
#define DINMIDI_FIRMWARE_PANEL_STORE_H

#include "core/protocol/preset.h"

/*
 * Completes a write that a power cut or a missing 24LC16B has held up. Until then, no slot
 * can be read or written. It is a call of its own because the stack has room for one page.
 */
u8 store_replay(void);

/* These return a LINK_RESULT_ value. A slot is empty if either of its halves is. */
u8 store_read_label(u8 slot, u8 label[PRESET_LABEL_MAX]);
u8 store_read_message(u8 slot, u8 message[PRESET_MESSAGE_MAX], u8 *length);
/* It changes @preset. A power cut leaves the old preset or the new. */
u8 store_write(struct link_preset *preset);

bool store_thru(void);
void store_set_thru(bool on);
u8 store_last_slot(void);
void store_set_last_slot(u8 slot);

#endif
