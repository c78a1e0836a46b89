// SPDX-License-Identifier: GPL-2.0-or-later
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/store/state.h"
#include "util/file.h"
#include "util/log.h"
#include "util/task.h"

#define STATE_FOLDER	"/var/lib/dinmidi"
#define STATE_MAX_BYTES	(4 << 20)
#define RETRY_US	2000000

/* In the order of writing, so the first is never the older. */
static const char *const copies[] = { "state", "state.copy" };

struct state state;

static struct saving {
	struct task task;
	char *text;
	bool failed;
	bool first_written;
	struct error error;
} saving;

static char *text_on_disk;
static bool changed_meanwhile;
static struct error trouble;
static struct loop_timer timer;

static const char *folder(void)
{
	const char *path = getenv("DINMIDI_STATE");

	return path && *path ? path : STATE_FOLDER;
}

static const char *in_folder(char path[PATH_MAX], const char *name, const char *suffix)
{
	snprintf(path, PATH_MAX, "%s/%s%s", folder(), name, suffix);
	return path;
}

static enum state_verdict read_copy(const char *path, struct state *into)
{
	enum state_verdict verdict;
	struct error ignored;
	size_t length;
	uint8_t *text;

	if (file_read(path, STATE_MAX_BYTES, &text, &length, &ignored))
		return STATE_DAMAGED;
	verdict = state_parse(into, (const char *)text, length);
	free(text);
	return verdict;
}

/* A link costs no space, and leaves the file in place until it can be replaced. */
static void keep_damaged(const char *name)
{
	char path[PATH_MAX], kept[PATH_MAX];

	if (access(in_folder(path, name, ""), F_OK))
		return;
	unlink(in_folder(kept, name, ".damaged"));
	log_warn("%s is damaged%s: going on with its sound lines and the other copy", path,
		 link(path, kept) ? "" : ", and is kept as .damaged");
}

static int read_copies(void (*damaged)(const char *name), struct error *err)
{
	char path[PATH_MAX];

	state.device_count = 0;
	state.connection_count = 0;
	for (size_t i = 0; i < ARRAY_SIZE(copies); i++) {
		enum state_verdict verdict = read_copy(in_folder(path, copies[i], ""), &state);

		if (verdict == STATE_WHOLE)
			break;
		if (verdict == STATE_TOO_NEW)
			return error_set(err, ERR_BAD_FILE, "%s: a newer dinmidi wrote it: %s", path,
					 "upgrade again, or move its folder away");
		if (damaged)
			damaged(copies[i]);
	}
	return 0;
}

int state_read(struct error *err)
{
	return read_copies(NULL, err);
}

static void remove_unfinished(void)
{
	DIR *dir = opendir(folder());
	const struct dirent *entry;

	if (!dir)
		return;
	while ((entry = readdir(dir)))
		if (!strncmp(entry->d_name, FILE_TEMPORARY, strlen(FILE_TEMPORARY)))
			unlinkat(dirfd(dir), entry->d_name, 0);
	closedir(dir);
}

int state_load(struct error *err)
{
	if (read_copies(keep_damaged, err))
		return err->code;
	remove_unfinished();
	state_changed();
	return 0;
}

static bool holds(const char *path, const char *text)
{
	struct error ignored;
	size_t length;
	uint8_t *old;
	bool same;

	if (file_read(path, STATE_MAX_BYTES, &old, &length, &ignored))
		return false;
	same = length == strlen(text) && !memcmp(old, text, length);
	free(old);
	return same;
}

static void write_copies(struct task *task)
{
	char path[PATH_MAX];

	file_make_folder(folder());
	for (size_t i = 0; i < ARRAY_SIZE(copies) && !saving.failed; i++) {
		in_folder(path, copies[i], "");
		saving.failed = !holds(path, saving.text) &&
				file_write(path, saving.text, strlen(saving.text), true, &saving.error);
		saving.first_written |= !saving.failed;
	}
}

static void timer_expired(struct loop_timer *expired);

static void copies_written(struct task *task)
{
	free(text_on_disk);
	text_on_disk = saving.failed ? NULL : saving.text;
	if (saving.failed) {
		free(saving.text);
		if (!trouble.code)
			log_warn("%s: changes are held in memory until it can", saving.error.text);
		trouble = saving.error;
		loop_timer_set(&timer, clock_now_us() + RETRY_US, timer_expired);
		return;
	}
	if (trouble.code)
		log_info("%s: saved again", folder());
	trouble.code = 0;
	if (changed_meanwhile)
		state_changed();
}

/* Returns whether there is anything for write_copies() to do. */
static bool prepare_saving(void)
{
	changed_meanwhile = false;
	loop_timer_cancel(&timer);
	saving = (struct saving){ .text = state_print(&state) };
	if (!saving.text)
		saving.failed = error_no_memory(&saving.error);
	else
		saving.first_written = text_on_disk && !strcmp(saving.text, text_on_disk);
	return !saving.failed && !saving.first_written;
}

static void timer_expired(struct loop_timer *expired)
{
	if (prepare_saving()) {
		if (!task_start(&saving.task, write_copies, copies_written, &saving.error))
			return;
		saving.failed = true;
	}
	copies_written(NULL);
}

void state_changed(void)
{
	changed_meanwhile = true;
	if (!saving.task.running && !timer.active)
		loop_timer_set(&timer, 0, timer_expired);
}

int state_save(struct error *err)
{
	task_finish(&saving.task);
	if (prepare_saving())
		write_copies(NULL);
	copies_written(NULL);
	/* The first copy is the one that the next start reads. */
	if (saving.first_written)
		return 0;
	*err = saving.error;
	return err->code;
}

const char *state_trouble(void)
{
	return trouble.code ? trouble.text : NULL;
}
