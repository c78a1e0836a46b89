// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/protocol/firmware_version.h"
#include "core/protocol/frame.h"
#include "firmware/link/command.h"
#include "firmware/link/report.h"
#include "firmware/link/session.h"
#include "firmware/port/listener.h"
#include "firmware/port/player.h"
#include "firmware/port/thru.h"
#include "firmware/timer.h"

enum state {
	ALONE,
	GREETED,	/* the WELCOME waits until the last session's notes have ended */
	WELCOMING,	/* it is on its way, at the greeting's speed */
	WELCOMED,	/* at the new speed, with no good frame yet */
	OPEN,
};

static struct {
	u8 state;
	u8 nonce;
	u8 version;		/* that both ends speak */
	u8 speed;
	u8 next_sequence;
	u8 silent_beats;
	bool steady;
	struct link_decoder decoder;
} session;

void session_init(void)
{
	memset(&session, 0, sizeof(session));
	uart_set_speed(LINK_SPEED_38400);
}

bool session_attached(void)
{
	return session.state != ALONE;
}

bool session_steady(void)
{
	return session.steady;
}

u8 session_next_sequence(void)
{
	return session.next_sequence;
}

static void end(void)
{
	session.state = ALONE;
	session.next_sequence = 0;
	session.steady = false;
	player_finish();
	listener_stop();
	thru_restart();
	command_forget();
	report_stop();
	uart_set_speed(LINK_SPEED_38400);
}

static void greeted(const struct link_hello *hello, u8 length)
{
	u8 speeds = hello->speeds & board.speeds;

	if (length < sizeof(*hello) || memcmp(hello->magic, LINK_MAGIC, LINK_MAGIC_SIZE) ||
	    !hello->version)
		return;
	end();
	session.state = GREETED;
	session.silent_beats = 0;
	session.nonce = hello->nonce;
	session.version = hello->version < LINK_VERSION ? hello->version : LINK_VERSION;
	for (session.speed = LINK_SPEED_38400; speeds > 1; speeds >>= 1)
		session.speed++;
}

static void welcome(void)
{
	struct link_welcome *frame = report_welcome();
	u8 i;

	frame->kind = LINK_WELCOME;
	frame->nonce = session.nonce;
	frame->version = session.version;
	frame->speed = session.speed;
	frame->features = board.features;
	frame->ports = 1;
	frame->data_credits = PLAYER_DATA_CREDITS;
	frame->realtime_credits = PLAYER_REALTIME_CREDITS;
	frame->window = SESSION_WINDOW;
	link_put16(frame->firmware_version, FIRMWARE_VERSION);
	for (i = 0; i < sizeof(frame->board); i++)
		frame->board[i] = board.name[i];
}

/* Returns false if there was no room, which a computer within its limits never sees. */
static bool take(const u8 *body, u8 length)
{
	const u8 *bytes = body + sizeof(struct link_sequenced);
	u8 count = length - sizeof(struct link_sequenced);

	if (!count)
		return true;
	switch (body[0]) {
	case LINK_DATA:
		return player_queue_data(bytes, count);
	case LINK_REALTIME:
		return player_queue_realtime(bytes, count);
	case LINK_OPTIONS:
		session.steady = *bytes & LINK_OPTION_STEADY;
		report_restart_steady();
		break;
	case LINK_COMMAND:
		command_receive((const struct link_command *)body, length);
		break;
	}
	return true;
}

static void sequenced(const u8 *body, u8 length)
{
	s8 ahead = ((const struct link_sequenced *)body)->sequence - session.next_sequence;

	if (ahead < 0) {
		report_status();
	} else if (ahead > 0) {
		report_reject();
	} else if (take(body, length)) {
		session.next_sequence++;
		report_acknowledge(length);
	} else {
		report_count(LINK_COUNT_LINK_OVERRUNS);
		report_status();
	}
}

static void receive(const u8 *body, u8 length)
{
	u8 kind = body[0];

	if (kind == LINK_HELLO) {
		greeted((const struct link_hello *)body, length);
		return;
	}
	if (session.state != OPEN) {
		if (session.state != WELCOMED)
			return;
		session.state = OPEN;
		listener_start();
		report_start();
	}
	session.silent_beats = 0;

	if ((kind & ~7) == LINK_DATA) {
		if (length >= sizeof(struct link_sequenced))
			sequenced(body, length);
	} else if (kind == LINK_POLL) {
		report_status();
	} else if (kind == LINK_RESEND) {
		if (length >= sizeof(struct link_resend) &&
		    !listener_rewind(link_get16(((const struct link_resend *)body)->offset)))
			report_status();
	} else if (kind == LINK_BYE) {
		end();
	}
}

static void greet_back(void)
{
	if (session.state == GREETED && !player_finishing()) {
		welcome();
		session.state = WELCOMING;
	} else if (session.state == WELCOMING) {
		timer_stay_awake();
		if (report_sending() || !uart_all_sent())
			return;
		uart_set_speed(session.speed);
		session.state = WELCOMED;
		session.silent_beats = 0;
	}
}

static void realtime_coming(void)
{
	uart_realtime_clear();
	/* In steady mode only a dump gives way: other messages have times of their own. */
	if (session.state == OPEN && (!session.steady || player_in_sysex()))
		player_expect_realtime();
}

bool session_step(void)
{
	u8 byte;

	if (session.state != OPEN)
		greet_back();
	if (uart_realtime_coming())
		realtime_coming();
	while (uart_receive(&byte)) {
		s8 length = link_frame_decode(&session.decoder, byte);

		if (!length && !player_needs_step() && !uart_realtime_coming())
			continue;
		if (uart_realtime_coming())
			realtime_coming();
		if (length > 0) {
			receive(session.decoder.body, length);
		} else if (length == LINK_FRAME_DAMAGED && session.state == OPEN) {
			report_count(LINK_COUNT_BAD_FRAMES);
			report_reject();
		}
		return true;
	}
	return false;
}

void session_beat(void)
{
	if (session.state != ALONE && ++session.silent_beats > MS_TO_BEATS(LINK_SILENCE_MS))
		end();
}
