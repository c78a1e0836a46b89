// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/eventfd.h>
#include <unistd.h>

#include "util/task.h"

void task_finish(struct task *task)
{
	if (!task->running)
		return;
	if (task->threaded) {
		pthread_join(task->thread, NULL);
		loop_unwatch(&task->watch);
		close(task->watch.fd);
	}
	loop_timer_cancel(&task->timer);
	task->running = false;
	task->done(task);
}

static void thread_ended(struct loop_watch *watch, short revents)
{
	task_finish(container_of(watch, struct task, watch));
}

static void unthreaded_ended(struct loop_timer *timer)
{
	task_finish(container_of(timer, struct task, timer));
}

static void *run(void *argument)
{
	struct task *task = argument;

	task->work(task);
	eventfd_write(task->watch.fd, 1);
	return NULL;
}

void task_start(struct task *task, void (*work)(struct task *task),
		void (*done)(struct task *task))
{
	int fd = eventfd(0, EFD_CLOEXEC);

	*task = (struct task){ .work = work, .done = done, .running = true };
	if (fd >= 0) {
		loop_watch(&task->watch, fd, POLLIN, thread_ended);
		task->threaded = !pthread_create(&task->thread, NULL, run, task);
		if (task->threaded)
			return;
		loop_unwatch(&task->watch);
		close(fd);
	}
	work(task);
	loop_timer_set(&task->timer, 0, unthreaded_ended);
}
