// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/shared/partial.h"
#include "util/file.h"

void partial_keep_beside(const char *path, const struct bytes *data, bool overwrite,
			 struct error *err)
{
	char name[PATH_MAX + 32];
	struct error fault;
	struct stat st;

	if (!data->length)
		return;
	/* An earlier try may have got further. */
	snprintf(name, sizeof(name), "%s.partial", path);
	for (unsigned int try = 2; !overwrite && !lstat(name, &st); try++)
		snprintf(name, sizeof(name), "%s.partial.%u", path, try);
	if (file_write(name, data->data, data->length, overwrite, &fault))
		error_append(err, "; what came is lost: %s", fault.text);
	else
		error_append(err, "; what came is kept in %s", name);
}

void partial_keep(const char *path, const struct bytes *data, bool overwrite, struct error *err)
{
	struct error ignored;
	struct stat st;

	/* A pipe has no name to add to, and its reader has the exit code. */
	if (strcmp(path, "-") && (stat(path, &st) || S_ISREG(st.st_mode) || S_ISDIR(st.st_mode)))
		partial_keep_beside(path, data, overwrite, err);
	else if (err->code != ERR_OUTPUT)
		file_write(path, data->data, data->length, true, &ignored);
}
