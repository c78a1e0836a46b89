/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The computer's end of the link, which Documentation/internals/link.md specifies. This file
 * has its state. link_greeting.c calls the board, and link_session.c watches it.
 * link_play.c makes frames of the ports' output, link_out.c sees that they arrive,
 * and link_in.c takes MIDI IN. link_steady.c learns the board's clock and the delays.
 *
 * The session, the sequence, the window and the clock belong to the link. Credits,
 * options and the input's offset belong to a port, and are in struct link_port.
 */
#ifndef DINMIDI_CORE_LINE_LINK_H
#define DINMIDI_CORE_LINE_LINK_H

#include "core/line/board_clock.h"
#include "core/line/steady_delay.h"
#include "core/line/tty.h"
#include "core/port/ports.h"
#include "core/protocol/frame.h"

#define LINK_UNACKNOWLEDGED_MAX	64	/* frames; a power of two */
/* Room for the widest window twice, since all of it may be sent again. */
#define LINK_OUTBOX_SIZE	512

struct link_kept_frame {
	u64 stamped_ns;			/* the time of its last stamp, or 0 if it has none */
	u8 length;
	u8 size;			/* on the line */
	u8 body[LINK_BODY_MAX];
};

struct link_out {
	struct link_kept_frame kept[LINK_UNACKNOWLEDGED_MAX];
	u8 next, acknowledged;		/* sequence numbers */
	u32 window_used;
	u64 resend_due_ns;
	bool resent;			/* since the last acknowledgment */
};

/* How the dumps of several ports take turns. */
struct link_turns {
	u8 next_port;
	u64 taken_ns;			/* when a piece of a dump last went */
	u64 due_ns;			/* the next does not go before this */
};

/* The frames that the tty has yet to be given, on a link that gathers. */
struct link_outbox {
	u8 bytes[LINK_OUTBOX_SIZE];
	u16 length;
	u8 writes;			/* since the tty was last seen empty */
	u64 written_ns;
};

struct link_greeting {
	u8 step;
	u8 unanswered;			/* HELLOs, since the last session or END_LOADER */
	u64 due_ns;			/* of that step */
	u64 hello_due_ns;
};

struct link_port_out {
	u8 data_sent, data_played;	/* credits used and given back, modulo 256 */
	bool is_added[256];		/* for each credit: a stamp or status that we added */
	u8 realtime_sent, realtime_played;
	bool dumping;			/* the last DATA had SysEx, and more was waiting */
	bool flooded;			/* the last DATA had nothing but real-time bytes */
	u8 options;			/* as the board has been told */
	u64 data_due_ns;		/* no DATA goes before this */
	u64 wire_free_ns;		/* roughly when the board will have played all data */
};

struct link_port_in {
	u16 offset;			/* of the next byte */
	bool missing;
	u64 resend_allowed_ns;
	u8 stamp[LINK_STAMP_SIZE];
	u8 stamp_length;
};

struct link_port {
	struct midi_port *midi;		/* NULL if the card or the board lacks this port */
	struct link_port_out out;
	struct link_port_in in;
	u16 counts[LINK_COUNTS];	/* the port's own among the board's counters */
};

struct link_probe {
	bool under_way, is_burst;
	u8 next_sequence;		/* of the frame after it */
	u32 count, random;
	u64 sent_ns, due_ns;
	s32 timer_late_ns;		/* how long after its time one is usually sent */
	u64 edge_ns;			/* a moment at which a USB frame seems to have begun */
};

struct link_steady {
	struct link_probe probe;
	struct wait_meter answers;	/* from a probe's sending to its answer */
	struct wait_meter bursts;	/* from a burst's sending until the board has taken it */
	struct wait_meter statuses;	/* from the making of a STATUS until we have it */
	struct steady_delay out, in;
};

enum link_command_state {
	LINK_COMMAND_NONE,
	LINK_COMMAND_WAITING,
	LINK_COMMAND_ANSWERED,		/* @code is the result, and @data the reply's */
	LINK_COMMAND_FAILED,		/* the session ended */
};

struct link_pending_command {
	enum link_command_state state;	/* the line's owner sets it back to NONE */
	u8 tag, code, length;
	u8 data[LINK_COMMAND_DATA_MAX];
	u64 send_due_ns;
};

enum link_state {
	LINK_GREETING,
	LINK_CONFIRMING,		/* at the new speed, with no STATUS yet */
	LINK_UP,
	LINK_CLOSED,
};

struct link {
	struct midi_tty *tty;
	struct midi_ports *ports;
	enum link_state state;
	u8 highest_version;		/* that we offer */
	u8 tty_speeds, offered_speeds;
	u8 nonce;
	struct link_welcome board;	/* the last one that came; it has the agreed version */
	bool unconfirmed;		/* that WELCOME has not yet led to a session */
	struct link_decoder decoder;
	u64 sent_ns, ran_ns;
	u64 silent_ns;			/* since the board last showed progress */
	u16 counts[LINK_COUNTS];	/* those of the board's counters that are the link's */
	u8 panics;			/* as the board has counted them */

	struct link_greeting greeting;
	struct link_out out;
	struct link_turns turns;
	struct link_outbox outbox;
	struct link_pending_command command;
	struct board_clock clock;
	struct link_steady steady;
	u8 port_count;			/* the ports that both the card and the board have */
	struct link_port port[LINK_PORTS_MAX];
};

#define link_for_each_port(each, link) \
	for ((each) = (link)->port; (each) < (link)->port + (link)->port_count; (each)++)

/* Users see counters only on ports, so the link's errors count on every port of the card. */
#define link_count(link, counter, amount) do {			\
	struct midi_port *counted;				\
								\
	midi_for_each_port(counted, (link)->ports)		\
		counted->counters.counter += (amount);		\
} while (0)

/* Whether the board has several ports, and so knows the frames that gather them. */
static inline bool link_gathers(const struct link *link)
{
	return link->board.ports > 1;
}

/*
 * Returns the frame's size on the line. If there is no room for the frame, it is dropped, and
 * the protocol recovers as from any other loss.
 */
u8 link_send(struct link *link, const void *body, u8 length, u64 now_ns);
/* For bytes outside a session, which are left out if the tty is stuck. */
void link_send_unless_stuck(struct link *link, const u8 *bytes, u8 length);
/* Whether a frame that is sent now would have others ahead of it. */
bool link_is_congested(struct link *link);
/* Ends a run: gives the tty the frames that were gathered. Returns the next deadline. */
u64 link_flush(struct link *link, u64 now_ns);
void link_set_baud(struct link *link, u32 baud);

static inline bool link_port_is_steady(const struct link *link, const struct link_port *port)
{
	return port->midi && port->midi->settings.steady && link->clock.locked &&
	       (port->out.options & LINK_OPTION_STEADY);
}

/* Whether the first port is steady. */
static inline bool link_is_steady(const struct link *link)
{
	return link_port_is_steady(link, link->port);
}

/* Whether the board has been asked for steady mode on any port, and so reports its clock. */
static inline bool link_tracks_clock(const struct link *link)
{
	const struct link_port *port;

	link_for_each_port(port, link)
		if (port->out.options & LINK_OPTION_STEADY)
			return true;
	return false;
}

#endif
