// SPDX-License-Identifier: GPL-2.0-or-later
#include "driver/alsa/controls.h"
#include "driver/alsa/hwdep.h"
#include "driver/alsa/log.h"
#include "driver/alsa/rawmidi.h"
#include "driver/alsa/sequencer.h"
#include "driver/alsa/status.h"
#include "driver/card_ports.h"
#include "driver/parameters.h"
#include "driver/routes.h"

static_assert(MIDI_PORTS_MAX == DINMIDI_PORTS_MAX);

static int create_faces(struct dinmidi_port *port)
{
	int err;

	err = dinmidi_seq_create(port);
	if (err)
		return err;
	err = dinmidi_rawmidi_create(port, port->card->subdevices);
	if (err)
		return err;
	err = dinmidi_controls_create(port);
	if (err)
		return err;
	err = port->midi.number ? 0 : dinmidi_routes_create(port);
	if (err)
		return err;
	err = dinmidi_hwdep_create(port);
	if (err)
		return err;
	err = dinmidi_log_create(port);
	if (err)
		return err;
	return dinmidi_status_create(port);
}

/* The port joins the card's runs only once its faces are whole. */
static int add_port(struct dinmidi_card *card)
{
	struct dinmidi_port *port = dinmidi_port_new(card, card->ports.count);
	int err;

	if (!port)
		return -ENOMEM;
	card->made[port->midi.number] = port;
	port->midi.settings.running_status = midi_line_suits_running_status(card->mode);
	err = create_faces(port);
	if (err)
		return err;

	spin_lock_irq(&card->lock);
	port->midi.settings.steady_delay_us = card->steady_delay_us ?: dinmidi_steady_delay_us;
	midi_ports_add(&card->ports, &port->midi);
	port->midi.settings.steady = card->ports.at[0]->settings.steady;
	if (card->stays && !card->line)
		midi_port_lose_line(&port->midi, ktime_get_ns());
	spin_unlock_irq(&card->lock);
	return 0;
}

static int add_ports(struct dinmidi_card *card, unsigned int count)
{
	int err = 0;

	while (!err && card->ports.count < count)
		err = add_port(card);
	return err;
}

int dinmidi_ports_register(struct dinmidi_card *card)
{
	int err = snd_card_register(card->alsa);

	/* The sequencer client takes the card's id, which is final only now. */
	return err ?: dinmidi_seq_register(card);
}

static void grow(struct work_struct *work)
{
	struct dinmidi_card *card = container_of(work, struct dinmidi_card, grow_work);
	unsigned int count;
	int err;

	spin_lock_irq(&card->lock);
	count = card->line ? midi_line_ports_offered(card->line) : 0;
	spin_unlock_irq(&card->lock);

	err = add_ports(card, count);
	/* Programs know a port by its hwdep device, which is the last that this registers. */
	if (!err)
		err = dinmidi_seq_register(card) ?: snd_card_register(card->alsa);
	if (err)
		dev_err(&card->alsa->card_dev, "the board's %u ports cannot all be made: error %d\n",
			count, err);
	else
		/* Programs that follow udev then count the card's devices again. */
		kobject_uevent(&card->alsa->card_dev.kobj, KOBJ_CHANGE);

	spin_lock_irq(&card->lock);
	card->growth = err ? DINMIDI_CANNOT_GROW : DINMIDI_MAY_GROW;
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
}

int dinmidi_ports_make(struct dinmidi_card *card, unsigned int count)
{
	INIT_WORK(&card->grow_work, grow);
	return add_ports(card, count);
}
