// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link_in.h"
#include "core/line/link_out.h"
#include "core/line/link_session.h"

#define WINDOW_MIN	48
#define DATA_CREDITS_MIN	8
#define FRAME_BITS(length)	((u32)((length) + LINK_CRC_SIZE + 1) * 10)

static void set_speed(struct link *link, u8 speed)
{
	struct midi_tty *tty = link->tty;

	if (tty->baud == link_baud(speed))
		return;
	tty->baud = link_baud(speed);
	tty->ops->set_speed(tty);
}

void link_session_init(struct link *link, struct midi_tty *tty, struct midi_port *port,
		       u8 tty_speeds)
{
	link->tty = tty;
	link->port.midi = port;
	link->highest_version = LINK_VERSION;
	link->tty_speeds = tty_speeds | 1 << LINK_SPEED_38400;
	link->offered_speeds = link->tty_speeds;
	tty->baud = link_baud(LINK_SPEED_38400);
}

static void end_session(struct link *link, u64 now_ns)
{
	struct midi_port *port = link->port.midi;

	if (link->state == LINK_UP)
		midi_output_lost(&port->output);
	link->state = LINK_CLOSED;
	link->clock.locked = false;
	if (link->command.state == LINK_COMMAND_WAITING)
		link->command.state = LINK_COMMAND_FAILED;
	midi_input_release(&port->input, now_ns);
	midi_port_set_connected(port, false, now_ns);
}

void link_session_close(struct link *link, u64 now_ns)
{
	const u8 bye = LINK_BYE;

	/* Should it be lost, the board ends the notes after its second of silence. */
	if (link->state == LINK_UP || link->state == LINK_CONFIRMING)
		link_send(link, &bye, sizeof(bye), now_ns);
	end_session(link, now_ns);
}

void link_session_reopen(struct link *link)
{
	link->state = LINK_GREETING;
	set_speed(link, LINK_SPEED_38400);
}

static void give_up(struct link *link, u64 now_ns)
{
	if (link->state == LINK_UP)
		link->port.midi->counters.link_losses++;
	if (link->state == LINK_UP || link->board.speed == LINK_SPEED_38400)
		link->offered_speeds = link->tty_speeds;
	else
		link->offered_speeds &= ~(1 << link->board.speed);
	end_session(link, now_ns);
	link_session_reopen(link);
}

/* The board chooses the version, and may choose any up to the one that we offered. */
static bool is_acceptable(const struct link *link, const struct link_welcome *welcome)
{
	return welcome->nonce == link->nonce &&
	       welcome->version >= 1 && welcome->version <= link->highest_version &&
	       welcome->speed < LINK_SPEEDS && (link->offered_speeds & 1 << welcome->speed) &&
	       welcome->data_credits >= DATA_CREDITS_MIN && welcome->realtime_credits &&
	       welcome->window >= WINDOW_MIN;
}

static u8 reset_cause(const struct link *link, const struct link_welcome *welcome, u8 length)
{
	if (length == LINK_WELCOME_MIN || welcome->reset_cause >= LINK_RESETS)
		return LINK_RESET_UNKNOWN;
	/* The board takes the cause as told at our first POLL, though its STATUS may never come. */
	if (welcome->reset_cause == LINK_RESET_NONE && link->unconfirmed)
		return link->board.reset_cause;
	return welcome->reset_cause;
}

static void take_welcome(struct link *link, const struct link_welcome *welcome, u8 length,
			 u64 now_ns)
{
	if (!is_acceptable(link, welcome))
		return;
	memcpy(&link->board, welcome, LINK_WELCOME_MIN);
	link->board.reset_cause = reset_cause(link, welcome, length);
	link->unconfirmed = true;
	link->panics = 0;
	link->state = LINK_CONFIRMING;
	link->silent_ns = 0;
	link->ran_ns = now_ns;
	/* The first POLL goes when both ends have had a moment to change their speed. */
	link->sent_ns = now_ns;
	memset(link->counts, 0, sizeof(link->counts));
	memset(&link->out, 0, sizeof(link->out));
	memset(&link->port.out, 0, sizeof(link->port.out));
	memset(&link->port.in, 0, sizeof(link->port.in));
	set_speed(link, welcome->speed);
}

static void take_status(struct link *link, const struct link_status *status, u8 length, u64 now_ns)
{
	u32 status_ns = FRAME_BITS(length) * ((u32)MIDI_MS(1000) / link->tty->baud);
	u8 panics = length > LINK_STATUS_MIN ? status->panics : 0;

	/* A board is behind us only while it resends. One that stays so needs a new session. */
	if (link_out_status(link, status, now_ns) &&
	    (s16)(link_get16(status->in_offset) - link->port.in.offset) >= 0) {
		link->silent_ns = 0;
		link->ran_ns = now_ns;
		link->state = LINK_UP;
		link->unconfirmed = false;
		midi_port_set_connected(link->port.midi, true, now_ns);
	}
	if (panics != link->panics)
		midi_output_panic(&link->port.midi->output, 0, now_ns);
	link->panics = panics;
	link_in_status(&link->port, status);
	if (link->out.options & LINK_OPTION_STEADY)
		board_clock_sample(&link->clock, link_get16(status->ticks), now_ns - status_ns);
}

static void take_counters(struct link *link, const struct link_counters *frame)
{
	struct midi_counters *counters = &link->port.midi->counters;
	u64 *const totals[LINK_COUNTS] = {
		[LINK_COUNT_FRAMING_ERRORS] = &counters->framing_errors,
		[LINK_COUNT_IN_OVERRUNS] = &counters->overruns,
		[LINK_COUNT_BAD_FRAMES] = &counters->link_errors,
		[LINK_COUNT_LINK_OVERRUNS] = &counters->link_overruns,
		[LINK_COUNT_LATE] = &counters->late,
	};
	int i;

	for (i = 0; i < LINK_COUNTS; i++) {
		u16 count = link_get16(frame->counts[i]);

		*totals[i] += (u16)(count - link->counts[i]);
		link->counts[i] = count;
	}
}

static void take_frame(struct link *link, const void *body, u8 length, u64 now_ns)
{
	switch (*(const u8 *)body) {
	case LINK_STATUS:
	case LINK_REJECT:
		if (length >= LINK_STATUS_MIN)
			take_status(link, body, length, now_ns);
		break;
	case LINK_IN:
	case LINK_IN_GAP:
		if (length > sizeof(struct link_in))
			link_in_frame(link, &link->port, body, length - sizeof(struct link_in),
				      now_ns);
		break;
	case LINK_COUNTERS:
		if (length >= sizeof(struct link_counters))
			take_counters(link, body);
		break;
	case LINK_REPLY:
		if (length >= sizeof(struct link_reply))
			link_out_reply(link, body, length - sizeof(struct link_reply));
		break;
	}
}

void link_session_receive(struct link *link, u8 byte, u64 now_ns)
{
	s8 length = link_frame_decode(&link->decoder, byte);
	const void *body = link->decoder.body;

	if (!length || link->state == LINK_CLOSED)
		return;
	if (length == LINK_FRAME_DAMAGED) {
		/* Before that, a boot loader and a change of speed make noise. */
		if (link->state == LINK_UP) {
			link->port.midi->counters.link_errors++;
			link_in_ask_again(link, &link->port, now_ns);
		}
	} else if (link->state != LINK_GREETING) {
		take_frame(link, body, length, now_ns);
	} else if (link->decoder.body[0] == LINK_WELCOME && length >= (s8)LINK_WELCOME_MIN) {
		take_welcome(link, body, length, now_ns);
	}
}

static u64 greet(struct link *link, u64 now_ns)
{
	struct link_hello hello = {
		.kind = LINK_HELLO,
		.version = link->highest_version,
		.speeds = link->offered_speeds,
	};

	if (now_ns >= link->hello_due_ns) {
		memcpy(hello.magic, LINK_MAGIC, sizeof(hello.magic));
		hello.nonce = ++link->nonce;
		link_send(link, &hello, sizeof(hello), now_ns);
		link->hello_due_ns = now_ns + LINK_HELLO_NS;
	}
	return link->hello_due_ns;
}

static u64 keep_alive(struct link *link, u64 now_ns)
{
	u64 interval_ns = LINK_POLL_NS;
	const u8 poll = LINK_POLL;

	if (link->state == LINK_CONFIRMING)
		interval_ns = LINK_CONFIRM_POLL_NS;
	else if (link_out_busy(link))
		interval_ns = LINK_RESEND_OUT_NS;	/* a frame or its STATUS may be lost */
	if (now_ns >= link->sent_ns + interval_ns)
		link_send(link, &poll, sizeof(poll), now_ns);
	return link->sent_ns + interval_ns;
}

u64 link_session_run(struct link *link, u64 now_ns)
{
	u64 deadline_ns, lost_ns = MIDI_NEVER;

	if (link->state == LINK_CLOSED)
		return MIDI_NEVER;
	if (link->state != LINK_GREETING) {
		/* Time in which this computer stood still is not the board's silence. */
		link->silent_ns += midi_earlier(now_ns - link->ran_ns, LINK_POLL_NS);
		link->ran_ns = now_ns;
		lost_ns = midi_tty_silent_at_ns(link->tty, now_ns + LINK_LOST_NS - link->silent_ns,
						now_ns);
		if (now_ns >= lost_ns)
			give_up(link, now_ns);
	}
	if (link->state == LINK_GREETING)
		return greet(link, now_ns);

	deadline_ns = midi_earlier(lost_ns, link_in_run(link, &link->port, now_ns));
	if (link->state == LINK_UP)
		deadline_ns = midi_earlier(deadline_ns, link_out_run(link, now_ns));
	return midi_earlier(deadline_ns, keep_alive(link, now_ns));
}
