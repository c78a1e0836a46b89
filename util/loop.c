// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "util/loop.h"

static LIST_HEAD(, loop_watch) watches;
static LIST_HEAD(, loop_timer) timers;
static size_t watch_count;
static bool quitting;

static struct loop_watch signal_watch;
static void (*signal_caught)(int number);

void loop_watch(struct loop_watch *watch, int fd, short events,
		void (*ready)(struct loop_watch *watch, short revents))
{
	loop_unwatch(watch);
	*watch = (struct loop_watch){ .fd = fd, .events = events, .ready = ready, .active = true };
	LIST_INSERT_HEAD(&watches, watch, link);
	watch_count++;
}

void loop_unwatch(struct loop_watch *watch)
{
	if (!watch->active)
		return;
	LIST_REMOVE(watch, link);
	watch->active = false;
	watch_count--;
}

void loop_timer_set(struct loop_timer *timer, uint64_t due_us,
		    void (*expired)(struct loop_timer *timer))
{
	loop_timer_cancel(timer);
	*timer = (struct loop_timer){ .due_us = due_us, .expired = expired, .active = true };
	LIST_INSERT_HEAD(&timers, timer, link);
}

void loop_timer_cancel(struct loop_timer *timer)
{
	if (!timer->active)
		return;
	LIST_REMOVE(timer, link);
	timer->active = false;
}

static void signal_ready(struct loop_watch *watch, short revents)
{
	struct signalfd_siginfo info;

	if (read(watch->fd, &info, sizeof(info)) == sizeof(info))
		signal_caught(info.ssi_signo);
}

int loop_catch_signals(void (*caught)(int number), struct error *err)
{
	struct sigaction hangup;
	sigset_t set;
	int fd;

	signal_caught = caught;
	if (signal_watch.active)
		return 0;
	sigemptyset(&set);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	/* A blocked signal arrives even if it is ignored, which would defeat nohup. */
	if (sigaction(SIGHUP, NULL, &hangup) || hangup.sa_handler != SIG_IGN)
		sigaddset(&set, SIGHUP);
	fd = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
	if (fd < 0)
		return error_errno(err, ERR_FAILED, errno, "cannot catch signals");
	sigprocmask(SIG_BLOCK, &set, NULL);
	loop_watch(&signal_watch, fd, POLLIN, signal_ready);
	return 0;
}

static struct loop_timer *first_timer(bool only_ripe)
{
	struct loop_timer *timer, *first = NULL;

	LIST_FOREACH(timer, &timers, link)
		if ((timer->ripe || !only_ripe) && (!first || timer->due_us <= first->due_us))
			first = timer;
	return first;
}

static int wait_for_events(struct error *err)
{
	struct pollfd *fds = calloc(watch_count + 1, sizeof(*fds));
	const struct loop_timer *timer = first_timer(false);
	struct timespec timeout = { 0 };
	uint64_t now_us = clock_now_us();
	struct loop_watch *watch;
	size_t count = 0;
	int ret = 0;

	if (!fds)
		return error_no_memory(err);
	if (timer && timer->due_us > now_us) {
		uint64_t wait_us = timer->due_us - now_us;

		timeout.tv_sec = wait_us / 1000000 > INT32_MAX ? INT32_MAX : wait_us / 1000000;
		timeout.tv_nsec = wait_us % 1000000 * 1000;
	}
	LIST_FOREACH(watch, &watches, link)
		fds[count++] = (struct pollfd){ .fd = watch->fd, .events = watch->events };
	if (ppoll(fds, count, timer ? &timeout : NULL, NULL) < 0 && errno != EINTR)
		ret = error_errno(err, ERR_FAILED, errno, "cannot wait for events");
	count = 0;
	LIST_FOREACH(watch, &watches, link)
		watch->revents = fds[count++].revents;
	free(fds);
	return ret;
}

/* Both of these search afresh after each call, which may have changed the list. */
static void call_watches(void)
{
	struct loop_watch *watch = LIST_FIRST(&watches);

	while (watch) {
		short revents = watch->revents;

		if (!revents) {
			watch = LIST_NEXT(watch, link);
			continue;
		}
		watch->revents = 0;
		watch->ready(watch, revents);
		watch = LIST_FIRST(&watches);
	}
}

static void call_timers(uint64_t now_us)
{
	struct loop_timer *timer;

	/* A timer that is set again waits for the next step, so none can starve the watches. */
	LIST_FOREACH(timer, &timers, link)
		timer->ripe = timer->due_us <= now_us;
	while ((timer = first_timer(true))) {
		loop_timer_cancel(timer);
		timer->expired(timer);
	}
}

int loop_step(struct error *err)
{
	uint64_t woke_us;

	if (wait_for_events(err))
		return err->code;
	/* Input goes first, so that an answer that came in time is never called a timeout. */
	woke_us = clock_now_us();
	call_watches();
	call_timers(woke_us);
	return 0;
}

int loop_run(struct error *err)
{
	int ret = 0;

	while (!ret && !quitting)
		ret = loop_step(err);
	quitting = false;
	return ret;
}

void loop_quit(void)
{
	quitting = true;
}
