// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link_out.h"
#include "core/line/link_play.h"
#include "core/line/link_steady.h"

#define REALTIME_MAX	(LINK_STAMP_SIZE + 1)
/* Frames kept free for real-time bytes. */
#define REALTIME_FRAMES	4

/*
 * A clock cannot overtake a frame that the tty has taken, and a USB tty has only two writes
 * under way at once. So a dump goes in frames of LINK_DATA_SHORT bytes, one in each 1 ms frame
 * of USB. A clock then has little to wait for, and finds the second write free. The dumps of
 * several ports take turns within that millisecond, and share a frame only when they fall
 * behind. No port puts more than DATA_LONG bytes of any kind in one frame.
 */
#define DATA_LONG	16

/* When a unit should start, or 0 if it has no time. */
static u64 start_time_ns(const struct link *link, const struct link_port *port,
			 const struct midi_unit *unit)
{
	if (!link_port_is_steady(link, port) || unit->due_ns == MIDI_NEVER)
		return 0;
	return unit->due_ns + MIDI_US(link_steady_delay_us(port->midi, &link->steady.out));
}

/* Puts a stamp at @at, if the unit has a time and has not missed it. Returns the stamp's size. */
static u8 put_stamp(struct link *link, struct link_port *port, const struct midi_unit *unit, u8 *at,
		    u64 now_ns)
{
	struct link_kept_frame *frame = link_out_next_frame(link);
	u64 start_ns = start_time_ns(link, port, unit);

	if (start_ns)
		steady_delay_use(&link->steady.out, unit->bytes[unit->length - 1], now_ns);
	if (start_ns <= now_ns) {
		link_steady_count_late(port, &link->steady.out, start_ns && !unit->continues_sysex);
		return 0;
	}
	link_put_stamp(at, board_clock_ticks_at(&link->clock, start_ns));
	frame->stamped_ns = midi_later(frame->stamped_ns, start_ns);
	return LINK_STAMP_SIZE;
}

static bool send_realtime(struct link *link, struct link_port *port, u64 now_ns)
{
	struct link_port_out *credits = &port->out;
	u8 *payload = link_out_next_payload(link), length;
	struct midi_unit unit;

	/*
	 * With several ports, one that sends nothing but clocks sends them as DATA. They would only
	 * overtake each other, and the board has no time to read a frame for each.
	 */
	if (link_gathers(link) && credits->flooded && link_out_on_board(port))
		return false;
	if (link_out_room(link) < REALTIME_MAX ||
	    (u8)(credits->realtime_sent - credits->realtime_played) >= link->board.realtime_credits ||
	    !midi_output_pull_realtime(&port->midi->output, MIDI_LANE_REALTIME, now_ns, &unit))
		return false;
	length = put_stamp(link, port, &unit, payload, now_ns);
	payload[length++] = unit.bytes[0];
	credits->realtime_sent++;
	link_out_send(link, link_with_port(LINK_REALTIME, port->midi->number), length, now_ns);
	return true;
}

/*
 * Puts a unit at @at, and returns the bytes used. It gets a stamp only if the wire will be
 * idle before its time. One that has to wait for the wire anyway does not count as late.
 */
static u8 put_data(struct link *link, struct link_port *port, const struct midi_unit *unit, u8 *at,
		   u64 now_ns)
{
	struct link_port_out *out = &port->out;
	u64 start_ns = midi_later(start_time_ns(link, port, unit), now_ns);
	u8 stamp = start_ns > out->wire_free_ns ? put_stamp(link, port, unit, at, now_ns) : 0;
	u8 added = stamp, i;

	/*
	 * An instrument acts on a message's last byte. In running status that would come one byte's
	 * time sooner than in other messages, so a stamped message gets its status back.
	 */
	if (stamp && !midi_is_status(unit->bytes[0]) && !unit->continues_sysex) {
		at[added++] = port->midi->output.status_in_force;
		port->midi->counters.out_bytes++;
	}
	out->wire_free_ns = midi_later(out->wire_free_ns, start_ns) +
			    (added - stamp + unit->length) * MIDI_US(MIDI_BYTE_US);
	memcpy(at + added, unit->bytes, unit->length);
	for (i = 0; i < added + unit->length; i++)
		out->is_added[out->data_sent++] = i < added;
	return added + unit->length;
}

static int at_most(int value, int limit)
{
	return value < limit ? value : limit;
}

/* Whether the port's queue on the board runs low in a dump, because this computer was held up. */
static bool runs_low(const struct link *link, const struct link_port *port)
{
	u8 credits = link->board.data_credits;

	/* A board that gathers reports less often, so it holds fewer bytes than we think. */
	return port->out.dumping &&
	       link_out_on_board(port) < (link_gathers(link) ? credits * 3 / 4 : credits / 2);
}

/*
 * How many bytes of SysEx the port may put in this frame. If it runs low, it also gets as many
 * as the wire has played while we were held up, so that the dump has no gap.
 */
static int sysex_allowance(const struct link *link, const struct link_port *port, u64 now_ns)
{
	u64 held_up_ns = midi_earlier(now_ns - port->out.data_due_ns, LINK_POLL_NS);

	if (!runs_low(link, port))
		return LINK_DATA_SHORT;
	return LINK_DATA_SHORT + (u32)held_up_ns / (u32)MIDI_US(MIDI_BYTE_US);
}

/*
 * Whether the port's dump may add to the frame that is being made. If the tty is still busy,
 * the dump waits for up to a millisecond. By then the other ports' dumps are due too, and can
 * share one frame with it.
 */
static bool has_turn(struct link *link, const struct link_port *port, u64 now_ns)
{
	struct link_turns *turns = &link->turns;
	u64 latest_ns = turns->taken_ns + LINK_DATA_SPACING_NS;

	if (!link_gathers(link))
		return true;
	if (link_out_lacks_credits(link, port))
		return false;
	/* A port that has fallen behind need not wait for its turn if a frame is going now. */
	if (runs_low(link, port) && now_ns >= port->out.data_due_ns + LINK_DATA_SPACING_NS &&
	    turns->taken_ns == now_ns)
		return true;
	if (now_ns < turns->due_ns)
		return false;
	if (now_ns >= latest_ns || !link_is_congested(link))
		return true;
	turns->due_ns = midi_earlier(latest_ns, now_ns + LINK_OUTBOX_RETRY_NS);
	return false;
}

static void take_turn(struct link *link, const struct link_port *port, u64 now_ns)
{
	struct link_turns *turns = &link->turns;

	turns->next_port = (port->midi->number + 1) % link->port_count;
	turns->taken_ns = now_ns;
	turns->due_ns = now_ns + (u32)LINK_DATA_SPACING_NS / link->port_count;
}

/* Puts up to @room bytes of the port's output at @at, and returns how many. */
static u8 put_piece(struct link *link, struct link_port *port, u8 *at, int room, u64 now_ns)
{
	bool steady = link_port_is_steady(link, port);
	int length = 0, sysex = 0, allowance;
	bool only_realtime = true;
	struct midi_unit unit;

	if (now_ns < port->out.data_due_ns || (port->out.dumping && !has_turn(link, port, now_ns)))
		return 0;
	allowance = sysex_allowance(link, port, now_ns);
	room = at_most(room, link->board.data_credits - link_out_on_board(port));
	room = at_most(room, DATA_LONG) - (steady ? LINK_STAMP_SIZE : 0);

	while (length < room && sysex < allowance &&
	       midi_output_pull(&port->midi->output, room - length, now_ns, &unit)) {
		length += put_data(link, port, &unit, at + length, now_ns);
		sysex += unit.continues_sysex || unit.bytes[0] == MIDI_SYSEX;
		only_realtime &= midi_is_realtime(unit.bytes[0]);
	}
	if (!length)
		return 0;
	port->out.flooded = only_realtime;
	port->out.dumping = sysex && port->midi->output.pool.queued;
	if (sysex)
		take_turn(link, port, now_ns);
	/* Steady mode's delay leaves time to collect notes for a millisecond too. */
	if (sysex || steady)
		port->out.data_due_ns = now_ns + LINK_DATA_SPACING_NS;
	return length;
}

/*
 * Makes one frame of all ports' data. Each port's piece begins with a byte for its number and
 * length. If only one port has data, that byte is dropped, and it goes as plain DATA.
 */
static bool send_data(struct link *link, u64 now_ns)
{
	u8 *payload = link_out_next_payload(link), first = link->turns.next_port, pieces = 0, i;
	int length = 0, room;

	if (link_out_unacknowledged(link) >= LINK_UNACKNOWLEDGED_MAX - REALTIME_FRAMES * link->port_count)
		return false;
	room = link_out_room(link) - (LINK_OUT_OVERHEAD_MAX + REALTIME_MAX) * link->port_count;
	room = at_most(room + 1, LINK_BODY_MAX - sizeof(struct link_sequenced));

	for (i = 0; i < link->port_count; i++) {
		struct link_port *port = &link->port[(first + i) % link->port_count];
		u8 count = put_piece(link, port, payload + length + 1, room - length - 1, now_ns);

		if (!count)
			continue;
		payload[length] = link_with_port(count, port->midi->number);
		length += 1 + count;
		pieces++;
	}
	if (pieces > 1) {
		link_out_send(link, LINK_GATHERED_DATA, length, now_ns);
	} else if (pieces) {
		u8 kind = link_with_port(LINK_DATA, link_port_of(payload[0]));

		memmove(payload, payload + 1, --length);
		link_out_send(link, kind, length, now_ns);
	}
	return pieces;
}

/* Sends at most one byte for each port, so that a busy port cannot delay the others' clocks. */
static bool send_realtimes(struct link *link, u64 now_ns)
{
	struct link_port *port;
	bool sent = false;

	link_for_each_port(port, link)
		sent |= send_realtime(link, port, now_ns);
	return sent;
}

/* A port that waits for credits or for the window needs no timer, since a STATUS will come. */
static u64 data_deadline_ns(const struct link *link, const struct link_port *port, u64 now_ns)
{
	u64 due_ns = port->out.data_due_ns;

	if (port->out.dumping && link_gathers(link))
		due_ns = link_out_lacks_credits(link, port) ? 0 : midi_later(due_ns, link->turns.due_ns);
	return due_ns > now_ns && !midi_output_idle(&port->midi->output) ? due_ns : MIDI_NEVER;
}

/*
 * A write just after the start of a USB frame waits longest for the next one (see
 * link_steady.h). A clock behind it would then miss its time, so a dump avoids that moment.
 * With several ports it cannot, because they need the whole millisecond for their turns.
 */
static void keep_dump_out_of_rush(struct link *link, struct link_port *port, u64 now_ns)
{
	u64 due_ns;

	if (!port->out.dumping || !link_port_is_steady(link, port) || link_gathers(link) ||
	    now_ns < port->out.data_due_ns || runs_low(link, port))
		return;
	due_ns = link_steady_after_rush_ns(link, now_ns);
	if (due_ns > now_ns)
		port->out.data_due_ns = due_ns;
}

u64 link_play_run(struct link *link, u64 now_ns)
{
	struct link_port *port;
	u64 deadline_ns;

	while (send_realtimes(link, now_ns))
		;
	link_for_each_port(port, link) {
		link_out_options(link, port, now_ns);
		/* A dump can be dropped, and what is written next must not wait for its turn. */
		port->out.dumping &= !!port->midi->output.pool.queued;
		keep_dump_out_of_rush(link, port, now_ns);
	}
	if (link_out_send_command(link, now_ns))
		while (send_data(link, now_ns) || send_realtimes(link, now_ns))
			;

	deadline_ns = link_out_command_due_ns(link, now_ns);
	link_for_each_port(port, link)
		deadline_ns = midi_earlier(deadline_ns, data_deadline_ns(link, port, now_ns));
	return deadline_ns;
}
