// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link.h"

/*
 * Between greetings, a tty that holds this much is stuck, and more would only be
 * stale when it moves. It says nothing within a session: cdc-acm reports over a
 * kilobyte for each write that is under way.
 */
#define BACKLOG_MAX	320

u8 link_send(struct link *link, const void *body, u8 length, u64 now_ns)
{
	u8 frame[1 + LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)];
	struct midi_tty *tty = link->tty;
	bool up = link->state == LINK_UP;
	u8 size = 0;

	/* An end byte parts the frame from any noise. A BYE is sent only once, so it has one too. */
	if (!up || *(const u8 *)body == LINK_BYE)
		frame[size++] = LINK_END;
	size += link_frame_encode(frame + size, body, length);
	if (up || tty->ops->backlog(tty) < BACKLOG_MAX)
		tty->ops->write(tty, frame, size);
	link->sent_ns = now_ns;
	return size;
}
