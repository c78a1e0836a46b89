/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The computer's end of the link, which Documentation/link.md specifies. This file
 * has its state. link_session.c greets and watches the board, link_out.c sends the
 * frames that have a sequence number, and link_in.c takes MIDI IN.
 *
 * The session, the sequence, the window and the clock belong to the link. Credits
 * and the input's offset belong to a port, and are in struct link_port.
 */
#ifndef DINMIDI_CORE_LINE_LINK_H
#define DINMIDI_CORE_LINE_LINK_H

#include "core/line/board_clock.h"
#include "core/line/tty.h"
#include "core/port/port.h"
#include "core/protocol/frame.h"

#define LINK_UNACKNOWLEDGED_MAX	32	/* frames; a power of two */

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
	u64 data_due_ns;		/* no DATA goes before this */
	u8 options;			/* as the board has been told */
};

struct link_port_out {
	u8 data_sent, data_played;	/* credits used and given back, modulo 256 */
	bool is_added[256];		/* for each credit: the output does not know of that byte */
	u8 realtime_sent, realtime_played;
	bool dumping;			/* the last DATA had SysEx, and more was waiting */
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
	struct midi_port *midi;
	struct link_port_out out;
	struct link_port_in in;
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
	enum link_state state;
	u8 highest_version;		/* that we offer */
	u8 tty_speeds, offered_speeds;
	u8 nonce;
	struct link_welcome board;	/* the last one that came; it has the agreed version */
	bool unconfirmed;		/* no session has come of that WELCOME */
	struct link_decoder decoder;
	u64 hello_due_ns, sent_ns, ran_ns;
	u64 silent_ns;			/* how long we have asked in vain */
	u16 counts[LINK_COUNTS];
	u8 panics;			/* as the board has counted them */

	struct link_out out;
	struct link_pending_command command;
	struct board_clock clock;
	struct link_port port;
};

/* Returns the frame's size on the line. One that the tty cuts short or refuses is lost. */
u8 link_send(struct link *link, const void *body, u8 length, u64 now_ns);

static inline bool link_is_steady(const struct link *link)
{
	return link->port.midi->settings.steady && link->clock.locked &&
	       (link->out.options & LINK_OPTION_STEADY);
}

#endif
