/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The instruments that this process knows. The shipped ones are built in, so
 * that a program never lacks their pauses. lib/store/instrument_files.h adds
 * those on the disk.
 */
#ifndef DINMIDI_SYSEX_INSTRUMENT_CATALOG_H
#define DINMIDI_SYSEX_INSTRUMENT_CATALOG_H

#include "sysex/instrument/instrument.h"

#define CATALOG_MAX 512

/* In the order of their IDs. NULL past the last. */
const struct instrument *catalog_at(size_t index);
/* By its ID or one of its others, whatever their case and hyphens. NULL if none has it. */
const struct instrument *catalog_find(const char *id);

/*
 * Goes back to the built-in instruments, and adds @instruments, each in place of any
 * earlier one with its ID. It takes them over, and frees those that were added before.
 * At most CATALOG_MAX may be given.
 */
void catalog_replace(struct instrument *const *instruments, size_t count);

/**
 * struct form_match - what a message is
 * @form: its form, which names the instrument; NULL if none is known
 * @fits: it has the form's length. If not, it is damaged, or of a model that is not known
 * @values: its device number, bank and slot
 */
struct form_match {
	const struct message_form *form;
	bool fits;
	struct template_values values;
};

/* Both take a whole SysEx, and choose the form that says most of it. */
struct form_match catalog_match(const uint8_t *sysex, size_t length);
struct form_match instrument_match(const struct instrument *instrument, const uint8_t *sysex,
				   size_t length);

/* The instrument of the form that catalog_match() gives, or NULL. */
const struct instrument *catalog_instrument_of(const uint8_t *sysex, size_t length);

/* The form of a dump that has no F7 by design, if @length bytes from an F0 are all of one. */
const struct message_form *catalog_unended(const uint8_t *sysex, size_t length);

/* The form with a checksum that starts as @bytes do, and at whose length they have an F7. */
const struct message_form *catalog_by_length(const uint8_t *bytes, size_t length);

#endif
