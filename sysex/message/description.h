/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The words that describe a message, and the calls that write them. */
#ifndef DINMIDI_SYSEX_MESSAGE_DESCRIPTION_H
#define DINMIDI_SYSEX_MESSAGE_DESCRIPTION_H

#include "sysex/instrument/checksum.h"
#include "util/bytes.h"

/* The bytes of hex that a line shows, unless it is asked for in full. */
#define DESCRIBE_HEX_MAX	48
#define DESCRIBE_VALUES_MAX	16
#define DESCRIBE_UNKNOWN_MAKER	"of an unknown maker"

enum message_kind {
	KIND_NOTE,
	KIND_PRESSURE,
	KIND_CONTROLLER,
	KIND_MODE,
	KIND_PROGRAM,
	KIND_BEND,
	KIND_CLOCK,
	KIND_TRANSPORT,
	KIND_TIME_CODE,
	KIND_SENSING,
	KIND_SYSTEM,
	KIND_SYSEX,
	KIND_COUNT
};

extern const char *const message_kind_names[KIND_COUNT];

/* A part of the words, for programs: a number, or else a stretch of the text. */
struct described_value {
	const char *key;
	bool is_number;
	double number;
	size_t start;
	size_t length;
};

/**
 * struct description - a message in words; all zero to begin, and good for many
 * @full: set by the caller, to have no hex left out
 * @kind: for filters
 * @type: the message's name, such as "note-on"; "sysex" for one with none
 * @channel: 1 to 16, or 0
 * @maker: a SysEx's, if it is known
 * @checksum: a SysEx's
 * @text: printable ASCII; the caller frees it at the end
 * @value_count: how many @values there are
 * @values: the parts of @text
 */
struct description {
	bool full;
	enum message_kind kind;
	const char *type;
	unsigned int channel;
	const char *maker;
	enum checksum_verdict checksum;
	struct bytes text;
	size_t value_count;
	struct described_value values[DESCRIBE_VALUES_MAX];
};

/* Starts a description with the channel and the type in words. */
void describe_begin(struct description *description, enum message_kind kind, const char *type,
		    unsigned int channel);
void describe_number(struct description *description, const char *key, double number);
/* The text from @start to its end is the value of @key. */
void describe_since(struct description *description, const char *key, size_t start);
/* Adds " (NAME)", unless @name is NULL. */
void describe_remark(struct description *description, const char *name);
void describe_hex(struct description *description, const uint8_t *bytes, size_t length);

#endif
