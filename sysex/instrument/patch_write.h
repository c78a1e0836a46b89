/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Makes the messages that give an instrument one patch. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_PATCH_WRITE_H
#define DINMIDI_SYSEX_INSTRUMENT_PATCH_WRITE_H

#include "sysex/instrument/patches.h"

/* As in struct patch: SLOT_NONE is the edit buffer, and -1 the first bank or the usual device. */
struct patch_target {
	int bank;
	int slot;
	int device;
};

/* Whether the instrument has messages that take @patch alone to the edit buffer, or to a slot. */
bool patch_can_audition(const struct patch *patch);
bool patch_can_store(const struct patch *patch);
/* Whether the messages that store it name a bank. */
bool patch_can_choose_bank(const struct patch *patch);

/*
 * Appends the messages. Fails with ERR_UNSUPPORTED if the instrument has none for that,
 * with ERR_USAGE for a bank or slot that it lacks, and with ERR_BAD_FILE if the patch is
 * damaged, since a new checksum would hide that.
 */
int patch_write(struct bytes *out, const struct patch *patch, struct patch_target target,
		struct error *err);

/* Appends a message of @form, which has a head and @length bytes of unpacked @data. */
void form_write(struct bytes *out, const struct message_form *form,
		const struct template_values *values, const uint8_t *data, size_t length);

/*
 * Gives a whole SysEx another device number, and with it another checksum if that covers
 * the number. @instrument may be NULL. False if the message has no known place for it.
 */
bool message_set_device(const struct instrument *instrument, uint8_t *sysex, size_t length,
			unsigned int device);

#endif
