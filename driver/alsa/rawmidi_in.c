// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each raw reader gets every message, and one that falls behind loses whole ones.
 * What ALSA's buffer has no room for waits in the reader's spill, and a message is
 * begun only while the spill is empty. Only a SysEx that overflows that too is cut.
 */
#include <linux/kfifo.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "driver/alsa/rawmidi_buffer.h"
#include "driver/alsa/rawmidi_in.h"
#include "driver/card.h"

#define SPILL_SIZE		SZ_8K
#define SLEEPERS_LOOK_NS	MIDI_MS(50)

struct raw_reader {
	struct dinmidi_face face;
	struct dinmidi_in_buffer buffer;
	bool running;
	bool in_sysex;			/* it has been given this SysEx's start */
	DECLARE_KFIFO_PTR(spill, u8);
};

static struct raw_reader *reader_of(struct dinmidi_face *face)
{
	return container_of(face, struct raw_reader, face);
}

static void empty_spill(struct raw_reader *reader)
{
	u8 bytes[256];

	while (!kfifo_is_empty(&reader->spill)) {
		size_t length = min(sizeof(bytes), dinmidi_in_buffer_room(&reader->buffer));

		if (!length)
			break;
		length = kfifo_out(&reader->spill, bytes, length);
		dinmidi_in_buffer_put(&reader->buffer, bytes, length);
	}
}

static void deliver(struct dinmidi_face *face, const u8 *bytes, size_t length)
{
	struct raw_reader *reader = reader_of(face);
	bool sysex = midi_is_sysex_part(bytes[0]);

	if (!reader->running || (sysex && bytes[0] != MIDI_SYSEX && !reader->in_sysex))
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
	face->port->midi.counters.reader_drops++;
	dinmidi_in_buffer_count_lost(&reader->buffer, length);
	if (sysex && reader->in_sysex) {
		kfifo_put(&reader->spill, MIDI_SYSEX_END);
		reader->in_sysex = false;
	}
}

/* ALSA wakes readers once when a card goes, and one that was just about to sleep misses that. */
static u64 run(struct dinmidi_face *face, u64 now_ns)
{
	struct dinmidi_card *card = face->port->card;

	if (!card->gone)
		return MIDI_NEVER;
	if (READ_ONCE(card->alsa->shutdown))
		dinmidi_in_buffer_wake(&reader_of(face)->buffer);
	return now_ns + SLEEPERS_LOOK_NS;
}

static bool has_unread(struct dinmidi_face *face)
{
	struct raw_reader *reader = reader_of(face);

	if (!reader->running)
		return false;
	empty_spill(reader);
	return !kfifo_is_empty(&reader->spill) || !dinmidi_in_buffer_is_empty(&reader->buffer);
}

static const struct dinmidi_face_ops face_ops = {
	.deliver = deliver,
	.run = run,
	.has_unread = has_unread,
};

static int reader_open(struct snd_rawmidi_substream *substream)
{
	struct dinmidi_port *port = substream->rmidi->private_data;
	struct raw_reader *reader;
	int err;

	reader = kzalloc(sizeof(*reader), GFP_KERNEL);
	if (!reader)
		return -ENOMEM;
	err = kfifo_alloc(&reader->spill, SPILL_SIZE, GFP_KERNEL);
	if (err) {
		kfree(reader);
		return err;
	}
	dinmidi_in_buffer_init(&reader->buffer, substream, reader);

	spin_lock_irq(&port->card->lock);
	dinmidi_port_add_face(port, &reader->face, &face_ops);
	if (port->card->gone)
		dinmidi_card_run(port->card);
	spin_unlock_irq(&port->card->lock);
	return 0;
}

static int reader_close(struct snd_rawmidi_substream *substream)
{
	struct raw_reader *reader = dinmidi_buffer_owner(substream);
	struct dinmidi_card *card = reader->face.port->card;

	spin_lock_irq(&card->lock);
	dinmidi_port_remove_face(&reader->face);
	spin_unlock_irq(&card->lock);
	kfifo_free(&reader->spill);
	kfree(reader);
	return 0;
}

/* ALSA triggers at the start of every read and poll, which is when room has appeared. */
static void reader_trigger(struct snd_rawmidi_substream *substream, int up)
{
	struct raw_reader *reader = dinmidi_buffer_owner(substream);
	struct dinmidi_card *card = reader->face.port->card;
	unsigned long flags;

	spin_lock_irqsave(&card->lock, flags);
	if (!reader->running) {
		kfifo_reset(&reader->spill);
		reader->in_sysex = false;
	}
	reader->running = up;
	if (up) {
		/* The room is not believed while the read that follows is under way, so look now. */
		dinmidi_in_buffer_room(&reader->buffer);
		empty_spill(reader);
	}
	spin_unlock_irqrestore(&card->lock, flags);
}

const struct snd_rawmidi_ops dinmidi_rawmidi_in_ops = {
	.open = reader_open,
	.close = reader_close,
	.trigger = reader_trigger,
};
