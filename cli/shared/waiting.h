/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tells the user what a job waits for. Unlike the progress bar, this also goes into a log. */
#ifndef DINMIDI_CLI_SHARED_WAITING_H
#define DINMIDI_CLI_SHARED_WAITING_H

#include "cli/shared/progress.h"

/* All zero to start with. */
struct waiting {
	uint64_t look_us;	/* when to look again */
	uint32_t bytes;		/* the job's progress at the last look */
	uint32_t told_job;	/* the daemon's job that the user was last told of */
	bool told_command;
	bool told_program;
};

/* Call it as often as progress_show(). A wait of under a second is not mentioned. */
void waiting_tell(struct waiting *waiting, struct progress_bar *bar, const struct endpoint *endpoint,
		  const struct job_status *status);

#endif
