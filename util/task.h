/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Work that may block, done on a thread of its own while the loop goes on. */
#ifndef DINMIDI_UTIL_TASK_H
#define DINMIDI_UTIL_TASK_H

#include <pthread.h>

#include "util/loop.h"

struct task {
	void (*work)(struct task *task);
	void (*done)(struct task *task);
	bool running;
	pthread_t thread;
	struct loop_watch watch;
};

/*
 * Calls @work, and then @done from the loop; @done may free the task. Until then
 * the loop must leave alone what @work uses. If no thread can be had, it
 * fails and calls neither.
 */
int task_start(struct task *task, void (*work)(struct task *task), void (*done)(struct task *task),
	       struct error *err);
/* If the task is running, blocks until its work ends and calls @done. */
void task_finish(struct task *task);

#endif
