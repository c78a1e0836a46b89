/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Reads the text of an instrument's file. Documentation/internals/adding-an-instrument.md has the
 * format.
 */
#ifndef DINMIDI_SYSEX_INSTRUMENT_INSTRUMENT_FILE_H
#define DINMIDI_SYSEX_INSTRUMENT_INSTRUMENT_FILE_H

#include "sysex/instrument/instrument.h"
#include "util/error.h"

#define INSTRUMENT_FORMAT	1
#define INSTRUMENT_FILE_MAX	(64 << 10)
#define INSTRUMENT_FILE_ENDING	".conf"

/*
 * @text has LF line ends, and @path may be NULL. The caller frees *@result with
 * instrument_free(). Fails with ERR_BAD_FILE and a text that starts "line N: ".
 */
int instrument_parse(struct instrument **result, const char *id, const char *path,
		     const char *text, struct error *err);

#endif
