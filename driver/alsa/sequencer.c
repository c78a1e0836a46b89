// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's sequencer client. ALSA's own bridge would mix all senders into one
 * stream of bytes, and cut events that do not fit in its buffer.
 */
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <sound/core.h>
#include <sound/seq_kernel.h>
#include <sound/seq_midi_event.h>

#include "driver/dinmidi.h"

/* Holds a note off for every key of every channel, and a slice of input. */
#define INPUT_SIZE		SZ_8K
#define SYSEX_EVENT_BYTES	256
/* A parameter event makes four controller messages. */
#define DECODED_MAX		12
/* The sequencer tells us only of the last subscriber's going, so idle senders make way. */
#define SENDERS_KEPT		64
/* How often we ask whether the sender of a SysEx is still there. */
#define WATCH_INTERVAL		(HZ / 10)

struct sender {
	struct list_head list;		/* the one that sent last comes first */
	struct snd_seq_addr address;
	struct midi_writer *queue;
	bool may_continue;		/* its last event, but for real-time ones, was a SysEx's */
	bool watched;			/* it has a SysEx under way */
	int told;			/* the error that it got last, unless an event was taken since */
};

static struct sender *find_sender(struct dinmidi *dm, struct snd_seq_addr address)
{
	struct sender *sender;

	list_for_each_entry(sender, &dm->seq.senders, list)
		if (sender->address.client == address.client &&
		    sender->address.port == address.port)
			return sender;
	return NULL;
}

static void close_sender(struct dinmidi *dm, struct sender *sender)
{
	midi_output_close(&dm->port, sender->queue);
	list_del(&sender->list);
	kfree(sender);
}

static void close_idle_senders(struct dinmidi *dm)
{
	struct sender *sender, *next;
	unsigned int count = 0;

	list_for_each_entry_safe(sender, next, &dm->seq.senders, list)
		if (++count >= SENDERS_KEPT && !midi_output_unsent(&dm->port, sender->queue))
			close_sender(dm, sender);
}

static struct sender *get_sender(struct dinmidi *dm, struct snd_seq_addr address)
{
	struct sender *sender = find_sender(dm, address);
	struct midi_writer *queue;

	if (sender) {
		list_move(&sender->list, &dm->seq.senders);
		return sender;
	}
	close_idle_senders(dm);
	sender = kzalloc(sizeof(*sender), GFP_ATOMIC);
	if (!sender)
		return ERR_PTR(-ENOMEM);
	queue = dinmidi_queue_open(dm);
	if (IS_ERR(queue)) {
		kfree(sender);
		return ERR_CAST(queue);
	}
	sender->address = address;
	sender->queue = queue;
	list_add(&sender->list, &dm->seq.senders);
	return sender;
}

/* Returns the event's length as MIDI, which is 0 for one that MIDI cannot say. */
static int copy_event(struct dinmidi *dm, struct snd_seq_event *event, gfp_t gfp,
		      struct midi_block **blocks)
{
	bool sysex = event->type == SNDRV_SEQ_EVENT_SYSEX;
	struct midi_cursor cursor = { };
	u8 decoded[DECODED_MAX];
	long length;

	if (!sysex)
		length = snd_midi_event_decode(dm->seq.decoder, decoded, sizeof(decoded), event);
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
		return snd_seq_dump_var_event(event, dinmidi_blocks_fill, &cursor) ?: length;
	return dinmidi_blocks_fill(&cursor, decoded, length) ?: length;
}

static int check_event(struct dinmidi *dm, struct sender *sender, struct midi_block *blocks,
		       int length)
{
	u8 first = blocks->bytes[0];

	/* The rest of a SysEx that was ended would be lost in silence, or be read as notes. */
	if (midi_is_sysex_part(first) && first != MIDI_SYSEX &&
	    !(sender->may_continue && midi_writer_may_continue_sysex(sender->queue)))
		return -ECANCELED;
	if (dm->port.discarding)
		return -ENOTCONN;
	if (!dinmidi_queue_has_room(dm, sender->queue, length))
		return -ENOSPC;
	if (!midi_is_realtime(first))
		sender->may_continue = midi_is_sysex_part(first);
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

/* @length is negative if the event could not be copied. Frees or queues @blocks. */
static int queue_event(struct dinmidi *dm, struct snd_seq_event *event, struct midi_block *blocks,
		       int length)
{
	struct sender *sender = get_sender(dm, event->source);
	int err = PTR_ERR_OR_ZERO(sender);

	if (!err && event->type == SNDRV_SEQ_EVENT_SYSEX && !dm->port.unplugged) {
		sender->watched = true;
		schedule_delayed_work(&dm->seq.watch_work, WATCH_INTERVAL);
	}
	if (!err)
		err = length < 0 ? length : check_event(dm, sender, blocks, length);
	if (!err) {
		dinmidi_queue_blocks(dm, sender->queue, blocks);
		sender->told = 0;
		return 0;
	}

	dinmidi_blocks_free(blocks);
	dm->port.counters.out_refused++;
	if (IS_ERR(sender))
		return err;
	/* A dump that ends early is seen to be wrong. One with a hole may not be. */
	if (event->type == SNDRV_SEQ_EVENT_SYSEX) {
		midi_writer_break(sender->queue);
		sender->may_continue = false;
	}
	return tell_once(sender, err);
}

static int event_input(struct snd_seq_event *event, int direct, void *private_data, int atomic,
		       int hop)
{
	struct dinmidi *dm = private_data;
	struct midi_block *blocks = NULL;
	unsigned long flags;
	int length, err;

	length = copy_event(dm, event, atomic ? GFP_ATOMIC : GFP_KERNEL, &blocks);
	if (!length)
		return 0;
	spin_lock_irqsave(&dm->lock, flags);
	err = queue_event(dm, event, blocks, length);
	dinmidi_pump(dm);
	spin_unlock_irqrestore(&dm->lock, flags);
	return err;
}

static void close_senders_of(struct dinmidi *dm, int client)
{
	struct sender *sender, *next;

	spin_lock_irq(&dm->lock);
	list_for_each_entry_safe(sender, next, &dm->seq.senders, list)
		if (sender->address.client == client)
			close_sender(dm, sender);
	dinmidi_pump(dm);
	spin_unlock_irq(&dm->lock);
}

/* Closes the senders that went in the middle of a SysEx, so that it gets its F7. */
static void watch_senders(struct work_struct *work)
{
	struct dinmidi *dm = container_of(to_delayed_work(work), struct dinmidi, seq.watch_work);
	DECLARE_BITMAP(clients, U8_MAX + 1) = { };
	struct sender *sender;
	unsigned int client;

	spin_lock_irq(&dm->lock);
	list_for_each_entry(sender, &dm->seq.senders, list) {
		if (!sender->watched || dm->port.unplugged)
			continue;
		__set_bit(sender->address.client, clients);
		sender->watched = sender->queue->parser.in_sysex ||
				  midi_output_unsent(&dm->port, sender->queue);
		if (sender->watched)
			schedule_delayed_work(&dm->seq.watch_work, WATCH_INTERVAL);
	}
	spin_unlock_irq(&dm->lock);

	for_each_set_bit(client, clients, U8_MAX + 1) {
		struct snd_seq_client_info info = { .client = client };

		if (snd_seq_kernel_client_ctl(dm->seq.client, SNDRV_SEQ_IOCTL_GET_CLIENT_INFO,
					      &info) == -ENOENT)
			close_senders_of(dm, client);
	}
}

static int last_sender_disconnected(void *private_data, struct snd_seq_port_subscribe *connection)
{
	close_senders_of(private_data, connection->sender.client);
	return 0;
}

void dinmidi_seq_deliver(struct dinmidi *dm, const u8 *bytes, size_t length)
{
	if (kfifo_avail(&dm->seq.input) >= length)
		kfifo_in(&dm->seq.input, bytes, length);
	else
		dm->port.counters.reader_drops++;
}

static void dispatch_byte(struct dinmidi_seq *seq, u8 byte)
{
	struct snd_seq_event event = {
		.dest.client = SNDRV_SEQ_ADDRESS_SUBSCRIBERS,
		.queue = SNDRV_SEQ_QUEUE_DIRECT,
	};

	if (snd_midi_event_encode_byte(seq->encoder, byte, &event) && seq->client >= 0)
		snd_seq_kernel_client_dispatch(seq->client, &event, 1, 0);
}

/* Under @lock, which it drops while it waits. */
static void wait_for_dispatch(struct dinmidi *dm)
{
	wait_event_lock_irq(dm->progress, !dm->seq.dispatching, dm->lock);
}

/*
 * One caller at a time dispatches, which keeps the order, and it takes what
 * others add meanwhile. No spinlock can do that job: the timer would take it,
 * and the sequencer holds its own locks with interrupts on.
 */
void dinmidi_seq_dispatch_atomic(struct dinmidi *dm)
{
	struct dinmidi_seq *seq = &dm->seq;
	unsigned int length, i;
	unsigned long flags;
	u8 bytes[32];

	spin_lock_irqsave(&dm->lock, flags);
	if (!seq->dispatching && !kfifo_is_empty(&seq->input)) {
		seq->dispatching = true;
		while ((length = kfifo_out(&seq->input, bytes, sizeof(bytes)))) {
			spin_unlock_irqrestore(&dm->lock, flags);
			for (i = 0; i < length; i++)
				dispatch_byte(seq, bytes[i]);
			spin_lock_irqsave(&dm->lock, flags);
		}
		seq->dispatching = false;
		wake_up(&dm->progress);
	}
	spin_unlock_irqrestore(&dm->lock, flags);
}

void dinmidi_seq_dispatch(struct dinmidi *dm)
{
	dinmidi_seq_dispatch_atomic(dm);
	spin_lock_irq(&dm->lock);
	wait_for_dispatch(dm);
	spin_unlock_irq(&dm->lock);
}

static void set_client(struct dinmidi *dm, int client)
{
	spin_lock_irq(&dm->lock);
	wait_for_dispatch(dm);
	dm->seq.client = client;
	spin_unlock_irq(&dm->lock);
}

int dinmidi_seq_create(struct dinmidi *dm)
{
	struct dinmidi_seq *seq = &dm->seq;
	int err;

	seq->client = -1;
	INIT_LIST_HEAD(&seq->senders);
	INIT_DELAYED_WORK(&seq->watch_work, watch_senders);
	err = snd_midi_event_new(SYSEX_EVENT_BYTES, &seq->encoder) ?:
	      snd_midi_event_new(0, &seq->decoder);
	if (err)
		return err;
	snd_midi_event_no_status(seq->decoder, 1);
	return kfifo_alloc(&seq->input, INPUT_SIZE, GFP_KERNEL);
}

int dinmidi_seq_register(struct dinmidi *dm)
{
	struct snd_seq_port_callback callbacks = {
		.owner = THIS_MODULE,
		.private_data = dm,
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
	const char *name = strchr(dm->card->id, '_') ? dm->card->id : dm->card->shortname;
	int client = snd_seq_create_kernel_client(dm->card, 0, "%s", name);

	if (client < 0)
		return client;
	set_client(dm, client);
	port.addr.client = client;
	scnprintf(port.name, sizeof(port.name), "%s MIDI", name);
	return snd_seq_kernel_client_ctl(client, SNDRV_SEQ_IOCTL_CREATE_PORT, &port);
}

void dinmidi_seq_unregister(struct dinmidi *dm)
{
	int client = dm->seq.client;

	if (client < 0)
		return;
	/* The port is unplugged, so nothing starts it again. */
	cancel_delayed_work_sync(&dm->seq.watch_work);
	set_client(dm, -1);
	snd_seq_delete_kernel_client(client);
}

void dinmidi_seq_free(struct dinmidi *dm)
{
	struct sender *sender, *next;

	list_for_each_entry_safe(sender, next, &dm->seq.senders, list)
		close_sender(dm, sender);
	kfifo_free(&dm->seq.input);
	snd_midi_event_free(dm->seq.encoder);
	snd_midi_event_free(dm->seq.decoder);
}
