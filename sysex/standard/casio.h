/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The handshake of Casio's CZ, which happens inside one open SysEx in each direction:
 *
 *	to fetch			to store
 *	> F0 44 00 00 7n 10 pp		> F0 44 00 00 7n 20 pp
 *	< F0 44 00 00 7n 30		< F0 44 00 00 7n 30
 *	> 7n 31				> the patch, F7
 *	< the patch, F7			< F7
 *	> F7
 *
 * The CZ-1 also has 11 and 21, whose patch is longer.
 */
#ifndef DINMIDI_SYSEX_STANDARD_CASIO_H
#define DINMIDI_SYSEX_STANDARD_CASIO_H

#include <string.h>

#include "core/midi/midi.h"

#define CASIO_CHANNEL_AT	4
#define CASIO_COMMAND_AT	5
#define CASIO_OPENING_LENGTH	7
#define CASIO_READY_LENGTH	6

#define CASIO_FETCH		0x10
#define CASIO_STORE		0x20
#define CASIO_READY		0x30
#define CASIO_GO_ON		0x31

/* Our SysEx is open while we wait, and the driver ends one that stalls for a second. */
#define CASIO_WAIT_MS		400

static inline bool casio_starts(const uint8_t *sysex, size_t length, uint8_t command)
{
	return length > CASIO_COMMAND_AT && !memcmp(sysex, "\xf0\x44\x00\x00", 4) &&
	       (sysex[CASIO_CHANNEL_AT] & 0xf0) == 0x70 && (sysex[CASIO_COMMAND_AT] & ~1) == command;
}

/* These two take a whole message. A request may be written with its 7n 31, or without. */
static inline bool casio_is_request(const uint8_t *sysex, size_t length)
{
	return casio_starts(sysex, length, CASIO_FETCH) &&
	       (length == CASIO_OPENING_LENGTH + 1 ||
		(length == CASIO_OPENING_LENGTH + 3 && sysex[length - 2] == CASIO_GO_ON));
}

static inline bool casio_is_store(const uint8_t *sysex, size_t length)
{
	return casio_starts(sysex, length, CASIO_STORE) && length > CASIO_OPENING_LENGTH + 1;
}

/* Whether the @length bytes that have come of a SysEx are just the go-ahead for @opening. */
static inline bool casio_is_ready(const uint8_t *sysex, size_t length, const uint8_t *opening)
{
	return length == CASIO_READY_LENGTH && casio_starts(sysex, length, CASIO_READY) &&
	       sysex[CASIO_CHANNEL_AT] == opening[CASIO_CHANNEL_AT];
}

#endif
