// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A raw writer's bytes are copied to its queue at once, so that a clock can pass
 * them. But they also stay in ALSA's buffer until they have been played, because
 * programs time their pauses by that buffer.
 *
 * ALSA gives up on a write after 30 s and on a drain after 10 s, and a close blocks
 * every open. So in those cases the bytes leave ALSA's buffer early, and any
 * waiting is done here.
 */
#include <linux/delay.h>
#include <linux/slab.h>

#include "driver/alsa/rawmidi_buffer.h"
#include "driver/alsa/rawmidi_out.h"
#include "driver/blocks.h"

/* ALSA does not tell us when a drain or a close begins, so we look this often. */
#define LOOK_NS			MIDI_MS(10)
/* We look sooner while another task is in the middle of a call. */
#define LOOK_SOON_NS		MIDI_US(500)
#define DRAIN_TAKE_OVER_NS	MIDI_MS(7000)
/* Time for ALSA's default buffer at 31250 baud. */
#define CLOSE_TIMEOUT		(3 * HZ / 2)
/* How long bytes that cannot be taken hold up the end of a drain or a close. */
#define TAKE_TIMEOUT		HZ
/* The writers share what one run copies. A write's own call copies a block beside that. */
#define RUN_TAKE_MAX		16384U
#define RUN_TAKE_LEAST		1024U
/* While it waits for another, a writer of notes gets 1.3 s of the wire ahead of its buffer. */
#define NOTES_AHEAD_MAX		4096U
/* After that a byte leaves its buffer this often, which starts ALSA's 30 s afresh. */
#define TRICKLE_NS		MIDI_MS(5000)
/* The largest buffer that ALSA allows. */
#define BUFFER_MAX		SZ_1M

struct raw_writer {
	struct dinmidi_face face;
	struct dinmidi_out_buffer buffer;
	struct midi_writer *writer;
	size_t unplayed;		/* midi_output_unplayed(), when we last looked */
	u64 draining_since_ns;		/* or 0 */
	u64 trickle_ns;			/* when the next byte leaves the buffer while it waits */
	wait_queue_head_t drained;
	struct task_struct *drainer;	/* its next trigger ends its drain, and is no drop */
};

static struct dinmidi_card *card_of(struct raw_writer *raw)
{
	return raw->face.port->card;
}

static struct midi_output *output_of(struct raw_writer *raw)
{
	return &raw->face.port->midi.output;
}

/*
 * A queue holds up to its limit of bytes that have left ALSA's buffer, and what
 * that buffer holds. Blocks cost more than their bytes and can fill this
 * sooner, so the end of a drain or a close gets room for the rest of a buffer.
 */
static bool may_take(struct raw_writer *raw)
{
	bool ending = raw->buffer.drains || raw->draining_since_ns ||
		      dinmidi_out_buffer_is_closing(&raw->buffer);

	return dinmidi_writer_cost(raw->writer) <
	       MIDI_WRITER_BYTES_MAX + BUFFER_MAX + (ending ? BUFFER_MAX + SZ_128K : 0);
}

/* Returns whether it queued anything. */
static bool take(struct raw_writer *raw, size_t most)
{
	struct midi_block *block = dinmidi_out_buffer_take(&raw->buffer, may_take(raw) ? most : 0);

	raw->writer->unqueued = raw->buffer.untaken;
	if (!block)
		return false;
	raw->unplayed += block->length;
	dinmidi_writer_add(raw->writer, block);
	return true;
}

/*
 * For bytes that have left ALSA's buffer without reaching the queue. There is no telling
 * which note offs were among them, so all of the writer's notes end. Returns @count.
 */
static size_t give_up_unread(struct raw_writer *raw, size_t count)
{
	if (count) {
		midi_writer_forget_unqueued(raw->writer);
		midi_output_end_notes(output_of(raw), raw->writer);
	}
	return count;
}

/* Whether ALSA's wait for an empty buffer should end now, and ours begin. */
static bool takes_over_drain(struct raw_writer *raw, u64 now_ns)
{
	if (!raw->draining_since_ns)
		return false;
	/* ALSA's wait is the better while it lasts: it can tell its caller of a signal. */
	return dinmidi_out_buffer_is_closing(&raw->buffer) ||
	       (now_ns - raw->draining_since_ns >= DRAIN_TAKE_OVER_NS &&
		raw->writer->queued <= MIDI_WRITER_BYTES_MAX + raw->buffer.taken);
}

/*
 * Behind another's SysEx, writes go on. A dump may run ahead as far as there is room. Notes
 * may not, or they would still be playing minutes later. One byte stays, to make a drain wait.
 */
static size_t bytes_to_keep_waiting(struct raw_writer *raw, u64 now_ns)
{
	size_t keep = raw->buffer.taken, backlog = midi_writer_backlog(raw->writer);

	if (now_ns >= raw->trickle_ns) {
		raw->trickle_ns = now_ns + TRICKLE_NS;
		keep -= !!keep;
	}
	if (midi_writer_has_room(raw->writer, 0))
		keep = min(keep, raw->writer->plays_notes ?
				 backlog - min_t(size_t, backlog, NOTES_AHEAD_MAX) : 0);
	return max_t(size_t, keep, 1);
}

/* How many of the bytes that we have taken should stay in ALSA's buffer. */
static size_t bytes_to_keep(struct raw_writer *raw, u64 now_ns)
{
	size_t unplayed = midi_output_unplayed(output_of(raw), raw->writer);
	size_t played = raw->unplayed - min(raw->unplayed, unplayed), taken = raw->buffer.taken;
	struct dinmidi_card *card = card_of(raw);

	raw->unplayed = unplayed;
	/* A write that is woken before the card is shut down would seem to succeed. */
	if (card->gone)
		return raw->draining_since_ns || READ_ONCE(card->alsa->shutdown) ? 0 : taken;
	if (!unplayed || takes_over_drain(raw, now_ns))
		return 0;
	if (midi_output_waits(output_of(raw), raw->writer))
		return bytes_to_keep_waiting(raw, now_ns);
	return clamp_t(size_t, taken - min(taken, played), 1, unplayed);
}

static bool is_idle(const struct dinmidi_out_buffer *buffer)
{
	return !buffer->taken && !buffer->untaken && !buffer->shut;
}

/* Takes what is new in ALSA's buffer, and frees what has been played. Returns the deadline. */
static u64 tend_buffer(struct raw_writer *raw, u64 now_ns)
{
	struct dinmidi_out_buffer *buffer = &raw->buffer;
	unsigned int shares = output_of(raw)->writer_count * card_of(raw)->ports.count;
	bool took;

	took = take(raw, max(RUN_TAKE_MAX / shares, RUN_TAKE_LEAST));
	raw->draining_since_ns = buffer->draining ? raw->draining_since_ns ?: now_ns : 0;
	dinmidi_out_buffer_release(buffer, bytes_to_keep(raw, now_ns));

	/* The line has yet to see what was taken. */
	if (took)
		return now_ns + WORK_PAUSE_NS;
	if (buffer->shut || (buffer->untaken && may_take(raw)))
		return now_ns + LOOK_SOON_NS;
	return is_idle(buffer) ? MIDI_NEVER : now_ns + LOOK_NS;
}

static bool drain_is_over(struct raw_writer *raw)
{
	if (card_of(raw)->gone ||
	    (!raw->buffer.untaken && !midi_output_unplayed(output_of(raw), raw->writer)))
		return true;
	/* A close waits so that a script's pauses reach the wire, but only while that is quick. */
	return dinmidi_out_buffer_is_closing(&raw->buffer) &&
	       (!raw->face.port->midi.connected || midi_output_waits(output_of(raw), raw->writer));
}

static u64 run(struct dinmidi_face *face, u64 now_ns)
{
	struct raw_writer *raw = container_of(face, struct raw_writer, face);
	u64 deadline_ns = is_idle(&raw->buffer) ? MIDI_NEVER : tend_buffer(raw, now_ns);

	if (raw->buffer.wiped)
		deadline_ns = now_ns + WORK_PAUSE_NS;
	face->port->midi.counters.out_lost += give_up_unread(raw, raw->buffer.wiped);
	raw->buffer.wiped = 0;
	if (raw->buffer.drains && drain_is_over(raw))
		wake_up(&raw->drained);
	return deadline_ns;
}

/* Under the card's lock, which it drops: lets another task get on with its call. */
static void let_others_on(struct raw_writer *raw)
{
	spin_unlock_irq(&card_of(raw)->lock);
	usleep_range(50, 100);
	spin_lock_irq(&card_of(raw)->lock);
}

static const struct dinmidi_face_ops face_ops = {
	.run = run,
};

/*
 * Before the reset that ends a drain or a close: queues all that is in the buffer,
 * and shuts it. Under the card's lock, which it drops while it waits.
 */
static void take_rest(struct raw_writer *raw)
{
	unsigned long give_up = jiffies + TAKE_TIMEOUT;
	struct dinmidi_card *card = card_of(raw);

	for (;;) {
		/* The timer is set first, so that the buffer is shut as briefly as can be. */
		dinmidi_card_run_by(card, ktime_get_ns() + LOOK_SOON_NS);
		if (dinmidi_out_buffer_try_shut(&raw->buffer))
			return;
		/* A buffer that is shut waits for another task's reset, which is sure to come. */
		if (take(raw, SIZE_MAX) || raw->buffer.shut)
			give_up = jiffies + TAKE_TIMEOUT;
		else if (time_after(jiffies, give_up))
			break;
		let_others_on(raw);
	}
	raw->face.port->midi.counters.out_lost +=
		give_up_unread(raw, dinmidi_out_buffer_shut(&raw->buffer));
}

static int writer_open(struct snd_rawmidi_substream *substream)
{
	struct dinmidi_port *port = substream->rmidi->private_data;
	struct raw_writer *raw;
	int err;

	raw = kzalloc(sizeof(*raw), GFP_KERNEL);
	if (!raw)
		return -ENOMEM;
	dinmidi_out_buffer_init(&raw->buffer, substream, raw);
	init_waitqueue_head(&raw->drained);

	spin_lock_irq(&port->card->lock);
	raw->writer = dinmidi_writer_open(port);
	err = PTR_ERR_OR_ZERO(raw->writer);
	if (!err)
		dinmidi_port_add_face(port, &raw->face, &face_ops);
	spin_unlock_irq(&port->card->lock);
	if (err)
		kfree(raw);
	return err;
}

static int writer_close(struct snd_rawmidi_substream *substream)
{
	struct raw_writer *raw = dinmidi_buffer_owner(substream);
	struct dinmidi_card *card = card_of(raw);

	spin_lock_irq(&card->lock);
	/* A program that was killed has had no drain. */
	if (!raw->buffer.shut)
		take_rest(raw);
	midi_output_close(output_of(raw), raw->writer, dinmidi_how_current_leaves());
	dinmidi_port_remove_face(&raw->face);
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
	kfree(raw);
	return 0;
}

static void drop(struct raw_writer *raw)
{
	struct dinmidi_card *card = card_of(raw);

	spin_lock_irq(&card->lock);
	/* Or the first of two resets would open the buffer, and the second would wipe a write. */
	while (dinmidi_out_buffer_is_shut(&raw->buffer))
		let_others_on(raw);
	midi_output_drop(output_of(raw), raw->writer);
	raw->face.port->midi.counters.out_dropped +=
		give_up_unread(raw, dinmidi_out_buffer_shut(&raw->buffer));
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
}

/* ALSA triggers down just before it resets its buffer: after a drain, in a close or for a drop. */
static void writer_trigger(struct snd_rawmidi_substream *substream, int up)
{
	struct raw_writer *raw = dinmidi_buffer_owner(substream);
	struct dinmidi_card *card = card_of(raw);
	unsigned long flags;

	if (up) {
		spin_lock_irqsave(&card->lock, flags);
		take(raw, SIZE_MAX);
		dinmidi_card_run(card);
		spin_unlock_irqrestore(&card->lock, flags);
	} else if (READ_ONCE(raw->drainer) == current) {
		WRITE_ONCE(raw->drainer, NULL);
	} else if (!dinmidi_out_buffer_is_closing(&raw->buffer)) {
		drop(raw);
	}
}

static long drain_timeout(struct raw_writer *raw)
{
	const struct midi_line *line = card_of(raw)->line;

	if (!dinmidi_out_buffer_is_closing(&raw->buffer))
		return MAX_SCHEDULE_TIMEOUT;
	/* The notes of a program that was killed end at its close, so that must not wait. */
	if (!line || dinmidi_how_current_leaves() == MIDI_DEAD)
		return 1;
	return CLOSE_TIMEOUT + nsecs_to_jiffies(midi_line_held_for_ns(line, ktime_get_ns()));
}

static void writer_drain(struct snd_rawmidi_substream *substream)
{
	struct raw_writer *raw = dinmidi_buffer_owner(substream);
	struct dinmidi_card *card = card_of(raw);
	long timeout;

	spin_lock_irq(&card->lock);
	timeout = drain_timeout(raw);
	raw->buffer.drains++;
	wait_event_interruptible_lock_irq_timeout(raw->drained, drain_is_over(raw), card->lock,
						  timeout);
	take_rest(raw);
	raw->buffer.drains--;
	if (!raw->buffer.draining)
		raw->draining_since_ns = 0;
	WRITE_ONCE(raw->drainer, current);
	spin_unlock_irq(&card->lock);
}

const struct snd_rawmidi_ops dinmidi_rawmidi_out_ops = {
	.open = writer_open,
	.close = writer_close,
	.trigger = writer_trigger,
	.drain = writer_drain,
};
