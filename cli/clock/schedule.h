/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps a sequencer queue filled with a metronome's events, well ahead of their time. To act on an
 * order, it takes back what is queued beyond the next few milliseconds, and queues that anew.
 *
 * Our own sequencer port gets each event too. That echo tells for certain what has been played, so
 * no pulse is lost or doubled, however long the program is held up in the middle of a change.
 */
#ifndef CLI_CLOCK_SCHEDULE_H
#define CLI_CLOCK_SCHEDULE_H

#include "cli/clock/followers.h"
#include "cli/clock/metronome.h"

/**
 * struct schedule - the queue, and two copies of the metronome
 * @seq: our client, whose descriptor is readable when there are echoes
 * @queue: its number
 * @followers: where the events go
 * @played: has given out all that has been played, or can no longer be taken back
 * @ahead: has given out all that has been queued
 * @settled_ns: @played has given out the events before this time
 * @echoed_ns: the time of the last echo
 */
struct schedule {
	snd_seq_t *seq;
	int queue;
	struct followers *followers;
	struct metronome played;
	struct metronome ahead;
	uint64_t settled_ns;
	uint64_t echoed_ns;
};

/* Connects the followers, starts the queue, and begins the first order. */
int schedule_open(struct schedule *schedule, struct followers *followers, uint32_t tempo,
		  struct error *err);
void schedule_close(struct schedule *schedule);

/* Reads the echoes, and queues what has come within reach. */
int schedule_run(struct schedule *schedule, struct error *err);

/*
 * An order is given to @schedule->played between these two calls, at the time
 * @schedule->settled_ns.
 */
int schedule_begin_order(struct schedule *schedule, struct error *err);
int schedule_end_order(struct schedule *schedule, struct error *err);

/* Whether the Stop of metronome_end() has been played. */
bool schedule_is_over(const struct schedule *schedule);

#endif
