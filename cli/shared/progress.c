// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/shared/progress.h"
#include "util/escape.h"

#define QUIET_US	500000
#define BAR_COLUMNS	24

static void add_count(struct bytes *text, uint32_t count, uint32_t total, const char *thing)
{
	bytes_printf(text, "%u", count);
	if (total > count)
		bytes_printf(text, " of %u", total);
	bytes_printf(text, " %s%s", thing, (total > count ? total : count) == 1 ? "" : "s");
}

const char *progress_text(struct bytes *text, const struct transfer_progress *progress)
{
	add_count(text, progress->messages, progress->total_messages, "message");
	bytes_printf(text, " (");
	add_count(text, progress->bytes, progress->total_bytes, "byte");
	bytes_add(text, ')');
	return bytes_text(text);
}

/* From the pace so far, which has the pauses and the handshakes in it. */
static unsigned int seconds_left(const struct progress_bar *bar,
				 const struct transfer_progress *progress, uint64_t now_us)
{
	double byte_us = MIDI_BYTE_US;

	if (bar->first_bytes && progress->bytes > bar->first_bytes)
		byte_us = (double)(now_us - bar->first_us) / (progress->bytes - bar->first_bytes);
	return (progress->total_bytes - progress->bytes) * byte_us / 1e6 + 0.99;
}

static void describe(struct bytes *line, const struct progress_bar *bar,
		     const struct job_status *status, uint64_t now_us)
{
	const struct transfer_progress *progress = &status->progress;
	unsigned int percent, left_s;

	if (status->ahead) {
		bytes_printf(line, "waiting for %u job%s", status->ahead,
			     status->ahead == 1 ? "" : "s");
	} else if (!progress->bytes && !transfer_sends(status->kind)) {
		bytes_printf(line, "waiting for the instrument");
	} else if (!progress->total_bytes || progress->bytes > progress->total_bytes) {
		progress_text(line, progress);
	} else {
		percent = 100ull * progress->bytes / progress->total_bytes;
		left_s = seconds_left(bar, progress, now_us);
		bytes_add(line, '[');
		for (unsigned int i = 0; i < BAR_COLUMNS; i++)
			bytes_add(line, i < percent * BAR_COLUMNS / 100 ? '#' : '.');
		bytes_printf(line, "] %3u%%  %u:%02u left", percent, left_s / 60, left_s % 60);
	}
	bytes_printf(line, "  %s", ESCAPED(status->label));
}

void progress_show(struct progress_bar *bar, const struct job_status *status)
{
	uint64_t now_us = clock_now_us();
	struct winsize size = { 0 };
	struct bytes line = { 0 };
	size_t room;

	if (!bar->started_us)
		bar->started_us = now_us;
	if (!bar->first_bytes) {
		bar->first_bytes = status->progress.bytes;
		bar->first_us = now_us;
	}
	if (now_us - bar->started_us < QUIET_US || ioctl(STDERR_FILENO, TIOCGWINSZ, &size))
		return;
	/* A job in the background must not write over the prompt. */
	if (tcgetpgrp(STDERR_FILENO) > 0 && tcgetpgrp(STDERR_FILENO) != getpgrp())
		return;

	describe(&line, bar, status, now_us);
	/* A line that wraps cannot be drawn again. It is cut between UTF-8 characters. */
	for (room = (size.ws_col ?: 80) - 1; room && room < line.length; room--) {
		if ((line.data[room] & 0xc0) != 0x80)
			break;
	}
	fprintf(stderr, "\r%.*s\033[K", (int)room, bytes_text(&line));
	bar->shown = true;
	bytes_free(&line);
}

void progress_clear(struct progress_bar *bar)
{
	if (bar->shown)
		fputs("\r\033[K", stderr);
	bar->shown = false;
}
