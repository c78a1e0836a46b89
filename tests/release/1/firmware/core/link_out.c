// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port.h"

#define HEADER_SIZE	((u8)sizeof(struct link_sequenced))
/* Around the payload: header, CRC and end, and an escape for the sequence and the CRC. */
#define OVERHEAD_MAX	(HEADER_SIZE + LINK_CRC_SIZE + 1 + 1 + LINK_CRC_SIZE)
#define REALTIME_MAX	(LINK_MARK_SIZE + 1)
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

bool link_out_busy(const struct link_out *out)
{
	return unacknowledged(out) || out->data_sent != out->data_left ||
	       out->realtime_sent != out->realtime_left;
}

/* The payload that one more frame may have; not positive if there can be none. */
static int window_room(const struct link_host *link)
{
	if (unacknowledged(&link->out) == LINK_UNACKNOWLEDGED_MAX)
		return 0;
	return link->board.window - (int)link->out.window_used - OVERHEAD_MAX;
}

static u8 *next_payload(struct link_out *out)
{
	return kept(out, out->next)->body + HEADER_SIZE;
}

static void send_payload(struct midi_port *port, u8 kind, u8 length, u64 now_ns)
{
	struct link_out *out = &port->link.out;
	struct link_kept_frame *frame = kept(out, out->next);

	if (!unacknowledged(out))
		out->resend_due_ns = now_ns + LINK_RESEND_OUT_NS;
	frame->body[0] = kind;
	frame->body[1] = out->next++;
	frame->length = HEADER_SIZE + length;
	frame->size = link_session_send(port, frame->body, frame->length, now_ns);
	out->window_used += frame->size;
}

static void resend(struct midi_port *port, u64 now_ns)
{
	struct link_out *out = &port->link.out;
	u8 sequence;

	for (sequence = out->acknowledged; sequence != out->next; sequence++) {
		struct link_kept_frame *frame = kept(out, sequence);

		link_session_send(port, frame->body, frame->length, now_ns);
		port->counters.resends++;
		out->resent = true;
	}
	out->resend_due_ns = now_ns + LINK_RESEND_OUT_NS;
}

bool link_out_status(struct midi_port *port, const struct link_status *status, u64 now_ns)
{
	struct link_out *out = &port->link.out;
	u8 frames = status->next_sequence - out->acknowledged;
	u8 data = status->data_left - out->data_left;
	u8 realtime = status->realtime_left - out->realtime_left;
	u32 midi_bytes = 0;

	if (frames > unacknowledged(out) || data > (u8)(out->data_sent - out->data_left) ||
	    realtime > (u8)(out->realtime_sent - out->realtime_left))
		return false;

	while (out->acknowledged != status->next_sequence) {
		out->window_used -= kept(out, out->acknowledged++)->size;
		out->resend_due_ns = now_ns + LINK_RESEND_OUT_NS;
		out->resent = false;
	}
	while (out->data_left != status->data_left)
		midi_bytes += !out->is_added[out->data_left++];
	if (out->data_left == out->data_sent)
		out->wire_free_ns = 0;
	out->realtime_left = status->realtime_left;
	midi_output_left(port, MIDI_LANE_DATA, midi_bytes);
	midi_output_left(port, MIDI_LANE_REALTIME, realtime);

	/*
	 * Each frame behind a lost one brings a REJECT, and one answer serves them
	 * all. Silence is no reason to resend: the frames may only be held up, and
	 * their copies would reach the board with them, past its window.
	 */
	if ((status->kind == LINK_REJECT && !out->resent) || now_ns >= out->resend_due_ns)
		resend(port, now_ns);
	return frames || data || realtime || !link_out_busy(out);
}

/* When a unit should start, or 0 if it has no time. */
static u64 due_time_ns(const struct midi_port *port, const struct midi_unit *unit)
{
	if (!midi_port_steady(port) || unit->written_ns == MIDI_NEVER)
		return 0;
	return unit->written_ns + MIDI_US(port->settings.steady_delay_us);
}

/* Puts a mark at @at, if the unit has a time and has not missed it. Returns the mark's size. */
static u8 put_mark(struct midi_port *port, const struct midi_unit *unit, u8 *at, u64 now_ns)
{
	u64 due_ns = due_time_ns(port, unit);

	if (due_ns <= now_ns) {
		port->counters.late += due_ns && !unit->continues_sysex;
		return 0;
	}
	link_put_mark(at, board_clock_ticks_at(&port->link.clock, due_ns));
	return LINK_MARK_SIZE;
}

static bool send_realtime(struct midi_port *port, u64 now_ns)
{
	struct link_host *link = &port->link;
	struct link_out *out = &link->out;
	u8 *payload = next_payload(out), length;
	struct midi_unit unit;

	if (window_room(link) < REALTIME_MAX ||
	    (u8)(out->realtime_sent - out->realtime_left) >= link->board.realtime_places ||
	    !midi_output_pull_realtime(port, MIDI_LANE_REALTIME, now_ns, &unit))
		return false;
	length = put_mark(port, &unit, payload, now_ns);
	payload[length++] = unit.bytes[0];
	out->realtime_sent++;
	send_payload(port, LINK_REALTIME, length, now_ns);
	return true;
}

/* A message that has to wait for the wire anyway needs no mark, and is not late. */
static u8 put_data(struct midi_port *port, const struct midi_unit *unit, u8 *at, u64 now_ns)
{
	struct link_out *out = &port->link.out;
	u64 start_ns = midi_later(due_time_ns(port, unit), now_ns);
	u8 mark = start_ns > out->wire_free_ns ? put_mark(port, unit, at, now_ns) : 0;
	u8 added = mark, i;

	/* A message acts at its last byte, which must not come sooner for lack of a status. */
	if (mark && !midi_is_status(unit->bytes[0]) && !unit->continues_sysex) {
		at[added++] = port->output.status_in_force;
		port->counters.out_bytes++;
	}
	out->wire_free_ns = midi_later(out->wire_free_ns, start_ns) +
			    (added - mark + unit->length) * MIDI_US(MIDI_BYTE_US);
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
static int sysex_allowance(const struct link_host *link, u8 on_board, u64 now_ns)
{
	const struct link_out *out = &link->out;
	u64 held_up_ns = midi_earlier(now_ns - out->data_due_ns, LINK_POLL_NS);

	if (!out->dumping || on_board >= link->board.data_places / 2)
		return DATA_SHORT;
	return DATA_SHORT + (u32)held_up_ns / (u32)MIDI_US(MIDI_BYTE_US);
}

static bool send_data(struct midi_port *port, u64 now_ns)
{
	struct link_host *link = &port->link;
	struct link_out *out = &link->out;
	u8 *payload = next_payload(out), on_board = out->data_sent - out->data_left;
	int length = 0, sysex = 0, allowance, room;
	bool steady = midi_port_steady(port);
	struct midi_unit unit;

	if (now_ns < out->data_due_ns ||
	    unacknowledged(out) >= LINK_UNACKNOWLEDGED_MAX - REALTIME_FRAMES)
		return false;
	allowance = sysex_allowance(link, on_board, now_ns);
	room = at_most(link->board.data_places - on_board,
		       window_room(link) - OVERHEAD_MAX - REALTIME_MAX);
	room = at_most(room, DATA_LONG) - (steady ? LINK_MARK_SIZE : 0);

	while (length < room && sysex < allowance &&
	       midi_output_pull(port, room - length, now_ns, &unit)) {
		length += put_data(port, &unit, payload + length, now_ns);
		sysex += unit.continues_sysex || unit.bytes[0] == MIDI_SYSEX;
	}
	if (!length)
		return false;
	send_payload(port, LINK_DATA, length, now_ns);
	out->dumping = sysex && port->output.queued;
	/* In steady mode there is time to gather notes too. */
	if (sysex || steady)
		out->data_due_ns = now_ns + LINK_DATA_SPACING_NS;
	return true;
}

static void send_options(struct midi_port *port, u64 now_ns)
{
	struct link_host *link = &port->link;
	bool steady = port->settings.steady && (link->board.features & LINK_FEATURE_STEADY);
	u8 options = steady ? LINK_OPTION_STEADY : 0;

	if (options == link->out.options || window_room(link) < 1)
		return;
	memset(&link->clock, 0, sizeof(link->clock));
	link->out.options = options;
	*next_payload(&link->out) = options;
	send_payload(port, LINK_OPTIONS, 1, now_ns);
}

void link_out_command(struct midi_port *port, u8 code, const u8 *data, u8 length)
{
	struct link_pending_command *command = &port->link.command;

	command->state = LINK_COMMAND_WAITING;
	command->tag = command->tag % 255 + 1;
	command->code = code;
	command->length = length;
	memcpy(command->data, data, length);
	command->send_due_ns = 0;
}

/* Returns false while the command waits for room in the window. */
static bool send_command(struct midi_port *port, u64 now_ns)
{
	struct link_pending_command *command = &port->link.command;
	u8 *payload = next_payload(&port->link.out);

	if (command->state != LINK_COMMAND_WAITING || now_ns < command->send_due_ns)
		return true;
	if (unacknowledged(&port->link.out) && window_room(&port->link) < 2 + command->length)
		return false;
	payload[0] = command->tag;
	payload[1] = command->code;
	memcpy(payload + 2, command->data, command->length);
	send_payload(port, LINK_COMMAND, 2 + command->length, now_ns);
	command->send_due_ns = now_ns + LINK_COMMAND_NS;
	return true;
}

void link_out_reply(struct midi_port *port, const struct link_reply *reply, u8 length)
{
	struct link_pending_command *command = &port->link.command;

	if (command->state != LINK_COMMAND_WAITING || reply->tag != command->tag ||
	    length > sizeof(command->data))
		return;
	command->state = LINK_COMMAND_ANSWERED;
	command->code = reply->result;
	command->length = length;
	memcpy(command->data, reply->data, length);
}

u64 link_out_run(struct midi_port *port, u64 now_ns)
{
	struct link_pending_command *command = &port->link.command;
	struct link_out *out = &port->link.out;
	u64 deadline_ns = MIDI_NEVER;

	while (send_realtime(port, now_ns))
		;
	send_options(port, now_ns);
	if (send_command(port, now_ns))
		while (send_data(port, now_ns) || send_realtime(port, now_ns))
			;

	if (command->state == LINK_COMMAND_WAITING && command->send_due_ns > now_ns)
		deadline_ns = command->send_due_ns;
	if (out->data_due_ns > now_ns && !midi_output_idle(port))
		deadline_ns = midi_earlier(deadline_ns, out->data_due_ns);
	return deadline_ns;
}
