// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/kfifo.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <sound/core.h>
#include <sound/seq_kernel.h>
#include <sound/seq_midi_event.h>

#include "driver/alsa/seq_watch.h"
#include "driver/alsa/sequencer.h"

/* Holds a note off for every key of every channel, should the dispatch be held up. */
#define INPUT_SIZE		SZ_8K
#define SYSEX_EVENT_BYTES	256
/* A dispatch from the timer stops at this cost, where a byte costs 1. It keeps up with a run. */
#define EVENT_COST		32
#define DISPATCH_COST_MAX	(MIDI_INPUT_DELIVERIES * (EVENT_COST + 4))

/* The sequencer keeps this many numbers for the clients of each card. */
#define CLIENTS_A_CARD		4

struct seq_port {
	struct dinmidi_face face;
	struct snd_midi_event *encoder;	/* the dispatcher's, while that is busy */
	DECLARE_KFIFO_PTR(input, u8);	/* waits for the dispatch */
	struct dinmidi_senders senders;
};

/* A card's client. It is a face of the first port, only so that it is freed with that. */
struct seq {
	struct dinmidi_face face;
	struct dinmidi_dispatcher dispatcher;	/* while it is busy, it owns @client */
	struct dinmidi_card *card;
	int client;			/* negative if there is none */
	unsigned int dispatched_port;	/* the last one, since they take turns */
	struct dinmidi_seq_watch watch;
	struct dinmidi_seq_queues queues;

	/* These belong to whoever adds ports. */
	unsigned int registered_ports;
	int spares[DINMIDI_RAW_PORTS_MAX];	/* clients; 0 where there is none */
};

static struct seq *seq_of(struct dinmidi_card *card)
{
	return container_of(card->dispatcher, struct seq, dispatcher);
}

static int event_input(struct snd_seq_event *event, int direct, void *private_data, int atomic,
		       int hop)
{
	return dinmidi_senders_take(private_data, event, atomic);
}

static void deliver(struct dinmidi_face *face, const u8 *bytes, size_t length)
{
	struct seq_port *port = container_of(face, struct seq_port, face);

	if (kfifo_avail(&port->input) >= length)
		kfifo_in(&port->input, bytes, length);
	else
		face->port->midi.counters.reader_drops++;
	face->port->card->dispatcher->has_work = true;
}

/* Returns its cost. */
static unsigned int dispatch_byte(struct seq *seq, struct seq_port *port, u8 byte)
{
	struct snd_seq_event event = {
		.source.port = port->face.port->midi.number,
		.dest.client = SNDRV_SEQ_ADDRESS_SUBSCRIBERS,
		.queue = SNDRV_SEQ_QUEUE_DIRECT,
	};

	if (!snd_midi_event_encode_byte(port->encoder, byte, &event) || seq->client < 0)
		return 1;
	snd_seq_kernel_client_dispatch(seq->client, &event, 1, 0);
	return 1 + EVENT_COST;
}

/* Under the card's lock: the port whose input goes next, or NULL if none has any. */
static struct seq_port *port_with_input(struct seq *seq)
{
	const struct midi_ports *ports = &seq->card->ports;
	unsigned int i;

	for (i = 1; i <= ports->count; i++) {
		struct midi_port *midi = ports->at[(seq->dispatched_port + i) % ports->count];
		struct seq_port *port;

		port = container_of(dinmidi_port_of(midi)->senders, struct seq_port, senders);
		if (!kfifo_is_empty(&port->input))
			return port;
	}
	return NULL;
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
	struct seq_port *port;
	unsigned long flags;
	u8 bytes[16];

	spin_lock_irqsave(&card->lock, flags);
	if (!seq->dispatcher.busy) {
		seq->dispatcher.busy = true;
		while ((!atomic || cost < DISPATCH_COST_MAX) && (port = port_with_input(seq))) {
			seq->dispatched_port = port->face.port->midi.number;
			length = kfifo_out(&port->input, bytes, sizeof(bytes));
			spin_unlock_irqrestore(&card->lock, flags);
			for (i = 0; i < length; i++)
				cost += dispatch_byte(seq, port, bytes[i]);
			spin_lock_irqsave(&card->lock, flags);
		}
		seq->dispatcher.busy = false;
		seq->dispatcher.has_work = port_with_input(seq);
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
	kfree(container_of(face, struct seq, face));
}

static const struct dinmidi_face_ops seq_ops = {
	.free = free_seq,
};

static void free_port(struct dinmidi_face *face)
{
	struct seq_port *port = container_of(face, struct seq_port, face);

	dinmidi_senders_free(&port->senders);
	kfifo_free(&port->input);
	snd_midi_event_free(port->encoder);
	kfree(port);
}

static const struct dinmidi_face_ops port_ops = {
	.deliver = deliver,
	.free = free_port,
};

static int create_seq(struct dinmidi_port *first)
{
	struct seq *seq = kzalloc(sizeof(*seq), GFP_KERNEL);

	if (!seq)
		return -ENOMEM;
	seq->card = first->card;
	seq->client = -1;
	seq->dispatcher.dispatch = dispatch;
	dinmidi_port_add_face(first, &seq->face, &seq_ops);
	first->card->dispatcher = &seq->dispatcher;
	return 0;
}

int dinmidi_seq_create(struct dinmidi_port *owner)
{
	struct seq_port *port;
	int err;

	err = owner->midi.number ? 0 : create_seq(owner);
	if (err)
		return err;
	port = kzalloc(sizeof(*port), GFP_KERNEL);
	if (!port)
		return -ENOMEM;
	dinmidi_port_add_face(owner, &port->face, &port_ops);

	err = dinmidi_senders_init(&port->senders, owner, &seq_of(owner->card)->queues);
	if (err)
		return err;
	err = snd_midi_event_new(SYSEX_EVENT_BYTES, &port->encoder);
	if (err)
		return err;
	return kfifo_alloc(&port->input, INPUT_SIZE, GFP_KERNEL);
}

/* ALSA drops '_' and '-' from an id, and adds a suffix with '_' to one that is taken. */
static const char *client_name(const struct snd_card *alsa)
{
	return strchr(alsa->id, '_') ? alsa->id : alsa->shortname;
}

static int register_client(struct seq *seq)
{
	struct snd_card *alsa = seq->card->alsa;
	int client = snd_seq_create_kernel_client(alsa, 0, "%s", client_name(alsa));

	if (client < 0)
		return client;
	set_client(seq, client);
	/* Before the ports, so that it hears of every connection to them. */
	return dinmidi_seq_watch_start(&seq->watch, seq->card, &seq->queues, client);
}

/*
 * ALSA's own bridge makes a client for each rawmidi device. Chromium counts on that, and
 * while the two numbers differ it lists no port of any card. So each device after the
 * first gets a client with no ports.
 */
static void add_spare_client(struct seq *seq, unsigned int device)
{
	struct snd_card *alsa = seq->card->alsa;
	bool has_number = device < CLIENTS_A_CARD;
	int client;

	client = snd_seq_create_kernel_client(has_number ? alsa : NULL, has_number ? device : -1,
					      "spare for Web MIDI");
	if (client < 0)
		dev_warn(&alsa->card_dev, "no sequencer client is free, so Chromium will list no ports\n");
	else
		seq->spares[device] = client;
}

static int register_port(struct seq *seq, struct dinmidi_port *owner)
{
	/*
	 * With no owner, so that a connection does not keep the module loaded. The client is
	 * deleted before the module goes, and that waits for the calls that are under way.
	 */
	struct snd_seq_port_callback callbacks = {
		.private_data = owner->senders,
		.event_input = event_input,
	};
	struct snd_seq_port_info port = {
		.addr = { seq->client, owner->midi.number },
		.flags = SNDRV_SEQ_PORT_FLG_GIVEN_PORT,
		.capability = SNDRV_SEQ_PORT_CAP_READ | SNDRV_SEQ_PORT_CAP_SUBS_READ |
			      SNDRV_SEQ_PORT_CAP_WRITE | SNDRV_SEQ_PORT_CAP_SUBS_WRITE |
			      SNDRV_SEQ_PORT_CAP_DUPLEX,
		.type = SNDRV_SEQ_PORT_TYPE_MIDI_GENERIC | SNDRV_SEQ_PORT_TYPE_HARDWARE |
			SNDRV_SEQ_PORT_TYPE_PORT,
		.midi_channels = MIDI_CHANNELS,
		.kernel = &callbacks,
	};

	if (owner->midi.number && owner->midi.number < DINMIDI_RAW_PORTS_MAX)
		add_spare_client(seq, owner->midi.number);
	dinmidi_card_name_port(owner, client_name(seq->card->alsa), " MIDI", port.name,
			       sizeof(port.name));
	return snd_seq_kernel_client_ctl(seq->client, SNDRV_SEQ_IOCTL_CREATE_PORT, &port);
}

int dinmidi_seq_register(struct dinmidi_card *card)
{
	struct seq *seq = seq_of(card);
	int err = seq->client < 0 ? register_client(seq) : 0;

	while (!err && seq->registered_ports < card->ports.count)
		err = register_port(seq, card->made[seq->registered_ports++]);
	return err;
}

void dinmidi_seq_unregister(struct dinmidi_card *card)
{
	struct seq *seq;
	int client, i;

	if (!card->dispatcher)
		return;
	seq = seq_of(card);
	client = seq->client;
	if (client < 0)
		return;
	set_client(seq, -1);
	snd_seq_delete_kernel_client(client);
	for (i = 0; i < ARRAY_SIZE(seq->spares); i++)
		if (seq->spares[i])
			snd_seq_delete_kernel_client(seq->spares[i]);
}
