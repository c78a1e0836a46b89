/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A job's progress bar, on standard error if that is a terminal. */
#ifndef DINMIDI_CLI_SHARED_PROGRESS_H
#define DINMIDI_CLI_SHARED_PROGRESS_H

#include "lib/jobs/job.h"

/* All zero to start with. The last two mark the first bytes that were seen to move. */
struct progress_bar {
	bool shown;
	uint64_t started_us;
	uint64_t first_us;
	uint32_t first_bytes;
};

/* Shows nothing for a job that is over quickly. */
void progress_show(struct progress_bar *bar, const struct job_status *status);
void progress_clear(struct progress_bar *bar);

/* "3 of 100 messages (825 of 27500 bytes)", without totals that are not known. */
const char *progress_text(struct bytes *text, const struct transfer_progress *progress);

#endif
