// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * This is what we assume of sound/core/rawmidi.c. The compiler cannot see a change in
 * any of it, so tests/guest/driver_rawmidi.c has a test for each, under its number.
 *
 * 1. A write claims its place by lowering avail and raising appl_ptr. Only then does
 *    it copy its bytes, without the lock, and it holds a buffer_ref meanwhile.
 * 2. A drain holds a buffer_ref too. While it waits for an empty buffer, it is the
 *    only kind of sleeper that uses wait_event(), and the last to come sets drain.
 * 3. A drain ends as a drop does: the same task calls trigger(0), where it may sleep,
 *    and then resets the buffer. No callback follows the reset, and it wakes nobody.
 * 4. A reset, which a change of size also makes, sets hw_ptr to 0. Nothing else
 *    uses an output's hw_ptr, as long as we call none of ALSA's transmit helpers.
 * 5. In the last close, use_count is 0 already. A signal skips that close's drain
 *    callback and its reset, so the close callback still finds the bytes.
 * 6. A read frees its bytes before it has copied them, and holds a buffer_ref meanwhile.
 * 7. A reader's status reports xruns.
 * 8. A reader's framing stays as the last program set it, even across a close.
 * 9. A read that finds its card shut down when it wakes fails with ENODEV.
 */
#include "driver/alsa/rawmidi_buffer.h"
#include "driver/blocks.h"

/* We keep hw_ptr at this, so any other value shows a reset. */
#define NOT_RESET	1

void *dinmidi_buffer_owner(struct snd_rawmidi_substream *substream)
{
	return substream->runtime->private_data;
}

void dinmidi_out_buffer_init(struct dinmidi_out_buffer *buffer,
			     struct snd_rawmidi_substream *substream, void *owner)
{
	*buffer = (struct dinmidi_out_buffer){ .substream = substream };
	substream->runtime->private_data = owner;
}

/* A reset can come whenever the substream's lock is not held, so every call begins with this. */
static void look(struct dinmidi_out_buffer *buffer)
{
	struct snd_rawmidi_runtime *runtime = buffer->substream->runtime;

	if (runtime->hw_ptr != NOT_RESET) {
		runtime->hw_ptr = NOT_RESET;
		buffer->wiped += buffer->untaken;
		buffer->taken = 0;
		buffer->shut = false;
		wake_up(&runtime->sleep);
	}
	buffer->untaken = buffer->shut ? 0 : runtime->buffer_size - runtime->avail - buffer->taken;
	buffer->draining = runtime->buffer_ref > buffer->drains;
}

static unsigned int count_sleeping_drains(struct snd_rawmidi_runtime *runtime)
{
	struct wait_queue_entry *sleeper;
	unsigned int count = 0, seen = 0;

	spin_lock(&runtime->sleep.lock);
	list_for_each_entry(sleeper, &runtime->sleep.head, entry) {
		/* Anyone can add sleepers, and interrupts are off. Drains go to the front. */
		if (++seen > 256)
			break;
		count += sleeper->func == autoremove_wake_function;
	}
	spin_unlock(&runtime->sleep.lock);
	return count;
}

/*
 * A reference that is not a drain's may be a write's, whose place holds old bytes so
 * far. A drain that is on its way from one wait to the next is taken for a write
 * too, which only puts the taking off for a moment.
 */
static bool may_be_filling(struct dinmidi_out_buffer *buffer)
{
	struct snd_rawmidi_runtime *runtime = buffer->substream->runtime;
	unsigned int others = runtime->buffer_ref - buffer->drains;

	return others > runtime->drain && others > count_sleeping_drains(runtime);
}

static void copy_untaken(struct dinmidi_out_buffer *buffer, struct midi_block *block)
{
	struct snd_rawmidi_runtime *runtime = buffer->substream->runtime;
	size_t size = runtime->buffer_size;
	size_t start = (runtime->appl_ptr + size - buffer->untaken) % size;
	size_t before_wrap = min_t(size_t, block->length, size - start);
	struct midi_cursor cursor = { .block = block };

	midi_blocks_fill(&cursor, runtime->buffer + start, before_wrap);
	midi_blocks_fill(&cursor, runtime->buffer, block->length - before_wrap);
	buffer->taken += block->length;
	buffer->untaken -= block->length;
}

struct midi_block *dinmidi_out_buffer_take(struct dinmidi_out_buffer *buffer, size_t most)
{
	struct midi_block *block = NULL;
	size_t length;

	spin_lock(&buffer->substream->lock);
	look(buffer);
	length = min3(buffer->untaken, most, DINMIDI_BLOCK_BYTES_MAX);
	if (length && !may_be_filling(buffer))
		block = dinmidi_blocks_alloc(length, GFP_ATOMIC);
	if (block)
		copy_untaken(buffer, block);
	spin_unlock(&buffer->substream->lock);
	return block;
}

/* snd_rawmidi_transmit_ack() takes the lock anew, and a reset could come just before it. */
void dinmidi_out_buffer_release(struct dinmidi_out_buffer *buffer, size_t keep)
{
	struct snd_rawmidi_substream *substream = buffer->substream;
	size_t count;

	if (buffer->taken <= keep)
		return;
	spin_lock(&substream->lock);
	look(buffer);
	count = buffer->taken - min(buffer->taken, keep);
	buffer->taken -= count;
	substream->bytes += count;
	substream->runtime->avail += count;
	if (substream->runtime->avail >= substream->runtime->avail_min)
		wake_up(&substream->runtime->sleep);
	spin_unlock(&substream->lock);
}

/*
 * Without this, a message could be lost in silence:
 *
 *	program A, in a drain		program B, on the same buffer
 *	trigger(0) returns
 *					write() claims its place, and returns success
 *	ALSA resets the buffer
 *
 * A buffer that looks full makes B wait, or gives it EAGAIN, and the reset itself
 * opens the buffer again.
 */
static void shut(struct dinmidi_out_buffer *buffer)
{
	buffer->substream->runtime->avail = 0;
	buffer->taken = 0;
	buffer->untaken = 0;
	buffer->shut = true;
}

bool dinmidi_out_buffer_try_shut(struct dinmidi_out_buffer *buffer)
{
	bool can;

	spin_lock(&buffer->substream->lock);
	look(buffer);
	can = !buffer->shut && !buffer->untaken;
	if (can)
		shut(buffer);
	spin_unlock(&buffer->substream->lock);
	return can;
}

size_t dinmidi_out_buffer_shut(struct dinmidi_out_buffer *buffer)
{
	size_t untaken;

	spin_lock(&buffer->substream->lock);
	look(buffer);
	untaken = buffer->untaken;
	shut(buffer);
	spin_unlock(&buffer->substream->lock);
	return untaken;
}

bool dinmidi_out_buffer_is_shut(struct dinmidi_out_buffer *buffer)
{
	spin_lock(&buffer->substream->lock);
	look(buffer);
	spin_unlock(&buffer->substream->lock);
	return buffer->shut;
}

bool dinmidi_out_buffer_is_closing(const struct dinmidi_out_buffer *buffer)
{
	return !READ_ONCE(buffer->substream->use_count);
}

void dinmidi_in_buffer_init(struct dinmidi_in_buffer *buffer,
			    struct snd_rawmidi_substream *substream, void *owner)
{
	*buffer = (struct dinmidi_in_buffer){ .substream = substream };
	substream->runtime->private_data = owner;
	substream->framing = SNDRV_RAWMIDI_MODE_FRAMING_NONE;
	substream->clock_type = SNDRV_RAWMIDI_MODE_CLOCK_NONE;
}

static bool is_framed(const struct dinmidi_in_buffer *buffer)
{
	return READ_ONCE(buffer->substream->framing) == SNDRV_RAWMIDI_MODE_FRAMING_TSTAMP;
}

#define FRAMED_SIZE	sizeof(struct snd_rawmidi_framing_tstamp)
#define FRAMED_BYTES	SNDRV_RAWMIDI_FRAMING_DATA_LENGTH

size_t dinmidi_in_buffer_room(struct dinmidi_in_buffer *buffer)
{
	struct snd_rawmidi_runtime *runtime = buffer->substream->runtime;
	size_t free;

	spin_lock(&buffer->substream->lock);
	free = runtime->buffer_size - runtime->avail;
	/* What a read has freed may still be being copied from. */
	buffer->room = runtime->buffer_ref ? min(buffer->room, free) : free;
	spin_unlock(&buffer->substream->lock);
	return is_framed(buffer) ? buffer->room / FRAMED_SIZE * FRAMED_BYTES : buffer->room;
}

void dinmidi_in_buffer_put(struct dinmidi_in_buffer *buffer, const u8 *bytes, size_t length)
{
	size_t size = is_framed(buffer) ? DIV_ROUND_UP(length, FRAMED_BYTES) * FRAMED_SIZE : length;

	snd_rawmidi_receive(buffer->substream, bytes, length);
	buffer->room -= min(buffer->room, size);
}

void dinmidi_in_buffer_count_lost(struct dinmidi_in_buffer *buffer, size_t length)
{
	spin_lock(&buffer->substream->lock);
	buffer->substream->runtime->xruns += length;
	spin_unlock(&buffer->substream->lock);
}

bool dinmidi_in_buffer_is_empty(struct dinmidi_in_buffer *buffer)
{
	return !READ_ONCE(buffer->substream->runtime->avail);
}

void dinmidi_in_buffer_wake(struct dinmidi_in_buffer *buffer)
{
	wake_up(&buffer->substream->runtime->sleep);
}
