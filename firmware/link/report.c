// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/protocol/frame.h"
#include "firmware/link/command.h"
#include "firmware/link/report.h"
#include "firmware/link/session.h"
#include "firmware/port/listener.h"
#include "firmware/port/player.h"
#include "firmware/timer.h"

/* The link allows 4 ms, and an IN frame may be in the way. */
#define OWED_TICKS		MS_TO_TICKS(3)
#define PLACES_PER_STATUS	8
#define STEADY_MIN_TICKS	MS_TO_TICKS(3)
#define STEADY_RANDOM_TICKS	500
#define COUNTERS_MIN_BEATS	MS_TO_BEATS(100)
#define COUNTERS_MAX_BEATS	MS_TO_BEATS(1000)

static struct {
	bool started;
	bool in_had_turn;
	u8 status_kind;		/* of the STATUS or REJECT that is due now, or 0 */
	bool owed;		/* one is due at owed_at */
	u16 owed_at;
	u8 unacknowledged;	/* bytes on the line */
	u8 places_told;

	u16 steady_at;
	u16 random;

	bool counts_changed, counts_due;
	u8 counts_beats;
	u16 counts[LINK_COUNTS];
} report;

/* A frame is encoded as it leaves, since there is no RAM for it whole. */
static struct {
	u8 left;		/* bytes of the body, the CRC and the end */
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
	frame.left = 0;
}

void report_start(void)
{
	errors_collect(report.counts);
	memset(report.counts, 0, sizeof(report.counts));
	report.started = true;
}

static void begin_frame(u8 length)
{
	frame.left = length + LINK_CRC_SIZE + 1;
	frame.next = frame.body;
	frame.ahead = 0;
	frame.crc = LINK_CRC_START;
}

struct link_welcome *report_welcome(void)
{
	begin_frame(sizeof(struct link_welcome));
	/* It ends whatever the computer has heard so far, such as a boot loader. */
	frame.ahead = LINK_END;
	return (struct link_welcome *)frame.body;
}

bool report_sending(void)
{
	return frame.left;
}

/* Goes on until the frame is out, or until there is other work and the UART is full. */
static void send_frame(void)
{
	u8 left = frame.left, ahead = frame.ahead;
	const u8 *next = frame.next;
	u16 crc = frame.crc;

	while (left) {
		u8 byte = ahead;

		if (!uart_can_send()) {
			if (events_pending())
				break;
			continue;
		}
		ahead = 0;
		if (!byte && !--left) {
			byte = LINK_END;
		} else if (!byte) {
			byte = crc;
			if (left > LINK_CRC_SIZE)
				byte = *next++;
			/* Fed its own low byte, a CRC moves its high byte down. */
			crc = link_crc(crc, byte);
			if (link_needs_escape(byte)) {
				ahead = byte ^ LINK_ESCAPE_FLIP;
				byte = LINK_ESCAPE;
			}
		}
		uart_send(byte);
		if (uart_realtime_coming())
			break;
	}
	frame.left = left;
	frame.ahead = ahead;
	frame.next = next;
	frame.crc = crc;
}

void report_status(void)
{
	if (!report.status_kind)
		report.status_kind = LINK_STATUS;
}

void report_reject(void)
{
	report.status_kind = LINK_REJECT;
}

static void owe_status(void)
{
	if (!report.owed)
		report.owed_at = timer.now + OWED_TICKS;
	report.owed = true;
}

void report_acknowledge(u8 length)
{
	owe_status();
	report.unacknowledged += length + LINK_CRC_SIZE + 1;
	if (report.unacknowledged >= SESSION_WINDOW / 2)
		report_status();
}

void report_restart_steady(void)
{
	report.steady_at = timer.now;
}

void report_count(enum link_counter counter)
{
	report.counts[counter]++;
	report.counts_changed = true;
}

void report_beat(void)
{
	if (errors_collect(report.counts))
		report.counts_changed = true;
	if (report.counts_beats < COUNTERS_MAX_BEATS)
		report.counts_beats++;
	report.counts_due = report.counts_beats == COUNTERS_MAX_BEATS ||
			    (report.counts_changed && report.counts_beats > COUNTERS_MIN_BEATS);
}

static u8 places_left(void)
{
	return player_played.data + player_played.realtime;
}

static bool status_due(void)
{
	if (session_steady() && timer_due(report.steady_at)) {
		/* A congruential generator, whose high bits are its best. */
		report.random = report.random * 25173U + 13849;
		report.steady_at = timer.now + STEADY_MIN_TICKS +
				   ((u16)(report.random >> 8) * (STEADY_RANDOM_TICKS / 4) >> 6);
		return true;
	}
	return report.status_kind || (report.owed && timer_due(report.owed_at)) ||
	       (u8)(places_left() - report.places_told) >= PLACES_PER_STATUS;
}

static u8 status_frame(struct link_status *status)
{
	report_status();
	status->kind = report.status_kind;
	status->next_sequence = session_next_sequence();
	status->data_played = player_played.data;
	status->realtime_played = player_played.realtime;
	link_put16(status->in_offset, listener_offset());
	link_put16(status->ticks, clock_ticks());
	report.status_kind = 0;
	report.owed = false;
	report.unacknowledged = 0;
	report.places_told = places_left();
	return sizeof(*status);
}

static u8 counters_frame(struct link_counters *counters)
{
	u8 i;

	counters->kind = LINK_COUNTERS;
	for (i = 0; i < LINK_COUNTS; i++)
		link_put16(counters->counts[i], report.counts[i]);
	report.counts_changed = false;
	report.counts_due = false;
	report.counts_beats = 0;
	return sizeof(*counters);
}

/* MIDI IN goes first, but on a link that it fills it takes turns with the rest. */
static u8 next_frame(void)
{
	void *body = frame.body;
	bool in_had_turn = report.in_had_turn;
	u8 length;

	report.in_had_turn = false;
	if (in_had_turn || !listener_has_frame()) {
		if (status_due())
			return status_frame(body);
		length = command_frame(body);
		if (length)
			return length;
		if (report.counts_due)
			return counters_frame(body);
		if (!listener_has_frame())
			return 0;
	}
	report.in_had_turn = true;
	owe_status();
	return listener_frame(body);
}

void report_step(void)
{
	if (!frame.left) {
		u8 length = report.started ? next_frame() : 0;

		if (!length)
			return;
		begin_frame(length);
	}
	timer_stay_awake();
	send_frame();
}
