/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts that the messages with a name are made of, each as bytes and as words. */
#ifndef DINMIDI_SYSEX_MESSAGE_FIELD_H
#define DINMIDI_SYSEX_MESSAGE_FIELD_H

#include "sysex/message/description.h"
#include "sysex/message/words.h"

#define FIELD_BARE		0x001	/* shown without its label */
#define FIELD_OPTIONAL		0x002	/* may have no bytes, at the message's end */
#define FIELD_HIGH_FIRST	0x004
#define FIELD_SIGNED		0x008	/* two's complement */
#define FIELD_ONLY_NAMES	0x010	/* a number that is none of @names is not this form's */
#define FIELD_AFTER_ZERO	0x020	/* a 00 stands before it */
#define FIELD_COUNTED		0x040	/* text or data that has its length before it */
#define FIELD_NIBBLES		0x080	/* text or data with each byte in two, the low half first */
#define FIELD_BULK		0x100	/* data that is shown only in full */
#define FIELD_LABELLED		0x200	/* its label must be typed, lest it be taken for another */

struct field;

/* A list ends with an empty one. */
struct value_name {
	int value;
	const char *name;
};

/* The data bytes of a message that have not been shown yet. */
struct unshown {
	const uint8_t *bytes;
	size_t length;
};

/**
 * struct field_type - both directions for one kind of field
 * @show: takes the field's bytes, and adds its words; false if they are not valid
 * @read: takes its words, and adds its bytes; false with an error in @words
 * @usage: stands for its words in the list of names; NULL if it has none, since its
 *	bytes follow from the others
 */
struct field_type {
	bool (*show)(const struct field *field, struct unshown *rest, struct description *out);
	bool (*read)(const struct field *field, struct words *words, struct bytes *out);
	const char *usage;
};

/**
 * struct field - a part of a message
 * @label: what it is called, in words and in JSON
 * @type: how it is written
 * @size: its bytes; 0 for all that are left
 * @flags: FIELD_ bits
 * @repeat: how many numbers in a row, if more than one
 * @zero: the number on the wire that is shown as 0
 * @highest: the highest on the wire, if that is not all ones
 * @step: what one more on the wire adds to what is shown, if not 1
 * @unit: shown after the number
 * @names: shown in place of some numbers
 * @remark: gives a name to show beside a number, which can also be typed for it
 * @fallback: the words to use when it is left out
 */
struct field {
	const char *label;
	const struct field_type *type;
	unsigned short size;
	unsigned short flags;
	unsigned char repeat;
	int zero;
	int highest;
	double step;
	const char *unit;
	const struct value_name *names;
	const char *(*remark)(unsigned int value, unsigned int channel);
	const char *fallback;
};

extern const struct field_type field_number, field_note, field_meter, field_channels;
extern const struct field_type field_retunings, field_time, field_cue, field_text, field_data;
extern const struct field_type field_maker, field_checksum;
/* A byte that counts what follows it, in groups of @size bytes, less @zero. */
extern const struct field_type field_count;

/* Calls @take with each name that can be typed for a value of @field. */
void field_each_name(const struct field *field, void (*take)(const char *name, void *context),
		     void *context);

/* Shared by the field types. */
const uint8_t *unshown_take(struct unshown *rest, size_t length);
bool field_refuse(const struct field *field, struct words *words, const char *wanted);

#endif
