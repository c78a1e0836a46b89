/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bytes as a manual writes them, such as "F0 42 3n 19 1C bb F7": to be filled in, or matched. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_TEMPLATE_H
#define DINMIDI_SYSEX_INSTRUMENT_TEMPLATE_H

#include "util/bytes.h"

#define TEMPLATE_MAX 24

/* What stands in the bits of a byte that are not fixed. */
enum template_field {
	FIELD_FIXED,
	FIELD_ANY,		/* x */
	FIELD_CHANNEL,		/* n, as the low digit */
	FIELD_DEVICE,		/* dd */
	FIELD_BANK,		/* bb */
	FIELD_SLOT,		/* pp */
	FIELD_BANK_PLUS_SLOT,	/* bp */
	FIELD_ADDRESS,		/* aa, once for each of its bytes */
	FIELD_SIZE,		/* ss, likewise */
	FIELD_ZERO_SUM,		/* cs: with aa and ss it adds up to 0 */
	FIELD_SUM,		/* sm: bb plus pp */
};

struct template {
	uint8_t length;
	uint8_t fixed_bits;
	uint8_t bytes[TEMPLATE_MAX];
	uint8_t mask[TEMPLATE_MAX];
	uint8_t fields[TEMPLATE_MAX];
};

/* As they stand in a message. template_read() gives -1 for those that it lacks, and bp as @slot. */
struct template_values {
	int device;
	int bank;
	int slot;
	unsigned int address;
	unsigned int size;
};

/* Returns NULL, or what is wrong with @text. */
const char *template_parse(struct template *template, const char *text);
bool template_has(const struct template *template, enum template_field field);

/* Whether @message starts so. */
bool template_matches(const struct template *template, const uint8_t *message, size_t length);
/* These two take a message that matches. */
struct template_values template_read(const struct template *template, const uint8_t *message);
void template_set_device(const struct template *template, uint8_t *message, unsigned int device);

/* Appends the bytes, with 0 for each x. */
void template_write(const struct template *template, const struct template_values *values,
		    struct bytes *out);

/* Addresses and sizes have 7 bits in each byte, the highest first. */
unsigned int address_read(const uint8_t *bytes, size_t length);
void address_write(struct bytes *out, unsigned int address, size_t length);

#endif
