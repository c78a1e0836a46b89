/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is asked of the readers of dump files, and what they give. */
#ifndef DINMIDI_SYSEX_FILE_CONTENTS_H
#define DINMIDI_SYSEX_FILE_CONTENTS_H

#include "util/bytes.h"

#define DUMP_FILE_MAX		(64 << 20)
#define DUMP_HEX_MAX		(3 * DUMP_FILE_MAX)
#define DUMP_WARNINGS_MAX	16
#define DUMP_TEXT_MAX		256

/* Flags of dump_read(). */
#define DUMP_PARTIAL		0x01	/* take the whole messages before a cut */
#define DUMP_OFFSETS		0x02	/* fill in @offsets */

enum dump_kind {
	DUMP_BINARY,
	DUMP_HEX,
	DUMP_SMF,
	DUMP_RMID,
};

enum dump_result {
	DUMP_OK,
	DUMP_CUT,	/* cut short; DUMP_PARTIAL would give the messages before the cut */
	DUMP_NO_SYSEX,	/* a sound Standard MIDI File, but only a song */
	DUMP_BAD,
};

/**
 * struct dump - what a file holds
 * @kind: found from the content
 * @bytes: whole messages back to back, each with its status byte
 * @offsets: a uint32_t for each message: its place in the file
 * @pauses: for a MIDI file with no notes, a uint32_t for each message: the ms that the file
 *	leaves before it, from the end of the one before on the wire. Otherwise empty.
 * @messages: how many there are in @bytes
 * @sysex_messages: how many of them are SysEx
 * @bad_checksums: how many of those fail their maker's rule
 * @warning_count: how many there were; @warnings keeps the first
 * @warnings: what was skipped or mended, and wrong checksums
 * @error: why the file is refused
 *
 * The texts are printable ASCII, and do not name the file.
 */
struct dump {
	enum dump_kind kind;
	struct bytes bytes;
	struct bytes offsets;
	struct bytes pauses;
	size_t messages;
	size_t sysex_messages;
	size_t bad_checksums;
	size_t warning_count;
	char warnings[DUMP_WARNINGS_MAX][DUMP_TEXT_MAX];
	char error[DUMP_TEXT_MAX];
};

#endif
