/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rules that the file of an instrument can name with "layout". */
#ifndef DINMIDI_SYSEX_INSTRUMENT_LAYOUT_H
#define DINMIDI_SYSEX_INSTRUMENT_LAYOUT_H

#include "sysex/instrument/instrument.h"

/* Some banks squeeze several parameters into a byte. These are the sizes before and after. */
struct layout_sizes {
	size_t in_bank;
	size_t expanded;
};

/* All zero for a rule that squeezes nothing. */
struct layout_sizes layout_sizes(enum layout_rule rule);
/* Appends the patch that the @size bytes at @record stand for. */
void layout_expand(struct bytes *out, enum layout_rule rule, const uint8_t *record, size_t size);

/* The bytes of one patch in a message of @form. 0 if each has a size of its own. */
size_t layout_record_size(const struct message_form *form, const struct patch_kind *kind);

/* A K5000's bank starts with a map, which has a bit for each slot that holds a patch. */
size_t layout_map_length(enum layout_rule rule);
bool layout_map_has(const uint8_t *map, unsigned int slot);

/* The size of the K5000 patch at @patch, or 0 if @length bytes hold no whole one. */
size_t k5000_patch_size(const uint8_t *patch, size_t length);
/* How many bytes of a whole one come before its additive parts. Its checksum is over those. */
size_t k5000_summed_size(const uint8_t *patch);

#endif
