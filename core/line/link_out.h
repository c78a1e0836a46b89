/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The frames that have a sequence number: their window and credits, options and commands. */
#ifndef DINMIDI_CORE_LINE_LINK_OUT_H
#define DINMIDI_CORE_LINE_LINK_OUT_H

#include "core/line/link.h"

/*
 * The most that a frame adds to its payload: the header, the CRC and the end byte, and an
 * escape for the sequence number and for each byte of the CRC.
 */
#define LINK_OUT_OVERHEAD_MAX	((int)sizeof(struct link_sequenced) + 2 * LINK_CRC_SIZE + 2)
/* The bytes of a dump that go in one frame. link_play.c says why they are so few. */
#define LINK_DATA_SHORT		4

/* What a STATUS or REJECT says, in whichever form it came. */
struct link_report {
	bool rejects;
	u8 next_sequence;
	u8 ports;		/* how many ports it covers, of those that the card has */
	struct link_played {
		u8 data, realtime;
	} played[LINK_PORTS_MAX];
	bool is_long;		/* the fields below are valid */
	u16 in_offsets[LINK_PORTS_MAX];
	u16 ticks;
	u8 panics;
};

static inline u8 link_out_unacknowledged(const struct link *link)
{
	return link->out.next - link->out.acknowledged;
}

/* The data credits that the port has in use. */
static inline u8 link_out_on_board(const struct link_port *port)
{
	return port->out.data_sent - port->out.data_played;
}

/* Whether too few are free for the next piece of a dump. */
static inline bool link_out_lacks_credits(const struct link *link, const struct link_port *port)
{
	return link->board.data_credits - link_out_on_board(port) <
	       LINK_DATA_SHORT + (link_port_is_steady(link, port) ? LINK_STAMP_SIZE : 0);
}

/* The payload that one more frame may have; not positive if there can be none. */
int link_out_room(const struct link *link);
/* That frame, and the place for its payload. link_out_send() then sends it and keeps it. */
struct link_kept_frame *link_out_next_frame(struct link *link);
u8 *link_out_next_payload(struct link *link);
void link_out_send(struct link *link, u8 kind, u8 length, u64 now_ns);

/* Returns whether the report makes sense, and shows a board that keeps up. */
bool link_out_status(struct link *link, const struct link_report *report, u64 now_ns);
/* Whether the board has yet to acknowledge a frame, or to play a byte. */
bool link_out_busy(const struct link *link);

/* Tells the board of the port's options, if they have changed and the window has room. */
void link_out_options(struct link *link, struct link_port *port, u64 now_ns);

/* Starts a command, on a link that is up. @length is at most LINK_COMMAND_DATA_MAX. */
void link_out_command(struct link *link, u8 code, const u8 *data, u8 length);
/* Sends it if it is due. Returns false while it waits for room in the window. */
bool link_out_send_command(struct link *link, u64 now_ns);
u64 link_out_command_due_ns(const struct link *link, u64 now_ns);
void link_out_reply(struct link *link, const struct link_reply *reply, u8 length);

#endif
