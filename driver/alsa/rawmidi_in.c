// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Raw readers. Each gets every message, and one that falls behind loses whole
 * ones: a message is begun only while nothing is spilt, and what ALSA's buffer
 * then has no room for waits in the spill. Only a SysEx that overflows that too
 * is cut.
 */
#include <linux/iopoll.h>
#include <linux/sizes.h>

#include "driver/dinmidi.h"

#define SPILL_SIZE		SZ_8K
/* ALSA does not tell us when a read has ended, so we look. */
#define LAST_READ_LOOK_US	2000
#define LAST_READ_TIMEOUT_US	500000

static struct dinmidi_reader *reader_of(struct snd_rawmidi_substream *substream)
{
	struct dinmidi *dm = substream->rmidi->private_data;

	return &dm->readers[substream->number];
}

/* A read frees its bytes before it has copied them, so room is not believed meanwhile. */
static void update_room(struct dinmidi_reader *reader)
{
	struct snd_rawmidi_substream *substream = reader->substream;
	struct snd_rawmidi_runtime *runtime = substream->runtime;

	spin_lock(&substream->lock);
	if (!runtime->buffer_ref)
		reader->room = runtime->buffer_size - runtime->avail;
	spin_unlock(&substream->lock);
}

static void empty_spill(struct dinmidi_reader *reader)
{
	bool framed = reader->substream->framing == SNDRV_RAWMIDI_MODE_FRAMING_TSTAMP;
	size_t frame_size = sizeof(struct snd_rawmidi_framing_tstamp);
	u8 bytes[SNDRV_RAWMIDI_FRAMING_DATA_LENGTH];

	if (kfifo_is_empty(&reader->spill))
		return;
	update_room(reader);
	while (reader->room >= (framed ? frame_size : 1)) {
		size_t length = kfifo_out(&reader->spill, bytes, min(sizeof(bytes), reader->room));

		if (!length)
			break;
		snd_rawmidi_receive(reader->substream, bytes, length);
		reader->room -= framed ? frame_size : length;
	}
}

static void count_drop(struct dinmidi *dm, struct dinmidi_reader *reader, size_t length)
{
	dm->port.counters.reader_drops++;
	spin_lock(&reader->substream->lock);
	reader->substream->runtime->xruns += length;
	spin_unlock(&reader->substream->lock);
}

static void deliver(struct dinmidi *dm, struct dinmidi_reader *reader, const u8 *bytes,
		    size_t length)
{
	bool sysex = midi_is_sysex_part(bytes[0]);

	if (sysex && bytes[0] != MIDI_SYSEX && !reader->in_sysex)
		return;
	empty_spill(reader);
	/* Within a SysEx, one place is kept for its F7. */
	if (reader->in_sysex ? kfifo_avail(&reader->spill) > length :
			       kfifo_is_empty(&reader->spill)) {
		kfifo_in(&reader->spill, bytes, length);
		if (sysex)
			reader->in_sysex = bytes[length - 1] != MIDI_SYSEX_END;
		empty_spill(reader);
		return;
	}
	count_drop(dm, reader, length);
	if (sysex && reader->in_sysex) {
		kfifo_put(&reader->spill, MIDI_SYSEX_END);
		reader->in_sysex = false;
	}
}

void dinmidi_readers_deliver(struct dinmidi *dm, const u8 *bytes, size_t length)
{
	unsigned int i;

	for (i = 0; i < dm->subdevices; i++)
		if (dm->readers[i].running)
			deliver(dm, &dm->readers[i], bytes, length);
}

static bool have_read_all(struct dinmidi *dm)
{
	bool all = true;
	unsigned int i;

	spin_lock_irq(&dm->lock);
	for (i = 0; all && i < dm->subdevices; i++) {
		struct dinmidi_reader *reader = &dm->readers[i];

		if (!reader->running)
			continue;
		empty_spill(reader);
		all = kfifo_is_empty(&reader->spill) && !READ_ONCE(reader->substream->runtime->avail);
	}
	spin_unlock_irq(&dm->lock);
	return all;
}

void dinmidi_readers_wait(struct dinmidi *dm)
{
	bool all;

	read_poll_timeout(have_read_all, all, all, LAST_READ_LOOK_US, LAST_READ_TIMEOUT_US, false,
			  dm);
}

static int reader_open(struct snd_rawmidi_substream *substream)
{
	struct dinmidi *dm = substream->rmidi->private_data;
	struct dinmidi_reader *reader = reader_of(substream);
	int err;

	/* Nothing else looks at the spill of a reader that is not running. */
	err = kfifo_alloc(&reader->spill, SPILL_SIZE, GFP_KERNEL);
	if (err)
		return err;
	spin_lock_irq(&dm->lock);
	reader->substream = substream;
	if (dm->port.unplugged)
		dinmidi_pump(dm);
	spin_unlock_irq(&dm->lock);
	return 0;
}

static int reader_close(struct snd_rawmidi_substream *substream)
{
	struct dinmidi *dm = substream->rmidi->private_data;
	struct dinmidi_reader *reader = reader_of(substream);

	spin_lock_irq(&dm->lock);
	reader->substream = NULL;
	reader->running = false;
	spin_unlock_irq(&dm->lock);
	kfifo_free(&reader->spill);
	return 0;
}

/* ALSA triggers at the start of every read and poll, which is when room has appeared. */
static void reader_trigger(struct snd_rawmidi_substream *substream, int up)
{
	struct dinmidi *dm = substream->rmidi->private_data;
	struct dinmidi_reader *reader = reader_of(substream);
	unsigned long flags;

	spin_lock_irqsave(&dm->lock, flags);
	if (!reader->running) {
		kfifo_reset(&reader->spill);
		reader->in_sysex = false;
		reader->room = 0;
	}
	reader->running = up;
	if (up) {
		update_room(reader);
		empty_spill(reader);
	}
	spin_unlock_irqrestore(&dm->lock, flags);
}

const struct snd_rawmidi_ops dinmidi_reader_ops = {
	.open = reader_open,
	.close = reader_close,
	.trigger = reader_trigger,
};
