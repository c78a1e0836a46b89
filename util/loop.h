/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The process's one event loop. Nothing that it calls may block. A callback may
 * add, remove and free any watch or timer, its own too. Watches and timers are
 * embedded in their owners, start as zeroes, and are safe to remove twice.
 */
#ifndef DINMIDI_UTIL_LOOP_H
#define DINMIDI_UTIL_LOOP_H

#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

#include "util/clock.h"
#include "util/error.h"

struct loop_watch {
	int fd;
	short events;	/* may be changed at any time; errors and hang-ups always count */
	void (*ready)(struct loop_watch *watch, short revents);
	bool active;
	short revents;

	LIST_ENTRY(loop_watch) link;
};

struct loop_timer {
	uint64_t due_us;
	void (*expired)(struct loop_timer *timer);
	bool active;
	bool ripe;

	LIST_ENTRY(loop_timer) link;
};

void loop_watch(struct loop_watch *watch, int fd, short events,
		void (*ready)(struct loop_watch *watch, short revents));
/* Leaves the descriptor open. */
void loop_unwatch(struct loop_watch *watch);

/* Calls @expired once, when clock_now_us() reaches @due_us. Setting it again moves it. */
void loop_timer_set(struct loop_timer *timer, uint64_t due_us,
		    void (*expired)(struct loop_timer *timer));
void loop_timer_cancel(struct loop_timer *timer);

/*
 * From now on SIGINT, SIGTERM and SIGHUP are given to @caught by the loop, and
 * interrupt nothing. Call it before starting a thread.
 */
int loop_catch_signals(void (*caught)(int number), struct error *err);

/* Waits for something to happen, and calls those that it concerns. */
int loop_step(struct error *err);
/* Steps until loop_quit(). It may be run again afterwards. */
int loop_run(struct error *err);
void loop_quit(void);

#endif
