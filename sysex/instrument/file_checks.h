/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Checks that the keys of a section agree, and fills in what follows from them. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_FILE_CHECKS_H
#define DINMIDI_SYSEX_INSTRUMENT_FILE_CHECKS_H

#include "sysex/instrument/file_keys.h"

/* The code that takes dumps apart trusts a record that has passed. */
int section_finish(const struct file_section *section, struct error *err);

#endif
