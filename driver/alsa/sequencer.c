// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/kfifo.h>
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <sound/core.h>
#include <sound/seq_kernel.h>
#include <sound/seq_midi_event.h>

#include "driver/alsa/sequencer.h"
#include "driver/blocks.h"

/* Holds a note off for every key of every channel, should the dispatch be held up. */
#define INPUT_SIZE		SZ_8K
#define SYSEX_EVENT_BYTES	256
/* A dispatch from the timer stops at this cost, where a byte costs 1. It keeps up with a run. */
#define EVENT_COST		32
#define DISPATCH_COST_MAX	(MIDI_INPUT_DELIVERIES * (EVENT_COST + 4))
/* A parameter event makes four controller messages. */
#define DECODED_MAX		12
/* The sequencer tells us only of the last subscriber's going, so idle senders make way. */
#define SENDERS_KEPT		64
/* How often we ask whether the sender of a SysEx is still there. */
#define WATCH_INTERVAL		(HZ / 10)

struct seq {
	struct dinmidi_face face;
	struct dinmidi_dispatcher dispatcher;	/* while it is busy, it owns @client and @encoder */
	struct dinmidi_card *card;
	int client;			/* negative if there is none */
	struct snd_midi_event *encoder;
	struct snd_midi_event *decoder;
	DECLARE_KFIFO_PTR(input, u8);	/* waits for the dispatch */
	struct list_head senders;
	struct delayed_work watch_work;
};

/* A sequencer port that has sent us events. */
struct sender {
	struct list_head list;		/* the one that sent last comes first */
	struct snd_seq_addr address;
	struct midi_writer *writer;
	bool may_continue;		/* its last event, but for real-time ones, was a SysEx's */
	u64 sysex_back;			/* bytes queued since the last F0 that began an event */
	bool watched;			/* it has a SysEx under way */
	int told;			/* the error that it got last, unless an event was taken since */
};

static struct midi_port *midi_of(struct seq *seq)
{
	return &seq->face.port->midi;
}

static struct sender *find_sender(struct seq *seq, struct snd_seq_addr address)
{
	struct sender *sender;

	list_for_each_entry(sender, &seq->senders, list)
		if (sender->address.client == address.client &&
		    sender->address.port == address.port)
			return sender;
	return NULL;
}

static void close_sender(struct seq *seq, struct sender *sender)
{
	midi_output_close(&midi_of(seq)->output, sender->writer);
	list_del(&sender->list);
	kfree(sender);
}

static void close_idle_senders(struct seq *seq)
{
	struct sender *sender, *next;
	unsigned int count = 0;

	list_for_each_entry_safe(sender, next, &seq->senders, list)
		if (++count >= SENDERS_KEPT &&
		    !midi_output_unplayed(&midi_of(seq)->output, sender->writer))
			close_sender(seq, sender);
}

static struct sender *get_sender(struct seq *seq, struct snd_seq_addr address)
{
	struct sender *sender = find_sender(seq, address);
	struct midi_writer *writer;

	if (sender) {
		list_move(&sender->list, &seq->senders);
		return sender;
	}
	close_idle_senders(seq);
	sender = kzalloc(sizeof(*sender), GFP_ATOMIC);
	if (!sender)
		return ERR_PTR(-ENOMEM);
	writer = dinmidi_writer_open(seq->face.port);
	if (IS_ERR(writer)) {
		kfree(sender);
		return ERR_CAST(writer);
	}
	sender->address = address;
	sender->writer = writer;
	list_add(&sender->list, &seq->senders);
	return sender;
}

static int fill(void *cursor, void *bytes, int length)
{
	midi_blocks_fill(cursor, bytes, length);
	return 0;
}

/* Returns the event's length as MIDI, which is 0 for one that MIDI cannot say. */
static int copy_event(struct seq *seq, struct snd_seq_event *event, gfp_t gfp,
		      struct midi_block **blocks)
{
	bool sysex = event->type == SNDRV_SEQ_EVENT_SYSEX;
	struct midi_cursor cursor = { };
	u8 decoded[DECODED_MAX];
	long length;

	if (!sysex)
		length = snd_midi_event_decode(seq->decoder, decoded, sizeof(decoded), event);
	else if (snd_seq_ev_is_variable(event))
		length = event->data.ext.len & ~SNDRV_SEQ_EXT_MASK;
	else
		return -EINVAL;
	if (length <= 0)
		return 0;
	if (length > DINMIDI_WRITER_BYTES_MAX)
		return -EMSGSIZE;

	*blocks = dinmidi_blocks_alloc(length, gfp);
	if (!*blocks)
		return -ENOMEM;
	cursor.block = *blocks;
	if (sysex)
		return snd_seq_dump_var_event(event, fill, &cursor) ?: length;
	midi_blocks_fill(&cursor, decoded, length);
	return length;
}

static int check_event(struct seq *seq, struct sender *sender, struct midi_block *blocks,
		       int length)
{
	u8 first = blocks->bytes[0];

	/* The rest of a SysEx that was ended would be lost in silence, or be read as notes. */
	if (midi_is_sysex_part(first) && first != MIDI_SYSEX &&
	    !(sender->may_continue &&
	      midi_writer_may_continue_sysex(sender->writer, sender->sysex_back)))
		return -ECANCELED;
	if (midi_of(seq)->discarding)
		return -ENOTCONN;
	if (!dinmidi_writer_has_room(sender->writer, length))
		return -ENOSPC;
	if (!midi_is_realtime(first))
		sender->may_continue = midi_is_sysex_part(first);
	sender->sysex_back = (first == MIDI_SYSEX ? 0 : sender->sysex_back) + length;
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
	if (sender->told == err)
		return 0;
	sender->told = err;
	return err;
}

/* @length is negative if the event could not be copied. @blocks becomes NULL if it is queued. */
static int queue_event(struct seq *seq, struct snd_seq_event *event, struct midi_block **blocks,
		       int length)
{
	struct sender *sender = get_sender(seq, event->source);
	int err = PTR_ERR_OR_ZERO(sender);

	if (!err && event->type == SNDRV_SEQ_EVENT_SYSEX && !seq->card->gone) {
		sender->watched = true;
		schedule_delayed_work(&seq->watch_work, WATCH_INTERVAL);
	}
	if (!err)
		err = length < 0 ? length : check_event(seq, sender, *blocks, length);
	if (!err) {
		dinmidi_writer_add(sender->writer, *blocks);
		*blocks = NULL;
		sender->told = 0;
		return 0;
	}

	midi_of(seq)->counters.out_refused++;
	if (IS_ERR(sender))
		return err;
	/* A dump that ends early is seen to be wrong. One with a hole may not be. */
	if (event->type == SNDRV_SEQ_EVENT_SYSEX) {
		midi_writer_break(sender->writer);
		sender->may_continue = false;
	}
	return tell_once(sender, err);
}

static int event_input(struct snd_seq_event *event, int direct, void *private_data, int atomic,
		       int hop)
{
	struct seq *seq = private_data;
	struct midi_block *blocks = NULL;
	unsigned long flags;
	int length, err;

	length = copy_event(seq, event, atomic ? GFP_ATOMIC : GFP_KERNEL, &blocks);
	if (!length)
		return 0;
	spin_lock_irqsave(&seq->card->lock, flags);
	err = queue_event(seq, event, &blocks, length);
	if (atomic)
		dinmidi_card_run_in_burst(seq->card);
	else
		dinmidi_card_run(seq->card);
	spin_unlock_irqrestore(&seq->card->lock, flags);
	dinmidi_blocks_free(blocks);
	return err;
}

static void close_senders_of(struct seq *seq, int client)
{
	struct sender *sender, *next;

	spin_lock_irq(&seq->card->lock);
	list_for_each_entry_safe(sender, next, &seq->senders, list)
		if (sender->address.client == client)
			close_sender(seq, sender);
	dinmidi_card_run(seq->card);
	spin_unlock_irq(&seq->card->lock);
}

/* Closes the senders that went in the middle of a SysEx, so that it gets its F7. */
static void watch_senders(struct work_struct *work)
{
	struct seq *seq = container_of(to_delayed_work(work), struct seq, watch_work);
	DECLARE_BITMAP(clients, U8_MAX + 1) = { };
	struct sender *sender;
	unsigned int client;

	spin_lock_irq(&seq->card->lock);
	list_for_each_entry(sender, &seq->senders, list) {
		if (!sender->watched || seq->card->gone)
			continue;
		__set_bit(sender->address.client, clients);
		sender->watched = sender->writer->parser.in_sysex ||
				  midi_output_unplayed(&midi_of(seq)->output, sender->writer);
		if (sender->watched)
			schedule_delayed_work(&seq->watch_work, WATCH_INTERVAL);
	}
	spin_unlock_irq(&seq->card->lock);

	for_each_set_bit(client, clients, U8_MAX + 1) {
		struct snd_seq_client_info info = { .client = client };

		if (snd_seq_kernel_client_ctl(seq->client, SNDRV_SEQ_IOCTL_GET_CLIENT_INFO,
					      &info) == -ENOENT)
			close_senders_of(seq, client);
	}
}

static int last_sender_disconnected(void *private_data, struct snd_seq_port_subscribe *connection)
{
	close_senders_of(private_data, connection->sender.client);
	return 0;
}

static void deliver(struct dinmidi_face *face, const u8 *bytes, size_t length)
{
	struct seq *seq = container_of(face, struct seq, face);

	if (kfifo_avail(&seq->input) >= length)
		kfifo_in(&seq->input, bytes, length);
	else
		face->port->midi.counters.reader_drops++;
	seq->dispatcher.has_work = true;
}

/* Returns its cost. */
static unsigned int dispatch_byte(struct seq *seq, u8 byte)
{
	struct snd_seq_event event = {
		.dest.client = SNDRV_SEQ_ADDRESS_SUBSCRIBERS,
		.queue = SNDRV_SEQ_QUEUE_DIRECT,
	};

	if (!snd_midi_event_encode_byte(seq->encoder, byte, &event) || seq->client < 0)
		return 1;
	snd_seq_kernel_client_dispatch(seq->client, &event, 1, 0);
	return 1 + EVENT_COST;
}

/*
 * One caller at a time dispatches, which keeps the order, and it takes what
 * others add meanwhile. No spinlock can do that job: the timer would take it,
 * and the sequencer holds its own locks with interrupts on.
 */
static void dispatch_some(struct seq *seq, bool atomic)
{
	struct dinmidi_card *card = seq->card;
	unsigned int cost = 0, length, i;
	unsigned long flags;
	u8 bytes[16];

	spin_lock_irqsave(&card->lock, flags);
	if (!seq->dispatcher.busy) {
		seq->dispatcher.busy = true;
		while ((!atomic || cost < DISPATCH_COST_MAX) &&
		       (length = kfifo_out(&seq->input, bytes, sizeof(bytes)))) {
			spin_unlock_irqrestore(&card->lock, flags);
			for (i = 0; i < length; i++)
				cost += dispatch_byte(seq, bytes[i]);
			spin_lock_irqsave(&card->lock, flags);
		}
		seq->dispatcher.busy = false;
		seq->dispatcher.has_work = !kfifo_is_empty(&seq->input);
		if (seq->dispatcher.has_work)
			dinmidi_card_run_by(card, ktime_get_ns() + WORK_PAUSE_NS);
		wake_up(&card->progress);
	}
	spin_unlock_irqrestore(&card->lock, flags);
}

/* Under the card's lock, which it drops while it waits. */
static void wait_for_dispatch(struct seq *seq)
{
	wait_event_lock_irq(seq->card->progress, !seq->dispatcher.busy, seq->card->lock);
}

/* Unless @atomic, it returns only when all has gone, whoever has dispatched it. */
static void dispatch(struct dinmidi_dispatcher *dispatcher, bool atomic)
{
	struct seq *seq = container_of(dispatcher, struct seq, dispatcher);
	bool more;

	do {
		dispatch_some(seq, atomic);
		if (atomic)
			return;
		spin_lock_irq(&seq->card->lock);
		wait_for_dispatch(seq);
		more = dispatcher->has_work;
		spin_unlock_irq(&seq->card->lock);
	} while (more);
}

static void set_client(struct seq *seq, int client)
{
	spin_lock_irq(&seq->card->lock);
	wait_for_dispatch(seq);
	seq->client = client;
	spin_unlock_irq(&seq->card->lock);
}

static void free_seq(struct dinmidi_face *face)
{
	struct seq *seq = container_of(face, struct seq, face);
	struct sender *sender, *next;

	list_for_each_entry_safe(sender, next, &seq->senders, list)
		close_sender(seq, sender);
	kfifo_free(&seq->input);
	snd_midi_event_free(seq->encoder);
	snd_midi_event_free(seq->decoder);
	kfree(seq);
}

static const struct dinmidi_face_ops face_ops = {
	.deliver = deliver,
	.free = free_seq,
};

int dinmidi_seq_create(struct dinmidi_port *port)
{
	struct seq *seq;
	int err;

	seq = kzalloc(sizeof(*seq), GFP_KERNEL);
	if (!seq)
		return -ENOMEM;
	seq->card = port->card;
	seq->client = -1;
	seq->dispatcher.dispatch = dispatch;
	INIT_LIST_HEAD(&seq->senders);
	INIT_DELAYED_WORK(&seq->watch_work, watch_senders);
	dinmidi_port_add_face(port, &seq->face, &face_ops);

	err = snd_midi_event_new(SYSEX_EVENT_BYTES, &seq->encoder);
	if (err)
		return err;
	err = snd_midi_event_new(0, &seq->decoder);
	if (err)
		return err;
	snd_midi_event_no_status(seq->decoder, 1);
	err = kfifo_alloc(&seq->input, INPUT_SIZE, GFP_KERNEL);
	if (err)
		return err;
	port->card->dispatcher = &seq->dispatcher;
	return 0;
}

int dinmidi_seq_register(struct dinmidi_card *card)
{
	struct seq *seq = container_of(card->dispatcher, struct seq, dispatcher);
	struct snd_seq_port_callback callbacks = {
		.owner = THIS_MODULE,
		.private_data = seq,
		.event_input = event_input,
		.unuse = last_sender_disconnected,
	};
	struct snd_seq_port_info port = {
		.flags = SNDRV_SEQ_PORT_FLG_GIVEN_PORT,
		.capability = SNDRV_SEQ_PORT_CAP_READ | SNDRV_SEQ_PORT_CAP_SUBS_READ |
			      SNDRV_SEQ_PORT_CAP_WRITE | SNDRV_SEQ_PORT_CAP_SUBS_WRITE |
			      SNDRV_SEQ_PORT_CAP_DUPLEX,
		.type = SNDRV_SEQ_PORT_TYPE_MIDI_GENERIC | SNDRV_SEQ_PORT_TYPE_HARDWARE |
			SNDRV_SEQ_PORT_TYPE_PORT,
		.midi_channels = MIDI_CHANNELS,
		.kernel = &callbacks,
	};
	/* ALSA drops '_' and '-' from an id, and adds a suffix with '_' to one that is taken. */
	const char *name = strchr(card->alsa->id, '_') ? card->alsa->id : card->alsa->shortname;
	int client = snd_seq_create_kernel_client(card->alsa, 0, "%s", name);

	if (client < 0)
		return client;
	set_client(seq, client);
	port.addr.client = client;
	scnprintf(port.name, sizeof(port.name), "%s MIDI", name);
	return snd_seq_kernel_client_ctl(client, SNDRV_SEQ_IOCTL_CREATE_PORT, &port);
}

void dinmidi_seq_unregister(struct dinmidi_card *card)
{
	struct seq *seq;
	int client;

	if (!card->dispatcher)
		return;
	seq = container_of(card->dispatcher, struct seq, dispatcher);
	client = seq->client;
	if (client < 0)
		return;
	/* The card is gone, so nothing starts it again. */
	cancel_delayed_work_sync(&seq->watch_work);
	set_client(seq, -1);
	snd_seq_delete_kernel_client(client);
}
