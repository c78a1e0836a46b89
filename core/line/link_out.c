// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link_out.h"

#define HEADER_SIZE	((u8)sizeof(struct link_sequenced))

static struct link_kept_frame *kept(struct link_out *out, u8 sequence)
{
	return &out->kept[sequence % LINK_UNACKNOWLEDGED_MAX];
}

bool link_out_busy(const struct link *link)
{
	const struct link_port *port;

	link_for_each_port(port, link)
		if (link_out_on_board(port) || port->out.realtime_sent != port->out.realtime_played)
			return true;
	return link_out_unacknowledged(link);
}

int link_out_room(const struct link *link)
{
	if (link_out_unacknowledged(link) == LINK_UNACKNOWLEDGED_MAX)
		return 0;
	return link->board.window - (int)link->out.window_used - LINK_OUT_OVERHEAD_MAX;
}

struct link_kept_frame *link_out_next_frame(struct link *link)
{
	return kept(&link->out, link->out.next);
}

u8 *link_out_next_payload(struct link *link)
{
	return link_out_next_frame(link)->body + HEADER_SIZE;
}

void link_out_send(struct link *link, u8 kind, u8 length, u64 now_ns)
{
	struct link_out *out = &link->out;
	struct link_kept_frame *frame = kept(out, out->next);

	if (!link_out_unacknowledged(link))
		out->resend_due_ns = now_ns + LINK_RESEND_OUT_NS;
	frame->body[0] = kind;
	frame->body[1] = out->next++;
	frame->length = HEADER_SIZE + length;
	frame->size = link_send(link, frame->body, frame->length, now_ns);
	out->window_used += frame->size;
}

/*
 * Before a frame is sent again. Stamps wrap in 65 ms, so the board would take one that is 50
 * ms old for a time in the future, and wait for it. So if the frame's time has passed, its
 * stamps get a tick that has only just passed.
 *
 * That changes the CRC, which might then need more escapes, and make the frame longer than the
 * window has counted it. In that case we try an earlier tick.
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

	link_count(link, resends, link_out_unacknowledged(link));
	for (sequence = out->acknowledged; sequence != out->next; sequence++) {
		struct link_kept_frame *frame = kept(out, sequence);

		refresh_stamps(link, frame, now_ns);
		link_send(link, frame->body, frame->length, now_ns);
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

static bool is_possible(const struct link_port *port, const struct link_played *played)
{
	const struct link_port_out *credits = &port->out;

	return (u8)(played->data - credits->data_played) <= link_out_on_board(port) &&
	       (u8)(played->realtime - credits->realtime_played) <=
	       (u8)(credits->realtime_sent - credits->realtime_played);
}

/* Returns whether any came back. */
static bool take_credits(struct link *link, struct link_port *port, const struct link_played *played,
			 u64 now_ns)
{
	struct link_port_out *credits = &port->out;
	u8 realtime = played->realtime - credits->realtime_played;
	bool moved = realtime || played->data != credits->data_played;
	u32 midi_bytes = 0;

	/*
	 * link_play.c lets a dump catch up for the time since @data_due_ns, taking it that this
	 * computer was held up. Time in which the board's queue was full must not count.
	 */
	if (link_gathers(link) && link_out_lacks_credits(link, port))
		credits->data_due_ns = midi_later(credits->data_due_ns, now_ns);
	while (credits->data_played != played->data)
		midi_bytes += !credits->is_added[credits->data_played++];
	if (credits->data_played == credits->data_sent)
		credits->wire_free_ns = 0;
	credits->realtime_played += realtime;
	midi_output_played(&port->midi->output, MIDI_LANE_DATA, midi_bytes);
	midi_output_played(&port->midi->output, MIDI_LANE_REALTIME, realtime);
	return moved;
}

bool link_out_status(struct link *link, const struct link_report *report, u64 now_ns)
{
	struct link_out *out = &link->out;
	u8 frames = report->next_sequence - out->acknowledged, n;
	bool moved = frames;

	if (frames > link_out_unacknowledged(link))
		return false;
	for (n = 0; n < report->ports; n++)
		if (!is_possible(&link->port[n], &report->played[n]))
			return false;
	take_acknowledgment(out, report->next_sequence, now_ns);
	for (n = 0; n < report->ports; n++)
		moved |= take_credits(link, &link->port[n], &report->played[n], now_ns);

	/*
	 * Each frame behind a lost one brings a REJECT, so resend only for the first. Resend also
	 * if a report shows no progress for long, but never on silence alone. The frames may only
	 * be held up, and their copies would then arrive with them and overrun the board.
	 */
	if ((report->rejects && !out->resent) || now_ns >= out->resend_due_ns)
		resend(link, now_ns);
	return moved || !link_out_busy(link);
}

void link_out_options(struct link *link, struct link_port *port, u64 now_ns)
{
	bool steady = port->midi->settings.steady && (link->board.features & LINK_FEATURE_STEADY);
	u8 options = (steady ? LINK_OPTION_STEADY : 0) | (link_gathers(link) ? LINK_OPTION_GATHER : 0);

	if (options == port->out.options || link_out_room(link) < 1)
		return;
	/*
	 * All ports share what is known of the board's clock and the delays. It goes out of date
	 * while no port is steady, so start afresh unless another port has kept it up.
	 */
	port->out.options = 0;
	if (!link_tracks_clock(link)) {
		memset(&link->clock, 0, sizeof(link->clock));
		memset(&link->steady, 0, sizeof(link->steady));
	}
	port->out.options = options;
	*link_out_next_payload(link) = options;
	link_out_send(link, link_with_port(LINK_OPTIONS, port->midi->number), 1, now_ns);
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

bool link_out_send_command(struct link *link, u64 now_ns)
{
	struct link_pending_command *command = &link->command;
	u8 *payload = link_out_next_payload(link);

	if (command->state != LINK_COMMAND_WAITING || now_ns < command->send_due_ns)
		return true;
	if (link_out_unacknowledged(link) && link_out_room(link) < 2 + command->length)
		return false;
	payload[0] = command->tag;
	payload[1] = command->code;
	memcpy(payload + 2, command->data, command->length);
	link_out_send(link, LINK_COMMAND, 2 + command->length, now_ns);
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

u64 link_out_command_due_ns(const struct link *link, u64 now_ns)
{
	const struct link_pending_command *command = &link->command;

	return command->state == LINK_COMMAND_WAITING && command->send_due_ns > now_ns ?
	       command->send_due_ns : MIDI_NEVER;
}
