/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A pause, and the pattern of the messages that get it. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_PAUSE_RULE_H
#define DINMIDI_SYSEX_INSTRUMENT_PAUSE_RULE_H

#include <stddef.h>
#include <stdint.h>

#define PAUSE_GAP_MAX_MS	60000
/* The driver ends a SysEx that stalls for a second while another writer waits. */
#define PAUSE_CHUNK_GAP_MAX_MS	900
#define PAUSE_CHUNK_MAX		65535
#define PATTERN_MAX		12

/* The bytes after an F0, of which only the bits in @mask count. All zero matches any. */
struct pattern {
	uint8_t length;
	uint8_t bytes[PATTERN_MAX];
	uint8_t mask[PATTERN_MAX];
};

enum pattern_verdict {
	PATTERN_NO,
	PATTERN_UNDECIDED,	/* so far it matches, but it is longer than the bytes */
	PATTERN_YES,
};

/* Reads "43 0x 09", where x is any digit. Returns NULL, or what is wrong with @text. */
const char *pattern_parse(struct pattern *pattern, const char *text);
/* @sysex starts at its F0, and need not be whole. */
enum pattern_verdict pattern_match(const struct pattern *pattern, const uint8_t *sysex,
				   size_t length);

/**
 * struct pause - the pace of one kind of message
 * @gap_ms: from its F7 to the next message
 * @chunk_bytes: how many of its bytes go at a time, or 0 for all
 * @chunk_gap_ms: from one chunk's end to the next one's start
 */
struct pause {
	uint32_t gap_ms;
	uint32_t chunk_bytes;
	uint32_t chunk_gap_ms;
};

struct pause_rule {
	struct pattern pattern;
	struct pause pause;
};

/* Takes a pattern, and "GAP" or "GAP CHUNK CHUNK_GAP". Returns NULL, or what is wrong with them. */
const char *pause_rule_parse(struct pause_rule *rule, const char *key, const char *value);

#endif
