/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Adds the instruments' files on the disk to the catalog. */
#ifndef DINMIDI_LIB_STORE_INSTRUMENT_FILES_H
#define DINMIDI_LIB_STORE_INSTRUMENT_FILES_H

#include "sysex/instrument/instrument.h"

/*
 * Reads the installed files, then those beside the configuration, and for ORIGIN_USER
 * then the user's own. A bad file is left out, and @refused is told its instrument's
 * ID and why. No instrument from an earlier call may still be in use.
 */
void instrument_files_load(enum instrument_origin up_to,
			   void (*refused)(const char *id, const struct error *why));
/* The same for the daemon, which knows no user's files, and logs the bad ones. */
void instrument_files_load_system(void);

#endif
