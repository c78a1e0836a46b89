// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "util/task.h"

void task_finish(struct task *task)
{
	if (!task->running)
		return;
	pthread_join(task->thread, NULL);
	loop_unwatch(&task->watch);
	close(task->watch.fd);
	task->running = false;
	task->done(task);
}

static void thread_ended(struct loop_watch *watch, short revents)
{
	task_finish(container_of(watch, struct task, watch));
}

static void *run(void *argument)
{
	struct task *task = argument;

	task->work(task);
	eventfd_write(task->watch.fd, 1);
	return NULL;
}

static int refuse(int errnum, struct error *err)
{
	return error_set(err, ERR_FAILED, "cannot start a thread: %s: %s", strerror(errnum),
			 "raise the limit on processes, open files or memory");
}

int task_start(struct task *task, void (*work)(struct task *task), void (*done)(struct task *task),
	       struct error *err)
{
	int errnum, fd = eventfd(0, EFD_CLOEXEC);

	if (fd < 0)
		return refuse(errno, err);
	*task = (struct task){ .work = work, .done = done };
	loop_watch(&task->watch, fd, POLLIN, thread_ended);
	errnum = pthread_create(&task->thread, NULL, run, task);
	if (errnum) {
		loop_unwatch(&task->watch);
		close(fd);
		return refuse(errnum, err);
	}
	task->running = true;
	return 0;
}
