/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The instruments, as every command knows them. */
#ifndef DINMIDI_CLI_SHARED_INSTRUMENTS_H
#define DINMIDI_CLI_SHARED_INSTRUMENTS_H

#include "cli/cli.h"
#include "sysex/instrument/patch.h"

#define INSTRUMENT_OPTION \
	{ "instrument", 0, "INSTRUMENT", "take the dump as this instrument's, such as dx7" }

/*
 * Reads the system's files and the user's, the first time that it is called, and warns of
 * each that is bad. Returns how many were.
 */
size_t instruments_load(void);

/* Fails with ERR_USAGE, or with ERR_BAD_FILE if its file is bad. No @id gives NULL. */
int instruments_find(const struct instrument **instrument, const char *id, struct error *err);

/* Such as "bank 2, slot 17", or "" if the dump does not say. */
struct patch_place {
	char text[40];
};

struct patch_place patch_place(const struct patch *patch);
/* A new object with the keys that inspect gives a patch. */
cJSON *patch_json(const struct patch *patch);

#endif
