// SPDX-License-Identifier: GPL-2.0-or-later
#include "lib/store/instrument_files.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/store/config.h"
#include "sysex/instrument/catalog.h"
#include "sysex/instrument/instrument_file.h"
#include "util/file.h"
#include "util/log.h"
#include "util/text.h"

struct loading {
	struct instrument *instruments[CATALOG_MAX];
	size_t count;
	void (*refused)(const char *id, const struct error *why);
};

static int read_file(struct instrument **instrument, const char *id, const char *path,
		     struct error *err)
{
	struct bytes text = {};
	struct stat status;
	uint8_t *content;
	size_t length;
	int ret;

	/* To open a pipe would make the daemon wait. */
	if (!stat(path, &status) && !S_ISREG(status.st_mode))
		return error_set(err, ERR_BAD_FILE, "%s: it is not a plain file", path);
	if (file_read(path, INSTRUMENT_FILE_MAX, &content, &length, err))
		return error_result(err);

	if (!text_decode(&text, content, length))
		ret = error_set(err, ERR_BAD_FILE, "it is not text: save it as UTF-8");
	else if (text.failed)
		ret = error_no_memory(err);
	else
		ret = instrument_parse(instrument, id, path, bytes_text(&text), err);
	bytes_free(&text);
	free(content);
	return ret ? error_prefix(err, "%s", path) : 0;
}

static void load_file(struct loading *loading, const char *folder, const char *name,
		      enum instrument_origin origin)
{
	const char *ending = strrchr(name, '.') ?: strchr(name, '\0');
	char id[NAME_MAX + 1], path[PATH_MAX + NAME_MAX + 2];
	struct error err;
	int ret;

	snprintf(id, sizeof(id), "%.*s", (int)(ending - name), name);
	snprintf(path, sizeof(path), "%s/%s", folder, name);
	if (strcmp(ending, INSTRUMENT_FILE_ENDING))
		ret = error_set(&err, ERR_BAD_FILE, "%s: the name of an instrument's file ends in %s",
				path, INSTRUMENT_FILE_ENDING);
	else if (loading->count == CATALOG_MAX)
		ret = error_set(&err, ERR_LIMIT, "%s: at most %d files are read", path, CATALOG_MAX);
	else
		ret = read_file(&loading->instruments[loading->count], id, path, &err);

	if (ret)
		loading->refused(id, &err);
	else
		loading->instruments[loading->count++]->origin = origin;
}

/* Editors and package managers leave copies such as dx7.conf~, which are passed over. */
static int is_candidate(const struct dirent *entry)
{
	const char *ending = strstr(entry->d_name, INSTRUMENT_FILE_ENDING);

	return entry->d_name[0] != '.' && (!ending || !strcmp(ending, INSTRUMENT_FILE_ENDING));
}

static void load_folder(struct loading *loading, const char *parent, const char *below,
			enum instrument_origin origin)
{
	struct dirent **entries;
	char folder[PATH_MAX];
	struct error err;
	int count;

	snprintf(folder, sizeof(folder), "%.*s%s", PATH_MAX / 2, parent, below);
	count = scandir(folder, &entries, is_candidate, alphasort);
	if (count < 0) {
		/* Another user's home, as HOME can be after su, is as good as none. */
		if (errno == ENOENT || errno == ENOTDIR || (errno == EACCES && access(folder, F_OK)))
			return;
		error_format_errno(&err, ERR_BAD_FILE, errno, "%s", folder);
		loading->refused("", &err);
		return;
	}
	for (int i = 0; i < count; i++) {
		load_file(loading, folder, entries[i]->d_name, origin);
		free(entries[i]);
	}
	free(entries);
}

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value && *value ? value : NULL;
}

void instrument_files_load(enum instrument_origin up_to,
			   void (*refused)(const char *id, const struct error *why))
{
	struct loading loading = { .refused = refused };
	char path[PATH_MAX];

	if (realpath("/proc/self/exe", path))
		load_folder(&loading, dirname(dirname(path)), "/share/dinmidi/instruments",
			    ORIGIN_SYSTEM);
	snprintf(path, sizeof(path), "%s", variable("DINMIDI_CONFIG") ?: CONFIG_PATH);
	load_folder(&loading, dirname(path), "/instruments", ORIGIN_SYSTEM);

	if (up_to == ORIGIN_USER && variable("DINMIDI_INSTRUMENTS"))
		load_folder(&loading, variable("DINMIDI_INSTRUMENTS"), "", ORIGIN_USER);
	else if (up_to == ORIGIN_USER && variable("XDG_CONFIG_HOME"))
		load_folder(&loading, variable("XDG_CONFIG_HOME"), "/dinmidi/instruments", ORIGIN_USER);
	else if (up_to == ORIGIN_USER && variable("HOME"))
		load_folder(&loading, variable("HOME"), "/.config/dinmidi/instruments", ORIGIN_USER);
	catalog_replace(loading.instruments, loading.count);
}

static void log_refused(const char *id, const struct error *why)
{
	log_warn("%s; the file is left out", why->text);
}

void instrument_files_load_system(void)
{
	instrument_files_load(ORIGIN_SYSTEM, log_refused);
}
