// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/slab.h>

#include "driver/alsa/log.h"
#include "driver/alsa/status.h"

/* One loss is counted over many runs. It is over when the port has worked for this long. */
#define LOSS_OVER_NS	MIDI_MS(1000)

struct log {
	struct dinmidi_face face;
	bool connected;
	u64 unplugs, out_lost;
	u64 loss_over_ns;		/* MIDI_NEVER while its outage lasts */
};

void dinmidi_log_line(struct dinmidi_card *card)
{
	dev_info(&card->alsa->card_dev, "%s mode on %s at %u baud\n",
		 dinmidi_status_mode_name(card->mode), card->tty_name, card->line->tty.baud);
}

static void log_state(struct log *log, struct dinmidi_card *card, const struct midi_port *midi)
{
	struct device *dev = &card->alsa->card_dev;

	if (midi->counters.unplugs != log->unplugs)
		dev_info_ratelimited(dev, "%s has gone, and the card stays\n", card->tty_name);
	/* A line that is being detached or suspended has stopped at our own wish. */
	else if (midi->connected != log->connected && card->line && !midi->output.finishing)
		dev_info_ratelimited(dev, "the %s on %s is %s\n",
				     card->mode == MIDI_LINE_LINK ? "board" : "port", card->tty_name,
				     midi->connected ? "ready" : "not responding");
	log->unplugs = midi->counters.unplugs;
	log->connected = midi->connected;
}

static void log_loss(struct log *log, struct dinmidi_card *card, const struct midi_port *midi,
		     u64 now_ns)
{
	u64 lost = midi->counters.out_lost - log->out_lost;

	if (lost && now_ns >= log->loss_over_ns) {
		char of_port[sizeof(" of port 255")] = "";

		if (card->ports.count > 1)
			scnprintf(of_port, sizeof(of_port), " of port %u", midi->number);
		dev_notice_ratelimited(&card->alsa->card_dev,
				       "at least %llu bytes for MIDI OUT%s were lost\n", lost, of_port);
	}
	if (lost || log->loss_over_ns == MIDI_NEVER)
		log->loss_over_ns = midi->connected ? now_ns + LOSS_OVER_NS : MIDI_NEVER;
	log->out_lost += lost;
}

static u64 log_changes(struct dinmidi_face *face, u64 now_ns)
{
	struct log *log = container_of(face, struct log, face);
	struct dinmidi_port *port = face->port;

	if (port->card->gone)
		return MIDI_NEVER;
	/* The first port speaks for the line. */
	if (!port->midi.number)
		log_state(log, port->card, &port->midi);
	log_loss(log, port->card, &port->midi, now_ns);
	return MIDI_NEVER;
}

static void free_log(struct dinmidi_face *face)
{
	kfree(container_of(face, struct log, face));
}

static const struct dinmidi_face_ops face_ops = {
	.run = log_changes,
	.free = free_log,
};

int dinmidi_log_create(struct dinmidi_port *port)
{
	struct log *log = kzalloc(sizeof(*log), GFP_KERNEL);

	if (!log)
		return -ENOMEM;
	/* That a new card's plain UART is ready is no news. */
	log->connected = port->card->mode != MIDI_LINE_LINK && !port->card->stays;
	dinmidi_port_add_face(port, &log->face, &face_ops);
	return 0;
}
