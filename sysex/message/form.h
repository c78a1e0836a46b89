/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The messages that have a name. A form is a name, the bytes that the message
 * begins with, and its fields. message.c goes from words to bytes by it, and
 * describe.c from bytes to words, so the two cannot come to differ.
 */
#ifndef DINMIDI_SYSEX_MESSAGE_FORM_H
#define DINMIDI_SYSEX_MESSAGE_FORM_H

#include "sysex/message/field.h"

#define FORM_FIELDS_MAX 10

/**
 * struct form - a message with a name
 * @name: several forms may share one; the first that fits is taken
 * @kind: for filters
 * @status: its status byte, with channel 1
 * @maker: of a SysEx, which has a device ID next
 * @head_length: how many bytes @head has
 * @head: the fixed bytes after those
 * @fields: the rest, up to one with no type
 * @about: a remark for a name that does not explain itself, or NULL
 * @advice: added to each error in what is typed for it, or NULL
 * @expand: for a name that stands for several messages, turns its bytes into them; see series.h.
 *	Such a name is only typed: sysex/decode/ has words of its own for those messages.
 */
struct form {
	const char *name;
	enum message_kind kind;
	uint8_t status;
	uint8_t maker;
	uint8_t head_length;
	const char *head;
	struct field fields[FORM_FIELDS_MAX + 1];
	const char *about;
	const char *advice;
	void (*expand)(struct bytes *out, const uint8_t *bytes, size_t length);
};

/* Ends with a form that has no name. */
extern const struct form forms[];

/* The channel or the device ID of a form's messages; NULL if they have neither. */
const struct field *form_address(const struct form *form);
bool form_has_checksum(const struct form *form);

/* Yamaha puts the kind of message above the device number; this is a parameter change. */
#define FORM_YAMAHA_DEVICE 0x10

#endif
