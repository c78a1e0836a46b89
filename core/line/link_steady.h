/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Measures what steady mode has to know about a link: the board's clock, and how long the delay
 * must be in each direction.
 *
 * It measures with probes. A probe is an OPTIONS frame that changes nothing. Every board, even
 * one with released firmware, answers it at once with a STATUS that has its time. The fastest
 * probes relate the two clocks (board_clock.h), and the slowest show the delay that is needed
 * (steady_delay.h). A burst is several probes sent together, which have to wait for one another
 * as the frames of music do.
 */
#ifndef DINMIDI_CORE_LINE_LINK_STEADY_H
#define DINMIDI_CORE_LINE_LINK_STEADY_H

#include "core/line/link.h"

/* Sends a probe if one is due, and returns the next deadline. */
u64 link_steady_run(struct link *link, u64 now_ns);
/*
 * A frame that is sent just after a USB frame has begun waits longest for the next one, so a
 * clock that is sent then has no time to wait behind other data too. That first part of a USB
 * frame is called the rush. Returns @ns, or the end of the rush if @ns falls into it.
 */
u64 link_steady_after_rush_ns(const struct link *link, u64 ns);

/* For each STATUS or REJECT while the board is in steady mode, after link_out_status(). */
void link_steady_status(struct link *link, u16 ticks, u64 now_ns);

/* A delay that was set by hand wins over @found, which is the link's own for that direction. */
static inline u32 link_steady_delay_us(const struct midi_port *port, const struct steady_delay *found)
{
	return port->settings.steady_delay_us ?: found->us;
}

/* Messages that miss a delay which was set by hand must not raise the one that was found. */
static inline void link_steady_count_late(struct link_port *port, struct steady_delay *found,
					  u16 messages)
{
	port->midi->counters.late += messages;
	if (!port->midi->settings.steady_delay_us)
		found->late += messages;
}

#endif
