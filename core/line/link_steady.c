// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link_out.h"
#include "core/line/link_steady.h"

/* The bytes on the line of a single probe, and of the frame of a note with its stamp. */
#define PROBE_SIZE	6
#define NOTE_SIZE	12
#define NOTE_US		(3 * MIDI_BYTE_US)
/* A payload that makes a probe's frame as long as those of a note and a clock, on average. */
#define BURST_LENGTH	5
/* No USB link needs this much for MIDI OUT, unless the computer was busy as we measured. */
#define SUSPICIOUS_US	4000
/* link_play.c sends no note while less of the window than this is free. */
#define WINDOW_KEPT	26
/* An ATmega16U2 passes on what it has gathered once it has about this many bytes. */
#define GATHERED_MAX	100

/* The least time that a short packet takes on the bus. */
#define USB_NS		MIDI_US(15)
/*
 * A board that cannot run its line at full speed has a slow processor, and a message from MIDI
 * IN can wait this long while that is busy.
 */
#define SLOW_BOARD_US	500

#define USB_FRAME_US	1000
#define USB_FRAME_NS	((s32)MIDI_US(USB_FRAME_US))
/* The first part of a USB frame: see link_steady_after_rush_ns(). */
#define RUSH_NS		MIDI_US(250)
/* A probe waits for at most this many USB frames, or a long dump would stop all probes. */
#define QUIET_TRIES	12
/*
 * An aimed probe is sent up to this long before a USB frame begins, and a burst up to this long
 * after. The moment is random within that, since we know the frame's start only roughly.
 */
#define AIM_AHEAD_NS	((u32)MIDI_US(25))
#define AIM_BEHIND_NS	((u32)MIDI_US(100))
/* How far one probe can move our estimate of when USB frames begin: see follow_edge(). */
#define AIM_EARLIER_NS	((s32)MIDI_US(200))
#define AIM_LATER_NS	((s32)MIDI_US(12))

static u32 line_us(const struct link *link, u32 bytes)
{
	return bytes * 10 * 1000000 / link->tty->baud;
}

/* A board takes about as long to act on a frame as its line takes to bring it. */
static u32 handling_us(const struct link *link, u32 bytes)
{
	return 2 * line_us(link, bytes);
}

/*
 * Such a board answers with the time at which the probe began to arrive, which varies less than
 * the time at which it answers.
 */
static bool tells_arrival(const struct link *link)
{
	return link->board.features & LINK_FEATURE_ARRIVAL;
}

/*
 * Whether the next probe is a burst. The longest that music waits on the line is when a note
 * and a clock for each port follow just behind a probe, and a burst imitates that. It would
 * hold real music up, so bursts are sent only until a delay has been found, or until the first
 * music if that delay is suspiciously long.
 */
static bool is_burst(const struct link *link)
{
	const struct steady_delay *out = &link->steady.out;

	return (!out->us || (out->us > SUSPICIOUS_US && !out->music_ns)) && link->clock.fitted &&
	       link->steady.probe.count % 3 == 0;
}

/*
 * Whether the next probe is timed by the start of a USB frame. One in three goes at a random
 * moment instead. If all were aimed and the aim was wrong, all would wait equally long, and we
 * would take that wait for part of the difference between the clocks.
 */
static bool is_aimed(const struct link *link)
{
	return link->clock.fitted && link->steady.probe.count % 3 != 1;
}

/*
 * A probe behind another frame is slow, and so useless for the clock. It is therefore put off
 * until nothing has been sent for a USB frame, in steps of whole frames, which keep its aim.
 */
static u64 probe_due_ns(const struct link *link)
{
	const struct link_probe *probe = &link->steady.probe;
	u64 due_ns = probe->due_ns;
	int tries = QUIET_TRIES;

	if (probe->under_way)
		return MIDI_NEVER;
	while (due_ns < link->sent_ns + USB_FRAME_NS && tries--)
		due_ns += USB_FRAME_NS;
	return due_ns;
}

static void note_probe_sent(struct link *link, u64 now_ns)
{
	struct link_probe *probe = &link->steady.probe;
	s32 late_ns = (u32)midi_earlier(now_ns - probe->due_ns, ~0U) % USB_FRAME_NS;

	/*
	 * Our timer fires late, so plan_probe() sets it early by the usual amount. That is a
	 * running mean, in which one stall of the computer weighs little.
	 */
	probe->timer_late_ns += (late_ns - probe->timer_late_ns) / 16;
	probe->is_burst = is_burst(link);
	probe->under_way = true;
	probe->next_sequence = link->out.next;
	probe->sent_ns = now_ns;
	probe->count++;
}

/* A probe repeats the options that the first port already has, so it changes nothing. */
static void send_probe(struct link *link, u8 length, u8 more_options, u64 now_ns)
{
	u8 *payload = link_out_next_payload(link);

	memset(payload, 0, length);
	payload[0] = link->port[0].out.options | more_options;
	link_out_send(link, LINK_OPTIONS, length, now_ns);
}

u64 link_steady_run(struct link *link, u64 now_ns)
{
	u64 due_ns = link_tracks_clock(link) ? probe_due_ns(link) : MIDI_NEVER;
	int frames = 1 + 2 * link->port_count;

	if (now_ns < due_ns)
		return due_ns;
	/* A STATUS will make room, and bring us here again. */
	if (link_out_room(link) < BURST_LENGTH)
		return MIDI_NEVER;
	if (is_burst(link))
		while (frames-- && link_out_room(link) >= BURST_LENGTH)
			send_probe(link, BURST_LENGTH, 0, now_ns);
	else
		send_probe(link, 1, tells_arrival(link) ? LINK_OPTION_ARRIVAL : 0, now_ns);
	note_probe_sent(link, now_ns);
	return MIDI_NEVER;
}

static u32 random_below(struct link_probe *probe, u32 limit)
{
	/* A congruential generator, whose high bits are its best. */
	probe->random = probe->random * 1664525 + 1013904223;
	return (u64)probe->random * limit >> 32;
}

/* The last start of a USB frame at or before @ns, if one starts at @edge_ns. */
static u64 edge_before(u64 edge_ns, u64 ns)
{
	s64 frames = div64_s64(ns - edge_ns, USB_FRAME_NS);

	return edge_ns + (frames - (ns < edge_ns)) * USB_FRAME_NS;
}

/*
 * Keeps track of when USB frames begin, which a tty cannot tell us. Some controllers send only
 * at that moment, and then the fastest probes are those sent just before it.
 *
 * This probe seems to have left the computer at @left_ns. No probe can leave before a frame
 * begins, so an earlier time than expected is believed at once. A later one may only mean that
 * the probe was held up, so it moves the estimate by little.
 */
static void follow_edge(struct link_probe *probe, u64 left_ns)
{
	u64 edge_ns = edge_before(probe->edge_ns, left_ns + AIM_EARLIER_NS);

	probe->edge_ns = probe->edge_ns ? midi_earlier(left_ns, edge_ns + AIM_LATER_NS) : left_ns;
}

u64 link_steady_after_rush_ns(const struct link *link, u64 ns)
{
	return midi_later(ns, edge_before(link->steady.probe.edge_ns, ns + AIM_AHEAD_NS) + RUSH_NS);
}

static void plan_probe(struct link *link, u64 now_ns)
{
	struct link_probe *probe = &link->steady.probe;
	u64 due_ns = now_ns + (link->clock.locked ? PROBE_TRACKING_NS : PROBE_LEARNING_NS);

	/* A regular interval could fall into step with the music, or with a USB chip's timer. */
	due_ns += random_below(probe, 3 * USB_FRAME_NS);
	if (is_aimed(link))
		due_ns = edge_before(probe->edge_ns, due_ns) - probe->timer_late_ns;
	/*
	 * The clock is learned from the shortest waits, so a probe goes just before a USB
	 * frame. The delay is learned from the longest, so a burst just misses one.
	 */
	if (is_burst(link))
		due_ns += random_below(probe, AIM_BEHIND_NS);
	else
		due_ns -= random_below(probe, AIM_AHEAD_NS);
	probe->due_ns = due_ns;
	probe->under_way = false;
}

/*
 * Roughly the least time from the sending of a probe to the tick in its answer. Even the
 * fastest probe takes this long, so the fit cannot see it and has to be told.
 */
static u64 least_ns(const struct link *link)
{
	return USB_NS + MIDI_US(tells_arrival(link) ? line_us(link, 2) : handling_us(link, PROBE_SIZE));
}

static void take_answer(struct link *link, u64 now_ns)
{
	struct link_steady *steady = &link->steady;
	struct link_probe *probe = &steady->probe;
	s64 wait_ns;

	if (!probe->is_burst)
		board_clock_sample(&link->clock, probe->sent_ns + least_ns(link));
	if (!link->clock.fitted)
		return;
	wait_ns = board_clock_time_of_report(&link->clock) - probe->sent_ns;
	if (probe->is_burst) {
		wait_meter_add(&steady->bursts, wait_ns, now_ns);
		return;
	}
	wait_ns -= least_ns(link);
	wait_meter_add(&steady->answers, now_ns - probe->sent_ns + wait_ns, now_ns);
	follow_edge(probe, probe->sent_ns + wait_ns);
}

/*
 * A USB chip gathers bytes from MIDI IN for as long as a STATUS waits, and passes nothing down
 * while it hands them on. This is their time on the line if all ports are full of notes.
 */
static u32 gathered_us(const struct link *link)
{
	u32 notes = wait_meter_longest_us(&link->steady.statuses) / NOTE_US ?: 1;

	return line_us(link, midi_earlier(notes * NOTE_SIZE * link->port_count, GATHERED_MAX));
}

/*
 * The delay that MIDI OUT needs is the longer of two waits. A note can wait behind other
 * frames, as a burst does. Or the notes before it can have filled the board's window, so that
 * it waits for an acknowledgment, which has been on its way for as long as those notes took.
 */
static u32 out_needs_us(const struct link *link)
{
	u32 notes_ahead = (link->board.window - WINDOW_KEPT) / NOTE_SIZE / link->port_count;
	u32 behind_window_us = wait_meter_longest_us(&link->steady.answers) + handling_us(link, NOTE_SIZE);
	u32 behind_others_us = wait_meter_longest_us(&link->steady.bursts) + gathered_us(link);

	if (behind_window_us > behind_others_us + notes_ahead * NOTE_US)
		return behind_window_us - notes_ahead * NOTE_US;
	return behind_others_us;
}

/* Whether a burst shows a controller that passes only one packet in each USB frame. */
static bool passes_one_packet(const struct link *link)
{
	return wait_meter_longest_us(&link->steady.bursts) > 3 * USB_FRAME_US - USB_FRAME_US / 4;
}

/*
 * The delay that MIDI IN needs. We cannot make notes come in, but a note travels as a STATUS
 * does, whose waits we know. It can also wait behind the frame being sent, and other notes.
 */
static u32 in_needs_us(const struct link *link)
{
	u32 wait_us = wait_meter_longest_us(&link->steady.statuses);

	/*
	 * A long wait is the sum of several, which we will seldom have seen at their worst
	 * together, so it gets a margin.
	 */
	if (wait_us > USB_FRAME_US)
		wait_us += (wait_us - USB_FRAME_US) / 8;
	if (passes_one_packet(link))
		wait_us += USB_FRAME_US;
	if (link->board.speed < LINK_SPEED_1000000)
		wait_us += SLOW_BOARD_US;
	return wait_us + line_us(link, NOTE_SIZE) + gathered_us(link);
}

void link_steady_status(struct link *link, u16 ticks, u64 now_ns)
{
	struct link_steady *steady = &link->steady;
	struct board_clock *clock = &link->clock;

	board_clock_report(clock, ticks);
	/* A STATUS that does not answer a probe still shows how long frames take to reach us. */
	if (!steady->probe.under_way || (s8)(link->out.acknowledged - steady->probe.next_sequence) < 0) {
		if (clock->fitted)
			wait_meter_add(&steady->statuses, now_ns - board_clock_time_of_report(clock), now_ns);
		return;
	}
	take_answer(link, now_ns);
	plan_probe(link, now_ns);
	if (clock->locked) {
		steady_delay_review(&steady->out, out_needs_us(link), now_ns);
		steady_delay_review(&steady->in, in_needs_us(link), now_ns);
	}
}
