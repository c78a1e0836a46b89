// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/link/gather.h"
#include "firmware/port/listener.h"
#include "firmware/port/player.h"
#include "firmware/timer.h"

#if PORTS > 1

/*
 * An ATmega16U2 loses bytes above some 50 kB/s, and cannot tell us to wait. One frame
 * a millisecond stays under that. A short burst lets a chord through without delay.
 */
#define IN_SPACING_TICKS	MS_TO_TICKS(1)
#define IN_BURST_TICKS		(2 * IN_SPACING_TICKS)
/*
 * It passes up what it has every 4.096 ms, and meanwhile a clock on its way down
 * waits. That wait is least if it has only one STATUS, of the short form.
 */
#define STATUS_SPACING_TICKS	US_TO_TICKS(4200)
/* The offsets show that the last IN frame was lost. So many STATUS repeat them after one. */
#define OFFSETS_REPEATED	8
/* More than steady mode's stamps can pile up, since those give way by themselves. */
#define BEHIND_BYTES		48

static struct {
	bool on;
	bool behind;
	u8 first_port;		/* of the next GATHERED_IN: the ports take turns at a full frame */
	u8 offsets_owed;
	u16 in_at;		/* when the next IN frame would go, if there were no bursts */
	u16 status_at;
} gather;

bool gathering(void)
{
	return gather.on;
}

void gather_start(void)
{
	if (gather.on)
		return;
	gather.on = true;
	gather.in_at = timer.now;
	gather.status_at = timer.now;
}

void gather_stop(void)
{
	memset(&gather, 0, sizeof(gather));
}

void gather_beat(void)
{
	u8 n;

	gather.behind = false;
	for (n = 0; n < PORTS && gather.on; n++)
		gather.behind |= listener_backlog(port_at(n)) > BEHIND_BYTES;
	/* Ticks wrap, so a time that is left in the past would come round again. */
	gather.in_at = tick_later(gather.in_at, timer.now);
	gather.status_at = tick_later(gather.status_at, timer.now);
	if (!timer.beats && !gather.offsets_owed)
		gather.offsets_owed = 1;
}

/* Returns the bytes of MIDI in the piece at @at, or 0 if there is no whole piece for a port of ours. */
static u8 piece_length(const u8 *at, const u8 *end)
{
	if (at == end || link_port_of(*at) >= PORTS || link_without_port(*at) >= end - at)
		return 0;
	return link_without_port(*at);
}

bool gather_take_data(const u8 *pieces, u8 length)
{
	const u8 *at, *end = pieces + length;
	u8 needed[PORTS] = { 0 }, count;

	for (at = pieces; (count = piece_length(at, end)); at += 1 + count) {
		u8 n = link_port_of(*at);

		needed[n] += count;
		if (needed[n] > player_data_room(port_at(n)))
			return false;
	}
	for (at = pieces; (count = piece_length(at, end)); at += 1 + count)
		player_queue_data(port_at(link_port_of(*at)), at + 1, count);
	return true;
}

bool gather_in_due(void)
{
	u8 n;

	for (n = 0; n < PORTS; n++)
		if (listener_has_frame(port_at(n)))
			return timer_due(gather.in_at - IN_BURST_TICKS);
	return false;
}

bool gather_in_is_behind(void)
{
	return gather.behind;
}

u8 gather_in_frame(u8 *body)
{
	u8 length = 1, n = gather.first_port, i;

	gather.in_at = tick_later(gather.in_at, timer.now) + IN_SPACING_TICKS;
	gather.offsets_owed = OFFSETS_REPEATED;
	body[0] = LINK_GATHERED_IN;
	for (i = 0; i < PORTS && length < LINK_BODY_MAX - sizeof(struct link_in); i++) {
		struct link_in *piece = (struct link_in *)(body + length);
		u8 room = LINK_BODY_MAX - sizeof(*piece) - length, size;
		struct port *port = port_at(n);

		if (++n == PORTS)
			n = 0;
		if (!listener_has_frame(port))
			continue;
		if (listener_has_gap(port)) {
			if (length > 1)
				continue;
			gather.first_port = n;
			return listener_frame(port, (struct link_in *)body, LINK_DATA_MAX);
		}
		gather.first_port = n;
		size = listener_frame(port, piece, room < LINK_PIECE_MAX ? room : LINK_PIECE_MAX);
		piece->kind = link_with_port(size - sizeof(*piece), port_number(port));
		length += size;
	}
	return length;
}

bool gather_status_allowed(void)
{
	return timer_due(gather.status_at);
}

u8 gather_status_frame(struct link_gathered_status *status, u8 kind, u8 next_sequence, bool whole,
		       u16 ticks)
{
	u8 n;

	gather.status_at = timer.now + STATUS_SPACING_TICKS;
	status->kind = kind - LINK_STATUS + LINK_GATHERED_STATUS;
	status->next_sequence = next_sequence;
	for (n = 0; n < PORTS; n++) {
		const struct port *port = port_at(n);

		status->pairs[n][0] = port->player.data_played;
		status->pairs[n][1] = port->player.realtime_played;
		link_put16(status->pairs[PORTS + n], listener_offset(port));
	}
	if (gather.offsets_owed)
		gather.offsets_owed--;
	else if (!whole)
		return LINK_GATHERED_SHORT(PORTS);
	link_put16(status->pairs[2 * PORTS], ticks);
	return LINK_GATHERED_LONG(PORTS);
}

#endif
