// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port.h"

#define WINDOW_MIN	48
#define DATA_PLACES_MIN	8
/*
 * Between greetings, a tty that holds this much is stuck, and more would only be
 * stale when it moves. It says nothing within a session: cdc-acm reports over a
 * kilobyte for each write that is under way.
 */
#define BACKLOG_MAX	320
#define STATUS_BITS	((sizeof(struct link_status) + LINK_CRC_SIZE + 1) * 10)

static void set_speed(struct midi_port *port, u8 speed)
{
	if (port->baud == link_baud(speed))
		return;
	port->baud = link_baud(speed);
	port->ops->set_speed(port, port->baud);
}

void link_session_init(struct midi_port *port, u8 tty_speeds)
{
	port->link.tty_speeds = tty_speeds | 1 << LINK_SPEED_38400;
	port->link.offered_speeds = port->link.tty_speeds;
	port->baud = link_baud(LINK_SPEED_38400);
}

/* A frame that the tty cuts short or refuses is lost like any other. */
static u8 send_frame(struct midi_port *port, const void *body, u8 length, bool after_noise)
{
	u8 frame[1 + LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)];
	u8 size = after_noise;

	frame[0] = LINK_END;
	size += link_frame_encode(frame + size, body, length);
	if (port->link.state == LINK_UP || port->ops->backlog(port) < BACKLOG_MAX)
		port->ops->write(port, frame, size);
	return size;
}

u8 link_session_send(struct midi_port *port, const void *body, u8 length, u64 now_ns)
{
	port->link.sent_ns = now_ns;
	return send_frame(port, body, length, port->link.state != LINK_UP);
}

static void end_session(struct midi_port *port, u64 now_ns)
{
	struct link_host *link = &port->link;

	if (link->state == LINK_UP)
		midi_output_lost(port);
	link->state = LINK_CLOSED;
	link->clock.locked = false;
	if (link->command.state == LINK_COMMAND_WAITING)
		link->command.state = LINK_COMMAND_FAILED;
	link_in_flush(port, now_ns);
	midi_input_release(port);
	midi_port_set_connected(port, false, now_ns);
}

void link_session_close(struct midi_port *port, u64 now_ns)
{
	const u8 bye = LINK_BYE;

	/* Should it be lost, the board ends the notes after its second of silence. */
	if (port->link.state == LINK_UP || port->link.state == LINK_CONFIRMING)
		send_frame(port, &bye, sizeof(bye), true);
	end_session(port, now_ns);
}

void link_session_reopen(struct midi_port *port)
{
	port->link.state = LINK_GREETING;
	set_speed(port, LINK_SPEED_38400);
}

static void give_up(struct midi_port *port, u64 now_ns)
{
	struct link_host *link = &port->link;

	if (link->state == LINK_UP)
		port->counters.link_losses++;
	if (link->state == LINK_UP || link->board.speed == LINK_SPEED_38400)
		link->offered_speeds = link->tty_speeds;
	else
		link->offered_speeds &= ~(1 << link->board.speed);
	end_session(port, now_ns);
	link_session_reopen(port);
}

static void take_welcome(struct midi_port *port, const struct link_welcome *welcome, u64 now_ns)
{
	struct link_host *link = &port->link;

	if (welcome->nonce != link->nonce || welcome->version != LINK_VERSION ||
	    welcome->speed >= LINK_SPEEDS || !(link->offered_speeds & 1 << welcome->speed) ||
	    welcome->data_places < DATA_PLACES_MIN || !welcome->realtime_places ||
	    welcome->window < WINDOW_MIN)
		return;
	link->board = *welcome;
	link->state = LINK_CONFIRMING;
	link->silent_ns = 0;
	link->ran_ns = now_ns;
	/* The first POLL goes when both ends have had a moment to change their speed. */
	link->sent_ns = now_ns;
	memset(link->counts, 0, sizeof(link->counts));
	memset(&link->out, 0, sizeof(link->out));
	memset(&link->in, 0, sizeof(link->in));
	set_speed(port, welcome->speed);
}

static void take_status(struct midi_port *port, const struct link_status *status, u64 now_ns)
{
	struct link_host *link = &port->link;

	/* A board is behind us only while it resends. One that stays so needs a new session. */
	if (link_out_status(port, status, now_ns) &&
	    (s16)(link_get16(status->in_offset) - link->in.offset) >= 0) {
		link->silent_ns = 0;
		link->ran_ns = now_ns;
		link->state = LINK_UP;
		midi_port_set_connected(port, true, now_ns);
	}
	link_in_status(port, status);
	if (link->out.options & LINK_OPTION_STEADY)
		board_clock_sample(&link->clock, link_get16(status->ticks),
				   now_ns - (u32)STATUS_BITS * ((u32)MIDI_MS(1000) / port->baud));
}

static void take_counters(struct midi_port *port, const struct link_counters *frame)
{
	u64 *const totals[LINK_COUNTS] = {
		[LINK_COUNT_FRAMING_ERRORS] = &port->counters.framing_errors,
		[LINK_COUNT_IN_OVERRUNS] = &port->counters.overruns,
		[LINK_COUNT_BAD_FRAMES] = &port->counters.link_errors,
		[LINK_COUNT_LINK_OVERRUNS] = &port->counters.link_overruns,
		[LINK_COUNT_LATE] = &port->counters.late,
	};
	int i;

	for (i = 0; i < LINK_COUNTS; i++) {
		u16 count = link_get16(frame->counts[i]);

		*totals[i] += (u16)(count - port->link.counts[i]);
		port->link.counts[i] = count;
	}
}

static void take_frame(struct midi_port *port, const void *body, u8 length, u64 now_ns)
{
	switch (*(const u8 *)body) {
	case LINK_STATUS:
	case LINK_REJECT:
		if (length >= sizeof(struct link_status))
			take_status(port, body, now_ns);
		break;
	case LINK_IN:
	case LINK_IN_GAP:
		if (length > sizeof(struct link_in))
			link_in_frame(port, body, length - sizeof(struct link_in), now_ns);
		break;
	case LINK_COUNTERS:
		if (length >= sizeof(struct link_counters))
			take_counters(port, body);
		break;
	case LINK_REPLY:
		if (length >= sizeof(struct link_reply))
			link_out_reply(port, body, length - sizeof(struct link_reply));
		break;
	}
}

void link_session_receive(struct midi_port *port, u8 byte, u64 now_ns)
{
	struct link_host *link = &port->link;
	s8 length = link_frame_decode(&link->decoder, byte);
	const void *body = link->decoder.body;

	if (!length || link->state == LINK_CLOSED)
		return;
	if (length == LINK_FRAME_DAMAGED) {
		/* Before that, a boot loader and a change of speed make noise. */
		if (link->state == LINK_UP) {
			port->counters.link_errors++;
			link_in_ask_again(port, now_ns);
		}
	} else if (link->state != LINK_GREETING) {
		take_frame(port, body, length, now_ns);
	} else if (link->decoder.body[0] == LINK_WELCOME &&
		   length >= (s8)sizeof(struct link_welcome)) {
		take_welcome(port, body, now_ns);
	}
}

static u64 greet(struct midi_port *port, u64 now_ns)
{
	struct link_host *link = &port->link;
	struct link_hello hello = {
		.kind = LINK_HELLO,
		.version = LINK_VERSION,
		.speeds = link->offered_speeds,
	};

	if (now_ns >= link->hello_due_ns) {
		memcpy(hello.magic, LINK_MAGIC, sizeof(hello.magic));
		hello.nonce = ++link->nonce;
		link_session_send(port, &hello, sizeof(hello), now_ns);
		link->hello_due_ns = now_ns + LINK_HELLO_NS;
	}
	return link->hello_due_ns;
}

static u64 keep_alive(struct midi_port *port, u64 now_ns)
{
	struct link_host *link = &port->link;
	u64 interval_ns = LINK_POLL_NS;
	const u8 poll = LINK_POLL;

	if (link->state == LINK_CONFIRMING)
		interval_ns = LINK_CONFIRM_POLL_NS;
	else if (link_out_busy(&link->out))
		interval_ns = LINK_RESEND_OUT_NS;	/* a frame or its STATUS may be lost */
	if (now_ns >= link->sent_ns + interval_ns)
		link_session_send(port, &poll, sizeof(poll), now_ns);
	return link->sent_ns + interval_ns;
}

u64 link_session_run(struct midi_port *port, u64 now_ns)
{
	struct link_host *link = &port->link;
	u64 deadline_ns;

	if (link->state == LINK_CLOSED)
		return MIDI_NEVER;
	if (link->state != LINK_GREETING) {
		/* Time in which this computer stood still is not the board's silence. */
		link->silent_ns += midi_earlier(now_ns - link->ran_ns, LINK_POLL_NS);
		link->ran_ns = now_ns;
		if (link->silent_ns >= LINK_LOST_NS)
			give_up(port, now_ns);
	}
	if (link->state == LINK_GREETING)
		return greet(port, now_ns);

	deadline_ns = link_in_run(port, now_ns);
	if (link->state == LINK_UP)
		deadline_ns = midi_earlier(deadline_ns, link_out_run(port, now_ns));
	deadline_ns = midi_earlier(deadline_ns, now_ns + LINK_LOST_NS - link->silent_ns);
	return midi_earlier(deadline_ns, keep_alive(port, now_ns));
}
