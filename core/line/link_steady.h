/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What steady mode learns of a link: the board's clock, and the delay each way.
 *
 * It learns by probes. A probe is an OPTIONS frame that changes nothing, which every
 * board answers at once with a STATUS. A burst is several probes at once, which wait
 * for one another as the frames of music do.
 */
#ifndef DINMIDI_CORE_LINE_LINK_STEADY_H
#define DINMIDI_CORE_LINE_LINK_STEADY_H

#include "core/line/link.h"

/* Sends a probe if one is due, and returns the next deadline. */
u64 link_steady_run(struct link *link, u64 now_ns);
/*
 * What is written just after a USB frame has begun waits longest for the next, and has no time
 * to spare. Returns @ns, or the end of that rush if @ns falls into it.
 */
u64 link_steady_after_rush_ns(const struct link *link, u64 ns);

/* For each STATUS or REJECT while the board is in steady mode, after link_out_status(). */
void link_steady_status(struct link *link, u16 ticks, u64 now_ns);

/* The delay in force for @port. @found is the link's own for that direction. */
static inline u32 link_steady_delay_us(const struct midi_port *port, const struct steady_delay *found)
{
	return port->settings.steady_delay_us ?: found->us;
}

/* Messages that miss a delay which was set by hand say nothing about the one that was found. */
static inline void link_steady_count_late(struct link_port *port, struct steady_delay *found,
					  u16 messages)
{
	port->midi->counters.late += messages;
	if (!port->midi->settings.steady_delay_us)
		found->late += messages;
}

#endif
