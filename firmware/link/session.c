// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/protocol/firmware_version.h"
#include "core/protocol/frame.h"
#include "firmware/hal/link.h"
#include "firmware/link/command.h"
#include "firmware/link/gather.h"
#include "firmware/link/report.h"
#include "firmware/link/session.h"
#include "firmware/port/alone.h"
#include "firmware/port/listener.h"
#include "firmware/port/player.h"
#include "firmware/timer.h"

enum state {
	ALONE,
	GREETED,	/* the WELCOME waits until the last session's notes have ended */
	WELCOMING,	/* it is on its way */
	WELCOMED,	/* it has gone, and no good frame has come since */
	OPEN,
};

static struct {
	u8 state;
	u8 nonce;
	u8 version;		/* that both ends speak */
	u8 speed;
	u8 silent_beats;
	u8 reset_cause;		/* until a computer has shown that it had the WELCOME */
	struct link_decoder decoder;
} session;

void session_init(u8 reset_cause)
{
	memset(&session, 0, sizeof(session));
	session.reset_cause = reset_cause;
	link_await_greeting();
}

bool ports_have_computer(void)
{
	return session.state != ALONE;
}

static void release_port(struct port *port)
{
	port->steady = false;
	player_finish(port);
	listener_stop(port);
	alone_restart(port);
}

void session_end(void)
{
	u8 n;

	session.state = ALONE;
	for (n = 0; n < PORTS; n++)
		release_port(port_at(n));
	command_forget();
	report_stop();
	link_await_greeting();
}

static void greeted(const struct link_hello *hello, u8 length)
{
	u8 speeds = hello->speeds & board.speeds;

	if (length < sizeof(*hello) || memcmp(hello->magic, LINK_MAGIC, LINK_MAGIC_SIZE) ||
	    !hello->version)
		return;
	session_end();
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
	frame->ports = PORTS;
	frame->data_credits = PLAYER_DATA_CREDITS;
	frame->realtime_credits = PLAYER_REALTIME_CREDITS;
	frame->window = LINK_WINDOW;
	link_put16(frame->firmware_version, FIRMWARE_VERSION);
	for (i = 0; i < sizeof(frame->board); i++)
		frame->board[i] = board.name[i];
	frame->reset_cause = session.reset_cause;
	if (PORTS > 1)
		frame->wide_window = LINK_WIDE_WINDOW;
}

/* With one port, the bits of another make the kind one that we do not know. */
static u8 kind_of(const u8 *body)
{
	return PORTS > 1 && link_port_of(body[0]) < PORTS ? link_without_port(body[0]) : body[0];
}

static struct port *port_of(const u8 *body)
{
	return port_at(link_port_of(body[0]));
}

static void take_options(struct port *port, u8 options)
{
	port->steady = options & LINK_OPTION_STEADY;
	report_restart_steady(options & LINK_OPTION_ARRIVAL);
	if (PORTS == 1 || !(options & LINK_OPTION_GATHER))
		return;
	gather_start();
	if (!port->listener.forwarding)
		report_open_port(port);
}

/* Returns false if there was no room, which a computer within its limits never sees. */
static bool take(struct port *port, const u8 *body, u8 length)
{
	const u8 *bytes = body + sizeof(struct link_sequenced);
	u8 count = length - sizeof(struct link_sequenced);

	if (!count)
		return true;
	switch (kind_of(body)) {
	case LINK_DATA:
		return player_queue_data(port, bytes, count);
	case LINK_REALTIME:
		return player_queue_realtime(port, bytes, count);
	case LINK_OPTIONS:
		take_options(port, *bytes);
		break;
	case LINK_GATHERED_DATA:
		return gather_take_data(bytes, count);
	case LINK_COMMAND:
		command_receive((const struct link_command *)body, length);
		break;
	}
	return true;
}

static void sequenced(struct port *port, const u8 *body, u8 length)
{
	s8 ahead = ((const struct link_sequenced *)body)->sequence - report_next_sequence();

	if (ahead < 0) {
		report_status();
	} else if (ahead > 0) {
		report_reject();
	} else if (take(port, body, length)) {
		report_acknowledge(length);
	} else {
		report_overrun();
		report_status();
	}
}

static void receive(const u8 *body, u8 length)
{
	u8 kind = kind_of(body);

	if (body[0] == LINK_HELLO) {
		greeted((const struct link_hello *)body, length);
		return;
	}
	if (session.state != OPEN) {
		if (session.state != WELCOMED)
			return;
		session.state = OPEN;
		session.reset_cause = LINK_RESET_NONE;
		report_start();
	}
	session.silent_beats = 0;

	if ((kind & ~7) == LINK_DATA) {
		if (length >= sizeof(struct link_sequenced))
			sequenced(port_of(body), body, length);
	} else if (kind == LINK_POLL) {
		report_status();
	} else if (kind == LINK_RESEND) {
		const struct link_resend *resend = (const struct link_resend *)body;

		if (length >= sizeof(*resend) &&
		    !listener_rewind(port_of(body), link_get16(resend->offset)))
			report_status();
	} else if (body[0] == LINK_BYE) {
		session_end();
	}
}

static bool is_finishing(void)
{
	u8 n;

	for (n = 0; n < PORTS; n++)
		if (player_finishing(port_at(n)))
			return true;
	return false;
}

static void greet_back(void)
{
	if (session.state == GREETED && !is_finishing()) {
		welcome();
		session.state = WELCOMING;
	} else if (session.state == WELCOMING) {
		timer_stay_awake();
		if (report_sending() || !link_begin_session(session.speed))
			return;
		session.state = WELCOMED;
		session.silent_beats = 0;
	}
}

static void realtime_coming(void)
{
	u8 n = PORTS > 1 ? link_realtime_port() : 0;
	struct port *port;

	link_realtime_clear();
	if (n >= PORTS)
		return;
	port = port_at(n);
	/* In steady mode only a dump gives way: other messages have times of their own. */
	if (session.state == OPEN && (!port->steady || player_in_sysex(port)))
		player_expect_realtime(port);
}

bool session_step(void)
{
	u8 byte;

	if (session.state != OPEN)
		greet_back();
	if (link_realtime_coming())
		realtime_coming();
	while (link_receive(&byte)) {
		s8 length;

		/* The same value later in the frame does no harm: the tick must only not be early. */
		if ((PORTS > 1 ? link_without_port(byte) : byte) == LINK_OPTIONS)
			report_note_arrival();
		length = link_frame_decode(&session.decoder, byte);
		if (!length && !players_need_step() && !link_realtime_coming())
			continue;
		if (link_realtime_coming())
			realtime_coming();
		if (length > 0)
			receive(session.decoder.body, length);
		else if (length == LINK_FRAME_DAMAGED && session.state == OPEN)
			report_damaged_frame();
		return true;
	}
	return false;
}

void session_beat(void)
{
	if (session.state != ALONE && ++session.silent_beats > MS_TO_BEATS(LINK_SILENCE_MS))
		session_end();
}
