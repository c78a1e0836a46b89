/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The checksums of SysEx messages whose rule is known. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_CHECKSUM_H
#define DINMIDI_SYSEX_INSTRUMENT_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

enum checksum_verdict {
	CHECKSUM_UNKNOWN,	/* the message has none, or its rule is not known */
	CHECKSUM_GOOD,
	CHECKSUM_WRONG,
};

/*
 * Both take a whole message, from F0 to F7, whose checksum is the byte before
 * the F7. The first returns what that byte should be, or -1 with no rule.
 */
int checksum_expected(const uint8_t *sysex, size_t length);
enum checksum_verdict checksum_judge(const uint8_t *sysex, size_t length);

#endif
