/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Dump files and typed messages, as every command takes them. */
#ifndef DINMIDI_CLI_SHARED_DUMPFILE_H
#define DINMIDI_CLI_SHARED_DUMPFILE_H

#include "cli/cli.h"
#include "sysex/file/dump.h"
#include "sysex/instrument/patches.h"

#define DUMPFILE_PARTIAL_OPTION \
	{ "partial", 0, NULL, "if a file is cut short, use the complete messages that it has" }

/* For dumpfile_load(), beside the flags of dump_read(): a song with no SysEx is no error. */
#define DUMPFILE_SONG_OK 0x100

/*
 * Reads @path, or standard input for "-", and prints its warnings. @dump needs
 * dump_free() whatever the result.
 */
int dumpfile_load(struct dump *dump, const char *path, unsigned int flags, struct error *err);
/* The same for a dump of @instrument, which may be NULL. Its bare data is then taken too. */
int dumpfile_load_as(struct dump *dump, const char *path, const struct instrument *instrument,
		     unsigned int flags, struct error *err);
/* The same in two steps. The caller frees *@content. */
int dumpfile_read(const char *path, uint8_t **content, size_t *length, struct error *err);
int dumpfile_parse(struct dump *dump, const char *path, const uint8_t *content, size_t length,
		   const struct instrument *instrument, unsigned int flags, struct error *err);
void dumpfile_warn(const struct dump *dump, const char *path);

/* As patches_read(). With an @instrument, a dump that has no message of it is refused. */
int dumpfile_patches(struct patch_list *list, const struct dump *dump, const char *path,
		     const struct instrument *instrument, struct error *err);

/* Appends the message that @words spell, as hex or by name. Warns of a wrong checksum. */
int dumpfile_typed(struct bytes *out, int count, char *const words[], struct error *err);

#endif
