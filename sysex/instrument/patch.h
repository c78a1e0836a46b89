/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A patch that was found in a dump. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_PATCH_H
#define DINMIDI_SYSEX_INSTRUMENT_PATCH_H

#include "sysex/instrument/instrument.h"

#define SLOT_NONE (-1)

/**
 * struct patch - one sound, performance or the like
 * @instrument: whose it is
 * @kind: what it is
 * @number: its place among the dump's patches of that kind, from 1
 * @bank: the index of its bank, from 0, or -1 if the dump does not say
 * @slot: from 0, or SLOT_NONE for the edit buffer, and where the dump does not say
 * @device: the device number of its message, or -1
 * @message: the number of its first message, from 1
 * @alone: its messages hold no other patch
 * @damaged: a checksum of those messages is wrong
 * @name: printable ASCII, less trailing spaces; empty too if its kind has no names
 * @data: unpacked, and the same whichever kind of message held it
 * @size: of @data
 */
struct patch {
	const struct instrument *instrument;
	const struct patch_kind *kind;
	unsigned int number;
	int bank;
	int slot;
	int device;
	size_t message;
	bool alone;
	bool damaged;
	char name[KIND_NAME_MAX + 1];
	uint8_t *data;
	size_t size;
};

#endif
