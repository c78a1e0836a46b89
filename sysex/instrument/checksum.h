/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The checksums of SysEx messages whose rule is known. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_CHECKSUM_H
#define DINMIDI_SYSEX_INSTRUMENT_CHECKSUM_H

#include "sysex/instrument/checksum_rule.h"

enum checksum_verdict {
	CHECKSUM_UNKNOWN,	/* the message has none, or its rule is not known */
	CHECKSUM_GOOD,
	CHECKSUM_WRONG,
};

/* All three take a whole message, from F0 to F7. Some messages have a checksum for each patch. */
enum checksum_verdict checksum_judge(const uint8_t *sysex, size_t length);
/* The same. With CHECKSUM_WRONG, @wrong is the first one that is. */
enum checksum_verdict checksum_find_wrong(const uint8_t *sysex, size_t length,
					  struct checksum_place *wrong);
/* What the byte before the F7 should be, or -1 if no rule puts a checksum there. */
int checksum_expected(const uint8_t *sysex, size_t length);

#endif
