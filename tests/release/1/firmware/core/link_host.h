/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The computer's end of the link: link_session.c greets and watches the board,
 * link_out.c sends the frames that have a sequence number, and link_in.c takes
 * MIDI IN.
 */
#ifndef DINMIDI_CORE_LINK_HOST_H
#define DINMIDI_CORE_LINK_HOST_H

#include "core/board_clock.h"
#include "core/frame.h"

struct midi_port;

#define LINK_UNACKNOWLEDGED_MAX	32	/* frames; a power of two */
#define LINK_DELAYED_MAX	256	/* bytes; a power of two */

struct link_kept_frame {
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

	u8 data_sent, data_left;	/* places, modulo 256 */
	bool is_added[256];		/* for each place: the output does not know of it */
	u8 realtime_sent, realtime_left;
	u64 data_due_ns;		/* no DATA goes before this */
	bool dumping;			/* the last DATA had SysEx, and left more waiting */
	u64 wire_free_ns;		/* roughly when the board will have played all data */
	u8 options;			/* as the board has been told */
};

struct link_delayed_byte {
	u64 due_ns;
	u8 byte;
};

struct link_in_stream {
	u16 offset;			/* of the next byte */
	bool missing;
	u64 resend_allowed_ns;

	u8 mark[LINK_MARK_SIZE];
	u8 mark_length;
	struct link_delayed_byte delayed[LINK_DELAYED_MAX];
	u32 delayed_first, delayed_count;
};

enum link_command_state {
	LINK_COMMAND_NONE,
	LINK_COMMAND_WAITING,
	LINK_COMMAND_ANSWERED,		/* @code is the result, and @data the reply's */
	LINK_COMMAND_FAILED,		/* the session ended */
};

struct link_pending_command {
	enum link_command_state state;	/* the port's owner sets it back to NONE */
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

struct link_host {
	enum link_state state;
	u8 tty_speeds, offered_speeds;
	u8 nonce;
	struct link_welcome board;	/* the last one that came */
	struct link_decoder decoder;
	u64 hello_due_ns, sent_ns, ran_ns;
	u64 silent_ns;			/* how long we have asked in vain */
	u16 counts[LINK_COUNTS];

	struct link_out out;
	struct link_in_stream in;
	struct link_pending_command command;
	struct board_clock clock;
};

void link_session_init(struct midi_port *port, u8 tty_speeds);
void link_session_receive(struct midi_port *port, u8 byte, u64 now_ns);
u64 link_session_run(struct midi_port *port, u64 now_ns);
void link_session_close(struct midi_port *port, u64 now_ns);
void link_session_reopen(struct midi_port *port);
/* Returns the frame's size on the line. */
u8 link_session_send(struct midi_port *port, const void *body, u8 length, u64 now_ns);

/* Starts a command, on a link that is up. @length is at most LINK_COMMAND_DATA_MAX. */
void link_out_command(struct midi_port *port, u8 code, const u8 *data, u8 length);
/* Returns whether the STATUS or REJECT makes sense, and shows a board that keeps up. */
bool link_out_status(struct midi_port *port, const struct link_status *status, u64 now_ns);
void link_out_reply(struct midi_port *port, const struct link_reply *reply, u8 length);
bool link_out_busy(const struct link_out *out);
u64 link_out_run(struct midi_port *port, u64 now_ns);

void link_in_frame(struct midi_port *port, const struct link_in *frame, u8 length, u64 now_ns);
void link_in_status(struct midi_port *port, const struct link_status *status);
/* Asks for whatever follows the bytes that we have. */
void link_in_ask_again(struct midi_port *port, u64 now_ns);
/* Delivers all delayed bytes now. */
void link_in_flush(struct midi_port *port, u64 now_ns);
u64 link_in_run(struct midi_port *port, u64 now_ns);

#endif
