// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/slab.h>
#include <sound/seq_midi_event.h>

#include "driver/alsa/seq_senders.h"
#include "driver/blocks.h"

/* A parameter event makes four controller messages. */
#define DECODED_MAX	12

struct sender {
	struct list_head list;
	struct snd_seq_addr address;
	struct midi_writer *writer;
	bool may_continue;		/* its last event, but for real-time ones, was a SysEx's */
	u64 sysex_back;			/* bytes queued since the last F0 that began an event */
	int told;			/* the error that it got last, unless an event was taken since */
};

/* An event as MIDI bytes. */
struct copy {
	int length;			/* 0 if MIDI cannot say it; negative if it could not be copied */
	struct midi_block *blocks;
	struct midi_message message;	/* if it is one message of three bytes */
};

static struct sender *find_sender(struct dinmidi_senders *senders, struct snd_seq_addr address)
{
	struct sender *sender;

	list_for_each_entry(sender, &senders->list, list)
		if (sender->address.client == address.client &&
		    sender->address.port == address.port)
			return sender;
	return NULL;
}

static void close_sender(struct dinmidi_senders *senders, struct sender *sender,
			 enum midi_leaving how)
{
	midi_output_close(&senders->port->midi.output, sender->writer, how);
	list_del(&sender->list);
	kfree(sender);
}

/* Past half of the port's writers, idle senders give theirs up, since raw programs need some too. */
static void close_idle_senders(struct dinmidi_senders *senders)
{
	const struct midi_output *output = &senders->port->midi.output;
	struct sender *sender, *next;
	unsigned int count = 0;

	list_for_each_entry_safe(sender, next, &senders->list, list)
		if (++count >= output->writers_max / 2 && !midi_output_unplayed(output, sender->writer))
			close_sender(senders, sender, MIDI_CLOSED);
}

static struct sender *get_sender(struct dinmidi_senders *senders, struct snd_seq_addr address)
{
	struct sender *sender = find_sender(senders, address);
	struct midi_writer *writer;

	if (sender) {
		list_move(&sender->list, &senders->list);
		return sender;
	}
	close_idle_senders(senders);
	sender = kzalloc(sizeof(*sender), GFP_ATOMIC);
	if (!sender)
		return ERR_PTR(-ENOMEM);
	writer = dinmidi_writer_open(senders->port);
	if (IS_ERR(writer)) {
		kfree(sender);
		return ERR_CAST(writer);
	}
	sender->address = address;
	sender->writer = writer;
	list_add(&sender->list, &senders->list);
	return sender;
}

static int fill(void *cursor, void *bytes, int length)
{
	midi_blocks_fill(cursor, bytes, length);
	return 0;
}

/* Returns the value for @copy->length. */
static int copy_event(struct dinmidi_senders *senders, struct snd_seq_event *event, gfp_t gfp,
		      struct copy *copy)
{
	bool sysex = event->type == SNDRV_SEQ_EVENT_SYSEX;
	struct midi_cursor cursor = { };
	u8 decoded[DECODED_MAX];
	long length;
	int err;

	if (!sysex)
		length = snd_midi_event_decode(senders->decoder, decoded, sizeof(decoded), event);
	else if (snd_seq_ev_is_variable(event))
		length = event->data.ext.len & ~SNDRV_SEQ_EXT_MASK;
	else
		return -EINVAL;
	if (length <= 0)
		return 0;
	if (length > MIDI_WRITER_BYTES_MAX)
		return -EMSGSIZE;
	if (!sysex)
		copy->message = midi_message_of(decoded, length);

	copy->blocks = dinmidi_blocks_alloc(length, gfp);
	if (!copy->blocks)
		return -ENOMEM;
	cursor.block = copy->blocks;
	if (!sysex) {
		midi_blocks_fill(&cursor, decoded, length);
		return length;
	}
	err = snd_seq_dump_var_event(event, fill, &cursor);
	if (err)
		return err;
	/* A program can put any bytes in such an event. */
	copy->message = midi_message_of(copy->blocks->bytes, length);
	return length;
}

/* Returns 0 if the event is to be queued, and -EALREADY for a note off that would end nothing. */
static int check_event(struct dinmidi_senders *senders, struct sender *sender,
		       const struct copy *copy)
{
	struct dinmidi_port *port = senders->port;
	u8 first = copy->blocks->bytes[0];
	enum midi_admission admission;

	/* The rest of a SysEx that was ended would be lost in silence, or be read as notes. */
	if (midi_is_sysex_part(first) && first != MIDI_SYSEX &&
	    !(sender->may_continue &&
	      midi_writer_may_continue_sysex(sender->writer, sender->sysex_back)))
		return -ECANCELED;
	/* Programs give up at an error, and a card that stays is there to spare them that. */
	if (port->midi.discarding && !port->card->stays)
		return -ENOTCONN;
	admission = midi_writer_admit(sender->writer, copy->length, &copy->message);
	if (admission != MIDI_ADMITTED)
		return admission == MIDI_REFUSED ? -ENOSPC : -EALREADY;
	if (!midi_is_realtime(first))
		sender->may_continue = midi_is_sysex_part(first);
	sender->sysex_back = (first == MIDI_SYSEX ? 0 : sender->sysex_back) + copy->length;
	return 0;
}

/*
 * alsa-lib keeps an event that fails at the head of its buffer, and sends it
 * again at each drain, to every subscriber. An error that no retry can mend
 * would block that client for good, so it is given only once.
 */
static int tell_once(struct sender *sender, int err)
{
	if (err == -ENOSPC || err == -ENOMEM)
		return err;
	if (err == -EALREADY || sender->told == err)
		return 0;
	sender->told = err;
	return err;
}

/* @copy->blocks becomes NULL if it is queued. */
static int queue_event(struct dinmidi_senders *senders, struct snd_seq_event *event,
		       struct copy *copy)
{
	struct sender *sender = get_sender(senders, event->source);
	struct midi_port *midi = &senders->port->midi;
	int err;

	if (IS_ERR(sender)) {
		midi->counters.out_refused++;
		return midi_output_salvage(&midi->output, NULL, &copy->message) ? 0 : PTR_ERR(sender);
	}
	err = copy->length < 0 ? copy->length : check_event(senders, sender, copy);
	if (!err) {
		dinmidi_writer_add(sender->writer, copy->blocks);
		copy->blocks = NULL;
		sender->told = 0;
		return 0;
	}

	midi->counters.out_refused++;
	if (err == -ENOMEM && midi_output_salvage(&midi->output, sender->writer, &copy->message))
		return 0;
	/* A dump that ends early is seen to be wrong. One with a hole may not be. */
	if (event->type == SNDRV_SEQ_EVENT_SYSEX) {
		midi_writer_break(sender->writer);
		sender->may_continue = false;
	}
	return tell_once(sender, err);
}

int dinmidi_senders_take(struct dinmidi_senders *senders, struct snd_seq_event *event, bool atomic)
{
	struct dinmidi_card *card = senders->port->card;
	struct copy copy = { };
	unsigned long flags;
	int err;

	copy.length = copy_event(senders, event, atomic ? GFP_ATOMIC : GFP_KERNEL, &copy);
	if (!copy.length)
		return 0;
	if (copy.length > 0)
		dinmidi_seq_queues_set_due(senders->queues, senders->port, event, atomic, copy.blocks);
	spin_lock_irqsave(&card->lock, flags);
	err = queue_event(senders, event, &copy);
	if (atomic)
		dinmidi_card_run_in_burst(card);
	else
		dinmidi_card_run(card);
	spin_unlock_irqrestore(&card->lock, flags);
	dinmidi_blocks_free(copy.blocks);
	return err;
}

/* Closes one that matches, and returns false if there is none. */
static bool close_one(struct dinmidi_senders *senders, struct snd_seq_addr address,
		      enum midi_leaving how)
{
	struct sender *sender;

	list_for_each_entry(sender, &senders->list, list) {
		if (sender->address.client != address.client ||
		    (sender->address.port != address.port && address.port != DINMIDI_GONE_ALL_PORTS))
			continue;
		close_sender(senders, sender, how);
		dinmidi_card_run_in_burst(senders->port->card);
		return true;
	}
	return false;
}

void dinmidi_senders_close(struct dinmidi_card *card, u8 port_number, struct snd_seq_addr address,
			   enum midi_leaving how)
{
	struct dinmidi_port *port;
	unsigned long flags;
	bool closed;

	do {
		closed = false;
		spin_lock_irqsave(&card->lock, flags);
		dinmidi_for_each_port(port, card)
			if (port_number == DINMIDI_GONE_ALL_PORTS || port_number == port->midi.number)
				closed = closed || close_one(port->senders, address, how);
		spin_unlock_irqrestore(&card->lock, flags);
	} while (closed);
}

int dinmidi_senders_init(struct dinmidi_senders *senders, struct dinmidi_port *port,
			 struct dinmidi_seq_queues *queues)
{
	int err;

	port->senders = senders;
	senders->port = port;
	senders->queues = queues;
	INIT_LIST_HEAD(&senders->list);
	err = snd_midi_event_new(0, &senders->decoder);
	if (!err)
		snd_midi_event_no_status(senders->decoder, 1);
	return err;
}

void dinmidi_senders_free(struct dinmidi_senders *senders)
{
	struct sender *sender, *next;

	/* The port frees their writers. */
	list_for_each_entry_safe(sender, next, &senders->list, list)
		kfree(sender);
	snd_midi_event_free(senders->decoder);
}
