// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link_out.h"

#define HEADER_SIZE	((u8)sizeof(struct link_sequenced))
/* Around the payload: header, CRC and end, and an escape for the sequence and the CRC. */
#define OVERHEAD_MAX	(HEADER_SIZE + LINK_CRC_SIZE + 1 + 1 + LINK_CRC_SIZE)
#define REALTIME_MAX	(LINK_STAMP_SIZE + 1)
/* Frames kept free for real-time bytes. */
#define REALTIME_FRAMES	4

/*
 * Nothing passes a frame that the tty has taken, and a USB tty has only two
 * writes under way. So a dump goes in short frames, one to a USB frame, which
 * leaves a clock little to wait for and a write of its own.
 */
#define DATA_LONG	16
#define DATA_SHORT	4

static u8 unacknowledged(const struct link_out *out)
{
	return out->next - out->acknowledged;
}

static struct link_kept_frame *kept(struct link_out *out, u8 sequence)
{
	return &out->kept[sequence % LINK_UNACKNOWLEDGED_MAX];
}

bool link_out_busy(const struct link *link)
{
	const struct link_port_out *credits = &link->port.out;

	return unacknowledged(&link->out) || credits->data_sent != credits->data_played ||
	       credits->realtime_sent != credits->realtime_played;
}

/* The payload that one more frame may have; not positive if there can be none. */
static int window_room(const struct link *link)
{
	if (unacknowledged(&link->out) == LINK_UNACKNOWLEDGED_MAX)
		return 0;
	return link->board.window - (int)link->out.window_used - OVERHEAD_MAX;
}

static u8 *next_payload(struct link_out *out)
{
	return kept(out, out->next)->body + HEADER_SIZE;
}

static void send_payload(struct link *link, u8 kind, u8 length, u64 now_ns)
{
	struct link_out *out = &link->out;
	struct link_kept_frame *frame = kept(out, out->next);

	if (!unacknowledged(out))
		out->resend_due_ns = now_ns + LINK_RESEND_OUT_NS;
	frame->body[0] = kind;
	frame->body[1] = out->next++;
	frame->length = HEADER_SIZE + length;
	frame->size = link_send(link, frame->body, frame->length, now_ns);
	out->window_used += frame->size;
}

/*
 * A stamp wraps in 65 ms, so the board would take one that is 50 ms old for the
 * future, and wait for it. A frame whose time has passed gets a time that has only
 * just passed. Its new CRC must not need more escapes than the window has room for.
 */
static void refresh_stamps(struct link *link, struct link_kept_frame *frame, u64 now_ns)
{
	u8 encoded[LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)], at;
	int tries = 8;
	u16 ticks;

	if (!frame->stamped_ns || frame->stamped_ns > now_ns || !link->clock.locked)
		return;
	ticks = board_clock_ticks_at(&link->clock, now_ns);
	do {
		ticks--;
		for (at = HEADER_SIZE; at < frame->length; at++)
			if (frame->body[at] == LINK_STAMP)
				link_put_stamp(frame->body + at, ticks);
	} while (link_frame_encode(encoded, frame->body, frame->length) > frame->size && --tries);
}

static void resend(struct link *link, u64 now_ns)
{
	struct link_out *out = &link->out;
	u8 sequence;

	for (sequence = out->acknowledged; sequence != out->next; sequence++) {
		struct link_kept_frame *frame = kept(out, sequence);

		refresh_stamps(link, frame, now_ns);
		link_send(link, frame->body, frame->length, now_ns);
		link->port.midi->counters.resends++;
		out->resent = true;
	}
	out->resend_due_ns = now_ns + LINK_RESEND_OUT_NS;
}

static void take_acknowledgment(struct link_out *out, u8 next_sequence, u64 now_ns)
{
	while (out->acknowledged != next_sequence) {
		struct link_kept_frame *frame = kept(out, out->acknowledged++);

		out->window_used -= frame->size;
		frame->stamped_ns = 0;
		out->resend_due_ns = now_ns + LINK_RESEND_OUT_NS;
		out->resent = false;
	}
}

static void take_credits(struct link_port *port, u8 data, u8 realtime)
{
	struct link_port_out *credits = &port->out;
	u32 midi_bytes = 0;

	while (data--)
		midi_bytes += !credits->is_added[credits->data_played++];
	if (credits->data_played == credits->data_sent)
		credits->wire_free_ns = 0;
	credits->realtime_played += realtime;
	midi_output_played(&port->midi->output, MIDI_LANE_DATA, midi_bytes);
	midi_output_played(&port->midi->output, MIDI_LANE_REALTIME, realtime);
}

bool link_out_status(struct link *link, const struct link_status *status, u64 now_ns)
{
	const struct link_port_out *credits = &link->port.out;
	struct link_out *out = &link->out;
	u8 frames = status->next_sequence - out->acknowledged;
	u8 data = status->data_played - credits->data_played;
	u8 realtime = status->realtime_played - credits->realtime_played;

	if (frames > unacknowledged(out) || data > (u8)(credits->data_sent - credits->data_played) ||
	    realtime > (u8)(credits->realtime_sent - credits->realtime_played))
		return false;
	take_acknowledgment(out, status->next_sequence, now_ns);
	take_credits(&link->port, data, realtime);

	/*
	 * Each frame behind a lost one brings a REJECT, and one answer serves them
	 * all. Silence is no reason to resend: the frames may only be held up, and
	 * their copies would reach the board with them, past its window.
	 */
	if ((status->kind == LINK_REJECT && !out->resent) || now_ns >= out->resend_due_ns)
		resend(link, now_ns);
	return frames || data || realtime || !link_out_busy(link);
}

/* When a unit should start, or 0 if it has no time. */
static u64 start_time_ns(const struct link *link, const struct link_port *port,
			 const struct midi_unit *unit)
{
	if (!link_is_steady(link) || unit->due_ns == MIDI_NEVER)
		return 0;
	return unit->due_ns + MIDI_US(port->midi->settings.steady_delay_us);
}

/* Puts a stamp at @at, if the unit has a time and has not missed it. Returns the stamp's size. */
static u8 put_stamp(struct link *link, struct link_port *port, const struct midi_unit *unit, u8 *at,
		    u64 now_ns)
{
	struct link_kept_frame *frame = kept(&link->out, link->out.next);
	u64 start_ns = start_time_ns(link, port, unit);

	if (start_ns <= now_ns) {
		port->midi->counters.late += start_ns && !unit->continues_sysex;
		return 0;
	}
	link_put_stamp(at, board_clock_ticks_at(&link->clock, start_ns));
	frame->stamped_ns = midi_later(frame->stamped_ns, start_ns);
	return LINK_STAMP_SIZE;
}

static bool send_realtime(struct link *link, struct link_port *port, u64 now_ns)
{
	struct link_port_out *credits = &port->out;
	u8 *payload = next_payload(&link->out), length;
	struct midi_unit unit;

	if (window_room(link) < REALTIME_MAX ||
	    (u8)(credits->realtime_sent - credits->realtime_played) >= link->board.realtime_credits ||
	    !midi_output_pull_realtime(&port->midi->output, MIDI_LANE_REALTIME, now_ns, &unit))
		return false;
	length = put_stamp(link, port, &unit, payload, now_ns);
	payload[length++] = unit.bytes[0];
	credits->realtime_sent++;
	send_payload(link, LINK_REALTIME, length, now_ns);
	return true;
}

/* A message that has to wait for the wire anyway needs no stamp, and is not late. */
static u8 put_data(struct link *link, struct link_port *port, const struct midi_unit *unit, u8 *at,
		   u64 now_ns)
{
	struct link_port_out *out = &port->out;
	u64 start_ns = midi_later(start_time_ns(link, port, unit), now_ns);
	u8 stamp = start_ns > out->wire_free_ns ? put_stamp(link, port, unit, at, now_ns) : 0;
	u8 added = stamp, i;

	/* A message acts at its last byte, which must not come sooner for lack of a status. */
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

/* A board that runs low, because this computer was held up, gets what it has missed. */
static int sysex_allowance(const struct link *link, const struct link_port *port, u8 on_board,
			   u64 now_ns)
{
	u64 held_up_ns = midi_earlier(now_ns - link->out.data_due_ns, LINK_POLL_NS);

	if (!port->out.dumping || on_board >= link->board.data_credits / 2)
		return DATA_SHORT;
	return DATA_SHORT + (u32)held_up_ns / (u32)MIDI_US(MIDI_BYTE_US);
}

static bool send_data(struct link *link, struct link_port *port, u64 now_ns)
{
	struct link_out *out = &link->out;
	u8 *payload = next_payload(out), on_board = port->out.data_sent - port->out.data_played;
	int length = 0, sysex = 0, allowance, room;
	bool steady = link_is_steady(link);
	struct midi_unit unit;

	if (now_ns < out->data_due_ns ||
	    unacknowledged(out) >= LINK_UNACKNOWLEDGED_MAX - REALTIME_FRAMES)
		return false;
	allowance = sysex_allowance(link, port, on_board, now_ns);
	room = at_most(link->board.data_credits - on_board,
		       window_room(link) - OVERHEAD_MAX - REALTIME_MAX);
	room = at_most(room, DATA_LONG) - (steady ? LINK_STAMP_SIZE : 0);

	while (length < room && sysex < allowance &&
	       midi_output_pull(&port->midi->output, room - length, now_ns, &unit)) {
		length += put_data(link, port, &unit, payload + length, now_ns);
		sysex += unit.continues_sysex || unit.bytes[0] == MIDI_SYSEX;
	}
	if (!length)
		return false;
	send_payload(link, LINK_DATA, length, now_ns);
	port->out.dumping = sysex && port->midi->output.pool.queued;
	/* In steady mode there is time to gather notes too. */
	if (sysex || steady)
		out->data_due_ns = now_ns + LINK_DATA_SPACING_NS;
	return true;
}

static void send_options(struct link *link, u64 now_ns)
{
	bool steady = link->port.midi->settings.steady &&
		      (link->board.features & LINK_FEATURE_STEADY);
	u8 options = steady ? LINK_OPTION_STEADY : 0;

	if (options == link->out.options || window_room(link) < 1)
		return;
	memset(&link->clock, 0, sizeof(link->clock));
	link->out.options = options;
	*next_payload(&link->out) = options;
	send_payload(link, LINK_OPTIONS, 1, now_ns);
}

void link_out_command(struct link *link, u8 code, const u8 *data, u8 length)
{
	struct link_pending_command *command = &link->command;

	command->state = LINK_COMMAND_WAITING;
	command->tag = command->tag % 255 + 1;
	command->code = code;
	command->length = length;
	memcpy(command->data, data, length);
	command->send_due_ns = 0;
}

/* Returns false while the command waits for room in the window. */
static bool send_command(struct link *link, u64 now_ns)
{
	struct link_pending_command *command = &link->command;
	u8 *payload = next_payload(&link->out);

	if (command->state != LINK_COMMAND_WAITING || now_ns < command->send_due_ns)
		return true;
	if (unacknowledged(&link->out) && window_room(link) < 2 + command->length)
		return false;
	payload[0] = command->tag;
	payload[1] = command->code;
	memcpy(payload + 2, command->data, command->length);
	send_payload(link, LINK_COMMAND, 2 + command->length, now_ns);
	command->send_due_ns = now_ns + LINK_COMMAND_NS;
	return true;
}

void link_out_reply(struct link *link, const struct link_reply *reply, u8 length)
{
	struct link_pending_command *command = &link->command;

	if (command->state != LINK_COMMAND_WAITING || reply->tag != command->tag ||
	    length > sizeof(command->data))
		return;
	command->state = LINK_COMMAND_ANSWERED;
	command->code = reply->result;
	command->length = length;
	memcpy(command->data, reply->data, length);
}

u64 link_out_run(struct link *link, u64 now_ns)
{
	struct link_pending_command *command = &link->command;
	struct link_out *out = &link->out;
	struct link_port *port = &link->port;
	u64 deadline_ns = MIDI_NEVER;

	while (send_realtime(link, port, now_ns))
		;
	send_options(link, now_ns);
	if (send_command(link, now_ns))
		while (send_data(link, port, now_ns) || send_realtime(link, port, now_ns))
			;

	if (command->state == LINK_COMMAND_WAITING && command->send_due_ns > now_ns)
		deadline_ns = command->send_due_ns;
	if (out->data_due_ns > now_ns && !midi_output_idle(&port->midi->output))
		deadline_ns = midi_earlier(deadline_ns, out->data_due_ns);
	return deadline_ns;
}
