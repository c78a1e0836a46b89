// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link_greeting.h"
#include "core/line/link_in.h"
#include "core/line/link_out.h"
#include "core/line/link_play.h"
#include "core/line/link_session.h"
#include "core/line/link_steady.h"

#define WINDOW_MIN	48
#define DATA_CREDITS_MIN	8

/* The card may gain ports between any two runs, and the next board may have fewer. */
static void pair_ports(struct link *link)
{
	u8 count = link->board.ports ?: 1, n;

	link->port_count = count < link->ports->count ? count : link->ports->count;
	for (n = 0; n < LINK_PORTS_MAX; n++)
		link->port[n].midi = n < link->port_count ? link->ports->at[n] : NULL;
}

void link_session_init(struct link *link, struct midi_tty *tty, struct midi_ports *ports,
		       u8 tty_speeds)
{
	link->tty = tty;
	link->ports = ports;
	pair_ports(link);
	link->highest_version = LINK_VERSION;
	link->tty_speeds = tty_speeds | 1 << LINK_SPEED_38400;
	link->offered_speeds = link->tty_speeds;
	tty->baud = link_baud(LINK_SPEED_38400);
}

static void end_session(struct link *link, u64 now_ns)
{
	struct link_port *port;

	link_for_each_port(port, link) {
		if (link->state == LINK_UP)
			midi_output_lost(&port->midi->output);
		midi_input_release(&port->midi->input, now_ns);
		midi_port_set_connected(port->midi, false, now_ns);
	}
	link->state = LINK_CLOSED;
	link->clock.locked = false;
	link->outbox.length = 0;
	if (link->command.state == LINK_COMMAND_WAITING)
		link->command.state = LINK_COMMAND_FAILED;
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
	link_greeting_begin(link);
}

static void give_up(struct link *link, u64 now_ns)
{
	if (link->state == LINK_UP)
		link_count(link, link_losses, 1);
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
	/*
	 * The board stops reporting the cause once our first POLL reaches it. If its STATUS was
	 * then lost, no session came of that WELCOME, and the cause has yet to be reported.
	 */
	if (welcome->reset_cause == LINK_RESET_NONE && link->unconfirmed)
		return link->board.reset_cause;
	return welcome->reset_cause;
}

/* Ports after the first are used only if the board can gather them, which widens its window. */
static void take_port_count(struct link *link, const struct link_welcome *welcome, u8 length)
{
	if (!(welcome->features & LINK_FEATURE_GATHER) || length < sizeof(*welcome) ||
	    welcome->ports < 2 || welcome->ports > LINK_PORTS_MAX ||
	    welcome->wide_window < WINDOW_MIN * welcome->ports / 2)
		link->board.ports = 1;
	else
		link->board.window = welcome->wide_window;
}

static void take_welcome(struct link *link, const struct link_welcome *welcome, u8 length,
			 u64 now_ns)
{
	if (!is_acceptable(link, welcome))
		return;
	memcpy(&link->board, welcome, LINK_WELCOME_MIN);
	link->board.reset_cause = reset_cause(link, welcome, length);
	take_port_count(link, welcome, length);
	link->unconfirmed = true;
	link->panics = 0;
	link->state = LINK_CONFIRMING;
	link->silent_ns = 0;
	link->ran_ns = now_ns;
	/* The first POLL goes when both ends have had a moment to change their speed. */
	link->sent_ns = now_ns;
	memset(link->counts, 0, sizeof(link->counts));
	memset(&link->out, 0, sizeof(link->out));
	memset(&link->turns, 0, sizeof(link->turns));
	memset(link->port, 0, sizeof(link->port));
	pair_ports(link);
	link_set_baud(link, link_baud(welcome->speed));
}

static void take_report(struct link *link, const struct link_report *report, u64 now_ns)
{
	bool progress = link_out_status(link, report, now_ns);
	struct link_port *port;
	u8 n;

	/*
	 * A board whose offset stays below ours is out of step with us. That is not progress, so
	 * the session times out, and the next one starts both from zero.
	 */
	for (n = 0; n < report->ports && report->is_long; n++)
		progress &= link_in_status(&link->port[n], report->in_offsets[n]);
	if (progress) {
		link->silent_ns = 0;
		link->ran_ns = now_ns;
		link->state = LINK_UP;
		link->unconfirmed = false;
	}
	link_for_each_port(port, link) {
		if (progress)
			midi_port_set_connected(port->midi, true, now_ns);
		if (report->panics != link->panics)
			midi_output_panic(&port->midi->output, 0, now_ns);
	}
	link->panics = report->panics;
	if (report->is_long && link_tracks_clock(link))
		link_steady_status(link, report->ticks, now_ns);
}

static void take_status(struct link *link, const struct link_status *status, u8 length, u64 now_ns)
{
	const struct link_report report = {
		.rejects = status->kind == LINK_REJECT,
		.next_sequence = status->next_sequence,
		.ports = 1,
		.played = { { status->data_played, status->realtime_played } },
		.is_long = true,
		.in_offsets = { link_get16(status->in_offset) },
		.ticks = link_get16(status->ticks),
		.panics = length > LINK_STATUS_MIN ? status->panics : 0,
	};

	take_report(link, &report, now_ns);
}

static void take_gathered_status(struct link *link, const struct link_gathered_status *status,
				 u8 length, u64 now_ns)
{
	u8 ports = link->board.ports, n;
	struct link_report report = {
		.rejects = status->kind == LINK_GATHERED_REJECT,
		.next_sequence = status->next_sequence,
		.ports = link->port_count,
		.is_long = length >= LINK_GATHERED_LONG(ports),
		.ticks = link_get16(status->pairs[2 * ports]),
		.panics = link->panics,
	};

	for (n = 0; n < report.ports; n++) {
		report.played[n].data = status->pairs[n][0];
		report.played[n].realtime = status->pairs[n][1];
		report.in_offsets[n] = link_get16(status->pairs[ports + n]);
	}
	take_report(link, &report, now_ns);
}

/* Returns how much a counter of the board's has risen since it was last in @counts. */
static u16 rise(u16 *counts, const struct link_counters *frame, enum link_counter counter)
{
	u16 last = counts[counter];

	counts[counter] = link_get16(frame->counts[counter]);
	return counts[counter] - last;
}

static void take_counters(struct link *link, struct link_port *port,
			  const struct link_counters *frame)
{
	u16 errors = rise(link->counts, frame, LINK_COUNT_BAD_FRAMES);
	u16 overruns = rise(link->counts, frame, LINK_COUNT_LINK_OVERRUNS);
	struct midi_counters *counters = &port->midi->counters;

	link_count(link, link_errors, errors);
	link_count(link, link_overruns, overruns);
	counters->framing_errors += rise(port->counts, frame, LINK_COUNT_FRAMING_ERRORS);
	counters->overruns += rise(port->counts, frame, LINK_COUNT_IN_OVERRUNS);
	link_steady_count_late(port, &link->steady.out, rise(port->counts, frame, LINK_COUNT_LATE));
}

static void take_port_frame(struct link *link, const u8 *body, u8 length, u64 now_ns)
{
	struct link_port *port = &link->port[link_port_of(body[0])];
	u8 kind = link_without_port(body[0]);

	if (!port->midi)
		return;
	if ((kind == LINK_IN || kind == LINK_IN_GAP) && length > sizeof(struct link_in))
		link_in_frame(link, port, (const struct link_in *)body,
			      length - sizeof(struct link_in), kind == LINK_IN_GAP, now_ns);
	else if (kind == LINK_COUNTERS && length >= sizeof(struct link_counters))
		take_counters(link, port, (const struct link_counters *)body);
}

static void take_frame(struct link *link, const void *body, u8 length, u64 now_ns)
{
	switch (*(const u8 *)body) {
	case LINK_STATUS:
	case LINK_REJECT:
		if (length >= LINK_STATUS_MIN)
			take_status(link, body, length, now_ns);
		break;
	case LINK_GATHERED_STATUS:
	case LINK_GATHERED_REJECT:
		if (link_gathers(link) && length >= LINK_GATHERED_SHORT(link->board.ports))
			take_gathered_status(link, body, length, now_ns);
		break;
	case LINK_GATHERED_IN:
		if (link_gathers(link))
			link_in_gathered(link, (const u8 *)body + 1, length - 1, now_ns);
		break;
	case LINK_REPLY:
		if (length >= sizeof(struct link_reply))
			link_out_reply(link, body, length - sizeof(struct link_reply));
		break;
	default:
		take_port_frame(link, body, length, now_ns);
	}
}

/* A damaged frame may have had input for any port, so each asks for a resend. */
static void take_damaged_frame(struct link *link, u64 now_ns)
{
	struct link_port *port;

	link_count(link, link_errors, 1);
	link_for_each_port(port, link)
		link_in_ask_again(link, port, now_ns);
}

void link_session_receive(struct link *link, u8 byte, u64 now_ns)
{
	s8 length = link_frame_decode(&link->decoder, byte);
	const void *body = link->decoder.body;

	if (!length || link->state == LINK_CLOSED)
		return;
	if (length == LINK_FRAME_DAMAGED) {
		/* Until the link is up, noise from a boot loader or a change of speed is normal. */
		if (link->state == LINK_UP)
			take_damaged_frame(link, now_ns);
	} else if (link->state != LINK_GREETING) {
		take_frame(link, body, length, now_ns);
	} else if (link->decoder.body[0] == LINK_WELCOME && length >= (s8)LINK_WELCOME_MIN) {
		take_welcome(link, body, length, now_ns);
	}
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
	struct link_port *port;

	if (link->state == LINK_CLOSED)
		return MIDI_NEVER;
	if (link->state != LINK_GREETING) {
		/*
		 * We run at least every LINK_POLL_NS. After a longer gap this computer was stalled
		 * and sent no POLL, so the rest of the gap is not held against the board.
		 */
		link->silent_ns += midi_earlier(now_ns - link->ran_ns, LINK_POLL_NS);
		link->ran_ns = now_ns;
		lost_ns = midi_tty_silent_at_ns(link->tty, now_ns + LINK_LOST_NS - link->silent_ns,
						now_ns);
		if (now_ns >= lost_ns)
			give_up(link, now_ns);
	}
	if (link->state == LINK_GREETING)
		return link_greeting_run(link, now_ns);

	pair_ports(link);
	deadline_ns = lost_ns;
	link_for_each_port(port, link)
		deadline_ns = midi_earlier(deadline_ns, link_in_run(link, port, now_ns));
	if (link->state == LINK_UP) {
		deadline_ns = midi_earlier(deadline_ns, link_play_run(link, now_ns));
		deadline_ns = midi_earlier(deadline_ns, link_steady_run(link, now_ns));
	}
	deadline_ns = midi_earlier(deadline_ns, keep_alive(link, now_ns));
	return midi_earlier(deadline_ns, link_flush(link, now_ns));
}
