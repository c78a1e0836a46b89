/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who a SysEx belongs to, and what an instrument says of itself. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_MAKER_H
#define DINMIDI_SYSEX_INSTRUMENT_MAKER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAKER_OBERHEIM		0x10
#define MAKER_KAWAI		0x40
#define MAKER_ROLAND		0x41
#define MAKER_KORG		0x42
#define MAKER_YAMAHA		0x43
#define MAKER_NON_REAL_TIME	0x7e
#define MAKER_REAL_TIME		0x7f

#define SYSEX_ALL_DEVICES	0x7f

/* @id is what follows F0. Returns 1 or 3, or 0 if @length bytes hold no whole ID. */
size_t maker_id_length(const uint8_t *id, size_t length);

/* NULL for a maker that is not known. */
const char *maker_name(const uint8_t *id, size_t length);

struct identity {
	uint8_t device;			/* SYSEX_ALL_DEVICES if the reply has none */
	uint8_t maker[3];
	uint8_t maker_length;
	const char *maker_name;		/* or NULL */
	uint16_t family;		/* 14 bits, sent low byte first */
	uint16_t member;
	uint8_t version[4];		/* zero where a short reply leaves it out */
};

/* False unless @sysex, from F0 to F7, is an identity reply. */
bool identity_parse(struct identity *identity, const uint8_t *sysex, size_t length);

#endif
