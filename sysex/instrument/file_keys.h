/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sections and keys of an instrument's file, for instrument_file.c. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_FILE_KEYS_H
#define DINMIDI_SYSEX_INSTRUMENT_FILE_KEYS_H

#include "sysex/instrument/instrument.h"
#include "util/error.h"

enum section_type {
	SECTION_NONE,
	SECTION_INSTRUMENT,
	SECTION_PATCH,
	SECTION_MESSAGE,
	SECTION_MEMORY,
	SECTION_REQUEST,
	SECTION_PAUSES,
};

/**
 * struct file_section - the section that is being read
 * @instrument: what has been read so far
 * @type: of the section
 * @record: the part of @instrument that it fills in
 * @seen: a bit for each key that it has had
 */
struct file_section {
	struct instrument *instrument;
	enum section_type type;
	void *record;
	uint32_t seen;
};

/* These fail with a text that does not name the line. */
int section_take_key(struct file_section *section, const char *key, const char *value,
		     struct error *err);
int section_check_needed(const struct file_section *section, struct error *err);

/* Keeps a copy in the room that was reserved in the instrument's @strings. */
const char *instrument_keep_text(struct instrument *instrument, const char *text);
/* The index of @word among @choices, which have "|" between them, or -1. */
int choice_index(const char *choices, const char *word);

#endif
