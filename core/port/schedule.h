/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Works out when an event on one of ALSA's sequencer queues was meant to be played.
 *
 * A queue has a time in nanoseconds, and a tick that follows from that time and the
 * tempo. Both move only when the queue's timer interrupts, usually once a millisecond.
 * So an event comes up to a millisecond late, though it still has its stamp. Two steps
 * lead from a stamp to our own clock:
 *
 * 1. From a tick to the queue's time. The queue does not tell when its present tick
 *    began, so we keep one tick whose time is known, and count on from there.
 * 2. From the queue's time to ours. Each reading of the queue pairs the two, but is
 *    late by as much as the timer's last interrupt was. The earliest pair is the best.
 */
#ifndef DINMIDI_CORE_PORT_SCHEDULE_H
#define DINMIDI_CORE_PORT_SCHEDULE_H

#include "core/types.h"

/* A queue with this skew runs at the speed of our clock. */
#define MIDI_SKEW_ONE	0x10000

/* What a queue says of itself. */
struct midi_schedule_reading {
	u64 now_ns;		/* our time, just after it was read */
	s64 time_ns;
	u32 tick;
	u32 tick_ns;		/* the length of a tick at the present tempo */
	u32 skew;
	bool running;
	bool from_timer;	/* it was read in an interrupt, so the timer has surely started */
};

/* What the sequencer announces of a queue. */
enum midi_schedule_change {
	MIDI_SCHEDULE_STARTED,		/* from zero */
	MIDI_SCHEDULE_PAUSED,		/* it has stopped, or continues */
	MIDI_SCHEDULE_TEMPO,
	MIDI_SCHEDULE_TICK_SET,
	MIDI_SCHEDULE_TIME_SET,
};

/* A stretch with one tempo. */
struct midi_schedule_tempo {
	u32 tick;		/* its first */
	u32 tick_ns;		/* 0 if nothing is known */
	s64 time_ns;		/* when @tick began, or a little later */
};

/* All zero is a queue of which nothing is known. */
struct midi_schedule {
	struct midi_schedule_tempo tempo, tempo_before;

	u32 skew;		/* 0 until the rest has had a reading */
	s64 base_time_ns;
	u64 base_now_ns;	/* our time at that time of the queue's */
	u64 window_ends_ns;
	u32 window_readings;
	s64 window_least_ns;	/* by which its readings were later than the base says */
};

/* @reading is from just after the change. */
void midi_schedule_follow(struct midi_schedule *schedule, enum midi_schedule_change change,
			  const struct midi_schedule_reading *reading);

/*
 * For an event that has just come, whose @stamp is a tick or a time of the queue's.
 * Returns our time for that stamp, or 0 if it makes no sense: the queue stands still,
 * or the stamp is in the future or long past.
 */
u64 midi_schedule_time_of(struct midi_schedule *schedule,
			  const struct midi_schedule_reading *reading, s64 stamp, bool is_tick);

#endif
