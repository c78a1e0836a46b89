// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/link.h"

/*
 * While we greet, a tty that holds this many bytes is stuck. Further HELLOs would only pile
 * up, and be out of date when it moves again. The test is of no use within a session, because
 * cdc-acm reports over a kilobyte for each write that is under way.
 */
#define BACKLOG_MAX	320

/*
 * Some USB controllers complete only one write in each 1 ms frame of USB, and several ports
 * can make more writes than that. So once this many are under way, further frames wait in the
 * outbox and then go in one write.
 */
#define WRITES_MAX	3

void link_send_unless_stuck(struct link *link, const u8 *bytes, u8 length)
{
	struct midi_tty *tty = link->tty;

	if (tty->ops->backlog(tty) < BACKLOG_MAX)
		tty->ops->write(tty, bytes, length);
}

u8 link_send(struct link *link, const void *body, u8 length, u64 now_ns)
{
	u8 frame[1 + LINK_FRAME_SIZE_MAX(LINK_BODY_MAX)];
	bool up = link->state == LINK_UP, bye = *(const u8 *)body == LINK_BYE;
	struct link_outbox *outbox = &link->outbox;
	u8 size = 0;

	/*
	 * Outside a session, noise may have come before this frame, and an end byte cuts that off.
	 * A BYE gets one too: it is never repeated, so it has to arrive intact.
	 */
	if (!up || bye)
		frame[size++] = LINK_END;
	size += link_frame_encode(frame + size, body, length);
	if (!up) {
		link_send_unless_stuck(link, frame, size);
	} else if (bye || !link_gathers(link)) {
		link->tty->ops->write(link->tty, frame, size);
	} else if (outbox->length + size <= LINK_OUTBOX_SIZE) {
		memcpy(outbox->bytes + outbox->length, frame, size);
		outbox->length += size;
	}
	link->sent_ns = now_ns;
	return size;
}

bool link_is_congested(struct link *link)
{
	return link->outbox.length || link->tty->ops->backlog(link->tty);
}

u64 link_flush(struct link *link, u64 now_ns)
{
	struct link_outbox *outbox = &link->outbox;
	struct midi_tty *tty = link->tty;
	u32 taken;

	if (!outbox->length)
		return MIDI_NEVER;
	if (!tty->ops->backlog(tty))
		outbox->writes = 0;
	if (outbox->writes < WRITES_MAX)
		outbox->writes++;
	else if (now_ns < outbox->written_ns + LINK_OUTBOX_WAIT_NS)
		return now_ns + LINK_OUTBOX_RETRY_NS;
	taken = tty->ops->write(tty, outbox->bytes, outbox->length);
	outbox->written_ns = now_ns;
	outbox->length -= taken;
	memmove(outbox->bytes, outbox->bytes + taken, outbox->length);
	return outbox->length ? now_ns + LINK_DATA_SPACING_NS : MIDI_NEVER;
}

void link_set_baud(struct link *link, u32 baud)
{
	struct midi_tty *tty = link->tty;

	if (tty->baud == baud)
		return;
	tty->baud = baud;
	tty->ops->set_speed(tty);
}
