/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A dump may be the only copy of someone's sounds, so what came is kept whatever went wrong. */
#ifndef DINMIDI_CLI_SHARED_PARTIAL_H
#define DINMIDI_CLI_SHARED_PARTIAL_H

#include "util/bytes.h"
#include "util/error.h"

#define OPTION_FORCE { "force", 'f', NULL, "overwrite the file if it exists" }

/*
 * After the failure in @err, writes any @data as PATH.partial, and adds to the
 * error where it is. A @path that is a pipe or a device gets the data itself.
 */
void partial_keep(const char *path, const struct bytes *data, bool overwrite, struct error *err);
/* The same, but it never writes to @path. */
void partial_keep_beside(const char *path, const struct bytes *data, bool overwrite,
			 struct error *err);

#endif
