/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between a Sample Dump and a file, which may hold a dump or any sound. */
#ifndef DINMIDI_CLI_SHARED_SOUND_H
#define DINMIDI_CLI_SHARED_SOUND_H

#include "cli/cli.h"
#include "util/bytes.h"

/* sound_to_dump() reads these. */
#define SOUND_OPTIONS									\
	{ "number", 'n', "N", "the sample's number in the sampler, from 0" },		\
	{ "device", 'd', "N", "the sampler's device number, from 0 (0)" },		\
	{ "bits", 'b', "N", "the bit depth, 8 to 28 (the file's)" },		\
	{ "channel", 'c', "left|right|mix", "which channel of a stereo file to use; a channel's number will do too" },	\
	{ "loop", 0, "FIRST:LAST", "the loop's first and last sample point; add :alternating for a loop that goes back and forth, or write none" },	\
	{ "name", 0, "TEXT", "the sample's name (the file's title)" }

/* Appends the Sample Dump of @content, with the options above applied. @path is for errors. */
int sound_to_dump(struct bytes *dump, const char *path, const uint8_t *content, size_t length,
		  const struct cli_args *args, struct error *err);

/*
 * Writes @dump as it is to a name that ends in .sds or .syx, and as a sound to any other.
 * It reads the options --force and --partial.
 */
int sound_save(const char *path, const struct bytes *dump, const struct cli_args *args,
	       struct error *err);

#endif
