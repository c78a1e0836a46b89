// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Raw writers. Their bytes are copied to a queue at once, so that a clock can
 * pass, but stay in ALSA's buffer until the wire has taken them: programs time
 * their pauses by that buffer. ALSA gives up on a write after 30 s and on a
 * drain after 10 s, and a close blocks every open. So for those, bytes are
 * acknowledged early, and the waiting is done here.
 */
#include <linux/sizes.h>

#include "driver/dinmidi.h"

#define DRAIN_TAKE_OVER_NS	MIDI_MS(7000)
/* A write that was woken at once would fill a buffer that ALSA has yet to reset. */
#define WAKE_AFTER_STOP_NS	MIDI_MS(5)
/* Time for ALSA's default buffer at 31250 baud. */
#define CLOSE_TIMEOUT		(3 * HZ / 2)
/* A program can make that buffer 1 MB. These bound the time and the memory that it costs us. */
#define TAKE_MAX		SZ_32K
#define TINY_BLOCKS_MAX		SZ_16K
#define TINY_BLOCK		SZ_1K

static struct dinmidi_writer *writer_of(struct snd_rawmidi_substream *substream)
{
	struct dinmidi *dm = substream->rmidi->private_data;

	return &dm->writers[substream->number];
}

static bool is_closing(struct snd_rawmidi_substream *substream)
{
	return !READ_ONCE(substream->use_count);
}

/*
 * A write claims its place in the buffer before it fills it, and meanwhile holds
 * a reference, as drains do. Its trigger comes afterwards.
 */
static bool is_being_filled(struct dinmidi_writer *writer)
{
	struct snd_rawmidi_runtime *runtime = writer->substream->runtime;

	return runtime->buffer_ref > runtime->drain + writer->drains_waiting + writer->drains_done;
}

/*
 * ALSA resets its buffer some time after a stop, under the substream's lock alone,
 * and another thread may have written since. So this comes first whenever we take
 * that lock. Returns the number of bytes in the buffer.
 */
static size_t follow_reset(struct dinmidi_writer *writer)
{
	struct snd_rawmidi_runtime *runtime = writer->substream->runtime;
	size_t in_buffer = runtime->buffer_size - runtime->avail;

	if (runtime->hw_ptr != writer->hw_ptr)
		writer->written = 0;
	writer->hw_ptr = runtime->hw_ptr;
	writer->written = min(writer->written, in_buffer);
	writer->taken = min(writer->taken, writer->written);
	return in_buffer;
}

/* Queues up to @most new bytes. Only a @triggered call looks further than the last one did. */
static void take(struct dinmidi *dm, struct dinmidi_writer *writer, bool triggered, size_t most)
{
	struct snd_rawmidi_runtime *runtime = writer->substream->runtime;
	size_t in_buffer, length, start, first;
	struct midi_block *blocks;
	struct midi_cursor cursor;

	spin_lock(&writer->substream->lock);
	in_buffer = follow_reset(writer);
	triggered |= writer->trigger_missed;
	writer->trigger_missed = triggered && is_being_filled(writer);
	if (triggered && !writer->trigger_missed)
		writer->written = in_buffer;
	length = min(writer->written - writer->taken, most);
	if (length < TINY_BLOCK && writer->queue->blocks >= TINY_BLOCKS_MAX && most == TAKE_MAX &&
	    !runtime->drain)
		length = 0;
	blocks = length ? dinmidi_blocks_alloc(length, GFP_ATOMIC) : NULL;
	if (blocks) {
		cursor = (struct midi_cursor){ .block = blocks };
		start = (runtime->hw_ptr + writer->taken) % runtime->buffer_size;
		first = min(length, runtime->buffer_size - start);
		dinmidi_blocks_fill(&cursor, runtime->buffer + start, first);
		dinmidi_blocks_fill(&cursor, runtime->buffer, length - first);
		dinmidi_queue_blocks(dm, writer->queue, blocks);
		writer->taken += length;
		writer->unsent += length;
	}
	spin_unlock(&writer->substream->lock);
}

/* Whether ALSA's wait for an empty buffer should end now, and ours begin. */
static bool takes_over_drain(struct dinmidi_writer *writer, u64 now_ns)
{
	bool draining;

	spin_lock(&writer->substream->lock);
	draining = writer->substream->runtime->drain;
	spin_unlock(&writer->substream->lock);
	if (!draining) {
		writer->draining_since_ns = 0;
		return false;
	}
	if (!writer->draining_since_ns)
		writer->draining_since_ns = now_ns;
	/* ALSA's wait is the better while it lasts: it can tell its caller of a signal. */
	return is_closing(writer->substream) ||
	       (now_ns - writer->draining_since_ns >= DRAIN_TAKE_OVER_NS &&
		writer->queue->queued <= DINMIDI_WRITER_BYTES_MAX + writer->taken);
}

/* How many of the bytes that we have taken should stay in ALSA's buffer. */
static size_t bytes_to_keep(struct dinmidi *dm, struct dinmidi_writer *writer, u64 now_ns)
{
	size_t unsent = midi_output_unsent(&dm->port, writer->queue);
	size_t moved = writer->unsent - min(writer->unsent, unsent);
	bool drain = takes_over_drain(writer, now_ns);

	writer->unsent = unsent;
	/* A write that is woken before the card is shut down would seem to succeed. */
	if (dm->port.unplugged)
		return writer->draining_since_ns || READ_ONCE(dm->card->shutdown) ? 0 :
		       writer->taken;
	if (!unsent || drain)
		return 0;
	if (midi_output_waits(&dm->port, writer->queue) &&
	    dinmidi_queue_has_room(dm, writer->queue, 0))
		return 1;
	return clamp_t(size_t, writer->taken - min(writer->taken, moved), 1, unsent);
}

/* snd_rawmidi_transmit_ack() would take the lock anew, and could free bytes that are gone. */
static void acknowledge(struct dinmidi_writer *writer, size_t keep)
{
	struct snd_rawmidi_runtime *runtime = writer->substream->runtime;
	size_t count;

	spin_lock(&writer->substream->lock);
	follow_reset(writer);
	count = writer->taken - min(writer->taken, keep);
	writer->written -= count;
	writer->taken -= count;
	writer->hw_ptr = (writer->hw_ptr + count) % runtime->buffer_size;
	writer->substream->bytes += count;
	runtime->hw_ptr = writer->hw_ptr;
	runtime->avail += count;
	if (count && (runtime->drain || runtime->avail >= runtime->avail_min))
		wake_up(&runtime->sleep);
	spin_unlock(&writer->substream->lock);
}

/* ALSA lets a write sleep on for 30 s in a buffer that it has emptied. */
static void wake_after_stop(struct dinmidi_writer *writer, u64 now_ns)
{
	if (!writer->wake_due_ns || now_ns < writer->wake_due_ns)
		return;
	writer->wake_due_ns = 0;
	wake_up(&writer->substream->runtime->sleep);
}

bool dinmidi_writers_acknowledge(struct dinmidi *dm, u64 now_ns)
{
	bool look_again = false;
	unsigned int i;

	for (i = 0; i < dm->subdevices; i++) {
		struct dinmidi_writer *writer = &dm->writers[i];

		wake_after_stop(writer, now_ns);
		look_again |= !!writer->wake_due_ns;
		if (!writer->written && !writer->trigger_missed)
			continue;
		/* This catches up on what a trigger left, and after a buffer's reset. */
		take(dm, writer, false, TAKE_MAX);
		acknowledge(writer, bytes_to_keep(dm, writer, now_ns));
		look_again |= writer->written || writer->trigger_missed;
	}
	return look_again;
}

static int writer_open(struct snd_rawmidi_substream *substream)
{
	struct dinmidi *dm = substream->rmidi->private_data;
	struct midi_writer *queue;

	spin_lock_irq(&dm->lock);
	queue = dinmidi_queue_open(dm);
	if (!IS_ERR(queue))
		*writer_of(substream) = (struct dinmidi_writer){
			.substream = substream,
			.queue = queue,
		};
	spin_unlock_irq(&dm->lock);
	return PTR_ERR_OR_ZERO(queue);
}

static int writer_close(struct snd_rawmidi_substream *substream)
{
	struct dinmidi *dm = substream->rmidi->private_data;
	struct dinmidi_writer *writer = writer_of(substream);

	spin_lock_irq(&dm->lock);
	midi_output_close(&dm->port, writer->queue);
	*writer = (struct dinmidi_writer){ };
	dinmidi_pump(dm);
	spin_unlock_irq(&dm->lock);
	return 0;
}

/* Or another thread's trigger, before ALSA's reset, would take the old bytes for new. */
static void empty_buffer(struct dinmidi_writer *writer)
{
	struct snd_rawmidi_runtime *runtime = writer->substream->runtime;

	spin_lock(&writer->substream->lock);
	if (runtime->avail < runtime->buffer_size)
		writer->wake_due_ns = ktime_get_ns() + WAKE_AFTER_STOP_NS;
	/* Anywhere but 0, which is how the reset shows. */
	writer->hw_ptr = 1;
	runtime->hw_ptr = writer->hw_ptr;
	runtime->appl_ptr = writer->hw_ptr;
	runtime->avail = runtime->buffer_size;
	spin_unlock(&writer->substream->lock);
}

/* ALSA is about to empty its buffer: after a drain, in a close, or because the writer asks. */
static void stop(struct dinmidi *dm, struct dinmidi_writer *writer)
{
	if (writer->drains_done || is_closing(writer->substream)) {
		take(dm, writer, true, SIZE_MAX);
		writer->drains_done -= !!writer->drains_done;
		dm->port.counters.out_lost += writer->written - writer->taken;
	} else {
		midi_output_drop(&dm->port, writer->queue);
	}
	empty_buffer(writer);
	writer->written = 0;
	writer->taken = 0;
	writer->trigger_missed = false;
	writer->draining_since_ns = 0;
}

static void writer_trigger(struct snd_rawmidi_substream *substream, int up)
{
	struct dinmidi *dm = substream->rmidi->private_data;
	struct dinmidi_writer *writer = writer_of(substream);
	unsigned long flags;

	spin_lock_irqsave(&dm->lock, flags);
	if (up)
		take(dm, writer, true, TAKE_MAX);
	else
		stop(dm, writer);
	dinmidi_pump(dm);
	spin_unlock_irqrestore(&dm->lock, flags);
}

static bool is_drained(struct dinmidi *dm, struct dinmidi_writer *writer)
{
	return dm->port.unplugged || !midi_output_unsent(&dm->port, writer->queue);
}

/* A close waits so that a script's pauses reach the wire, but only while that is quick. */
static bool may_close(struct dinmidi *dm, struct dinmidi_writer *writer)
{
	return is_drained(dm, writer) || !dm->port.connected ||
	       midi_output_waits(&dm->port, writer->queue);
}

static void writer_drain(struct snd_rawmidi_substream *substream)
{
	struct dinmidi *dm = substream->rmidi->private_data;
	struct dinmidi_writer *writer = writer_of(substream);

	spin_lock_irq(&dm->lock);
	writer->drains_waiting++;
	spin_unlock_irq(&dm->lock);

	if (is_closing(substream))
		wait_event_interruptible_timeout(dm->progress,
						 dinmidi_locked(dm, may_close(dm, writer)),
						 CLOSE_TIMEOUT);
	else
		wait_event_interruptible(dm->progress, dinmidi_locked(dm, is_drained(dm, writer)));

	spin_lock_irq(&dm->lock);
	writer->drains_waiting--;
	writer->drains_done++;
	spin_unlock_irq(&dm->lock);
}

const struct snd_rawmidi_ops dinmidi_writer_ops = {
	.open = writer_open,
	.close = writer_close,
	.trigger = writer_trigger,
	.drain = writer_drain,
};
