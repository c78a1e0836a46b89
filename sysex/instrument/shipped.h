/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The files of instruments/, which the build puts into the programs. */
#ifndef DINMIDI_SYSEX_INSTRUMENT_SHIPPED_H
#define DINMIDI_SYSEX_INSTRUMENT_SHIPPED_H

struct shipped_file {
	const char *id;
	const char *text;
};

/* It ends with an empty one. */
extern const struct shipped_file shipped_files[];

#endif
