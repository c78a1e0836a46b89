// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/protocol/frame.h"
#include "firmware/hal/link.h"
#include "firmware/link/command.h"
#include "firmware/link/gather.h"
#include "firmware/link/report.h"
#include "firmware/port/listener.h"
#include "firmware/timer.h"

/* A STATUS is due within 4 ms. This leaves 1 ms for an IN frame that is still being sent. */
#define OWED_TICKS		MS_TO_TICKS(3)
#define CREDITS_PER_STATUS	8
/* A STATUS goes at once when this many bytes are unacknowledged: half the smallest window. */
#define BYTES_PER_STATUS	24
#define STEADY_MIN_TICKS	MS_TO_TICKS(3)
#define STEADY_RANDOM_TICKS	500
#define COUNTERS_MIN_BEATS	MS_TO_BEATS(100)
#define COUNTERS_MAX_BEATS	MS_TO_BEATS(1000)

static struct {
	bool started;
	bool in_had_turn;
	u8 next_sequence;
	u8 status_kind;		/* of the STATUS or REJECT that is due now, or 0 */
	bool owed;		/* one is due at owed_at */
	u16 owed_at;
	u8 unacknowledged;	/* bytes on the line */
	u8 panics;

	u16 steady_at;
	u16 random;
	u16 arrival;		/* the tick at which an OPTIONS frame last seemed to begin */
	bool arrival_owed;

	bool counts_changed;
	u8 counts_due;		/* a bit for each port */
	u8 counts_beats;
	u16 damaged_frames, overruns;
} report;

/* A frame is encoded as it leaves, since there is no RAM for it whole. */
static struct {
	u8 remaining;		/* bytes of the body, the CRC and the end */
	const u8 *next;		/* in the body */
	u8 ahead;		/* a byte that goes before them, or 0 */
	u16 crc;
	u8 body[LINK_BODY_MAX];
} frame;

void report_init(void)
{
	report_stop();
}

void report_stop(void)
{
	memset(&report, 0, sizeof(report));
	frame.remaining = 0;
	gather_stop();
}

void report_open_port(struct port *port)
{
	listener_start(port);
	/* Fetching the chip's error counts clears them, so that the session starts at zero. */
	port_count_errors(port);
	memset(&port->counts, 0, sizeof(port->counts));
	port->played_told = 0;
}

void report_start(void)
{
	link_overruns();
	report_open_port(port_at(0));
	report.started = true;
}

static void begin_frame(u8 length)
{
	frame.remaining = length + LINK_CRC_SIZE + 1;
	frame.next = frame.body;
	frame.ahead = 0;
	frame.crc = LINK_CRC_START;
}

struct link_welcome *report_welcome(void)
{
	begin_frame(PORTS > 1 ? sizeof(struct link_welcome) : LINK_WELCOME_ONE_PORT);
	/* An end byte parts the WELCOME from earlier noise, such as a boot loader's. */
	frame.ahead = LINK_END;
	return (struct link_welcome *)frame.body;
}

bool report_sending(void)
{
	return frame.remaining;
}

/*
 * Sends until the frame is out. It returns early, to go on in a later step, if a clock is
 * arriving, or if the link takes no more for now and other work is waiting.
 */
static void send_frame(void)
{
	u8 remaining = frame.remaining, ahead = frame.ahead;
	const u8 *next = frame.next;
	u16 crc = frame.crc;

	while (remaining) {
		u8 byte = ahead;

		if (!link_can_send()) {
			if (events_pending() && !gather_in_is_behind())
				break;
			continue;
		}
		ahead = 0;
		if (!byte && !--remaining) {
			byte = LINK_END;
		} else if (!byte) {
			byte = crc;
			if (remaining > LINK_CRC_SIZE)
				byte = *next++;
			/*
			 * After the body, the CRC's low byte is sent and is fed to the CRC like any
			 * other. That shifts the high byte down, so it is sent next.
			 */
			crc = link_crc(crc, byte);
			if (link_needs_escape(byte)) {
				ahead = byte ^ LINK_ESCAPE_FLIP;
				byte = LINK_ESCAPE;
			}
		}
		link_send(byte);
		if (link_realtime_coming())
			break;
	}
	frame.remaining = remaining;
	frame.ahead = ahead;
	frame.next = next;
	frame.crc = crc;
}

void report_status(void)
{
	if (!report.status_kind)
		report.status_kind = LINK_STATUS;
}

/*
 * The computer should hear at once that a queue has run empty. But three ports can do that
 * thousands of times a second. So a board that gathers only marks the STATUS as owed, and
 * sends it when gather_status_allowed() says so.
 */
void port_ran_empty(struct port *port)
{
	if (!gathering()) {
		report_status();
		return;
	}
	report.owed = true;
	report.owed_at = timer.now;
}

void report_reject(void)
{
	report.status_kind = LINK_REJECT;
}

void report_panic(void)
{
	if (!report.started)
		return;
	report.panics++;
	report_status();
}

static void owe_status(void)
{
	if (!report.owed)
		report.owed_at = timer.now + OWED_TICKS;
	report.owed = true;
}

u8 report_next_sequence(void)
{
	return report.next_sequence;
}

void report_acknowledge(u8 length)
{
	report.next_sequence++;
	owe_status();
	report.unacknowledged += length + LINK_CRC_SIZE + 1;
	if (report.unacknowledged >= (gathering() ? LINK_WIDE_WINDOW * 2 / 3 : BYTES_PER_STATUS))
		report_status();
}

void report_note_arrival(void)
{
	report.arrival = clock_ticks();
}

void report_restart_steady(bool with_arrival)
{
	report.arrival_owed = with_arrival;
	report.steady_at = timer.now;
}

void report_damaged_frame(void)
{
	report.damaged_frames++;
	report.counts_changed = true;
	report_reject();
}

void report_overrun(void)
{
	report.overruns++;
	report.counts_changed = true;
}

/*
 * Whether to send COUNTERS for this port. A board that gathers leaves out those that are all
 * zero, since a clock from MIDI IN might have to wait behind the frame.
 */
static bool has_counts(const struct port *port)
{
	if (!gathering())
		return !port_number(port);
	return port->listener.forwarding &&
	       (port->counts.changed || report.counts_changed || port->counts.framing_errors ||
		port->counts.overruns || port->counts.late || report.damaged_frames || report.overruns);
}

void report_beat(void)
{
	u8 overruns = link_overruns(), n;
	bool changed;

	if (overruns) {
		report.overruns += overruns;
		report.counts_changed = true;
	}
	gather_beat();
	changed = report.counts_changed;
	for (n = 0; n < PORTS; n++) {
		port_count_errors(port_at(n));
		changed |= port_at(n)->counts.changed && has_counts(port_at(n));
	}
	if (report.counts_beats < COUNTERS_MAX_BEATS)
		report.counts_beats++;
	if (report.counts_beats == COUNTERS_MAX_BEATS ||
	    (changed && report.counts_beats > COUNTERS_MIN_BEATS))
		for (n = 0; n < PORTS; n++)
			report.counts_due |= has_counts(port_at(n)) << n;
}

static u8 played(const struct port *port)
{
	return port->player.data_played + port->player.realtime_played;
}

static bool is_steady(void)
{
	u8 n;

	for (n = 0; n < PORTS; n++)
		if (port_at(n)->steady)
			return true;
	return false;
}

static bool has_credits_to_return(void)
{
	u8 n;

	for (n = 0; n < PORTS && (!n || gathering()); n++)
		if ((u8)(played(port_at(n)) - port_at(n)->played_told) >= CREDITS_PER_STATUS)
			return true;
	return false;
}

static bool status_due(void)
{
	if (is_steady() && timer_due(report.steady_at)) {
		/* A linear congruential generator, whose high bits are the most random. */
		report.random = report.random * 25173U + 13849;
		report.steady_at = timer.now + STEADY_MIN_TICKS +
				   ((u16)(report.random >> 8) * (STEADY_RANDOM_TICKS / 4) >> 6);
		return true;
	}
	if (report.status_kind)
		return true;
	if (gathering() && !gather_status_allowed())
		return false;
	return (report.owed && timer_due(report.owed_at)) || has_credits_to_return();
}

static u16 status_ticks(void)
{
	if (!report.arrival_owed)
		return clock_ticks();
	report.arrival_owed = false;
	return report.arrival;
}

static u8 one_port_status(const struct port *port, struct link_status *status)
{
	status->kind = report.status_kind;
	status->next_sequence = report.next_sequence;
	status->data_played = port->player.data_played;
	status->realtime_played = port->player.realtime_played;
	link_put16(status->in_offset, listener_offset(port));
	link_put16(status->ticks, status_ticks());
	status->panics = report.panics;
	return report.panics ? sizeof(*status) : LINK_STATUS_MIN;
}

static u8 status_frame(void *body)
{
	bool whole = report.status_kind || is_steady();
	u8 length, n;

	report_status();
	if (gathering())
		length = gather_status_frame(body, report.status_kind, report.next_sequence, whole,
					     status_ticks());
	else
		length = one_port_status(port_at(0), body);
	report.status_kind = 0;
	report.owed = false;
	report.unacknowledged = 0;
	for (n = 0; n < PORTS; n++)
		port_at(n)->played_told = played(port_at(n));
	return length;
}

static u8 counters_frame(struct link_counters *counters)
{
	struct port *port;
	u8 n = 0;

	while (n + 1 < PORTS && !(report.counts_due & 1 << n))
		n++;
	port = port_at(n);
	counters->kind = link_with_port(LINK_COUNTERS, n);
	link_put16(counters->counts[LINK_COUNT_FRAMING_ERRORS], port->counts.framing_errors);
	link_put16(counters->counts[LINK_COUNT_IN_OVERRUNS], port->counts.overruns);
	link_put16(counters->counts[LINK_COUNT_BAD_FRAMES], report.damaged_frames);
	link_put16(counters->counts[LINK_COUNT_LINK_OVERRUNS], report.overruns);
	link_put16(counters->counts[LINK_COUNT_LATE], port->counts.late);
	port->counts.changed = false;
	report.counts_changed = false;
	report.counts_due &= ~(1 << n);
	report.counts_beats = 0;
	return sizeof(*counters);
}

static bool in_due(void)
{
	return gathering() ? gather_in_due() : listener_has_frame(port_at(0));
}

/*
 * MIDI IN goes first, to keep its delay short. But after each IN frame the other kinds get a
 * turn, or a busy MIDI IN could hold acknowledgments back for ever.
 */
static u8 next_frame(void)
{
	void *body = frame.body;
	bool in_had_turn = report.in_had_turn;
	u8 length;

	report.in_had_turn = false;
	if (in_had_turn || !in_due()) {
		if (status_due())
			return status_frame(body);
		length = command_frame(body);
		if (length)
			return length;
		if (report.counts_due)
			return counters_frame(body);
		if (!in_due())
			return 0;
	}
	report.in_had_turn = true;
	owe_status();
	return gathering() ? gather_in_frame(body) : listener_frame(port_at(0), body, LINK_DATA_MAX);
}

void report_step(void)
{
	if (!frame.remaining) {
		u8 length = report.started ? next_frame() : 0;

		if (!length)
			return;
		begin_frame(length);
	}
	timer_stay_awake();
	send_frame();
}
