// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/completion.h>
#include <linux/iopoll.h>
#include <linux/module.h>
#include <linux/reboot.h>
#include <linux/suspend.h>
#include <sound/initval.h>

#include "driver/alsa/log.h"
#include "driver/alsa/sequencer.h"
#include "driver/card_ports.h"
#include "driver/compat.h"
#include "driver/lifecycle.h"
#include "driver/parameters.h"
#include "driver/routes.h"

/* Enough for a note off on every key of every channel. */
#define NOTE_OFFS_TIMEOUT	(3 * HZ)
/*
 * Before a card goes, its readers get time to read the last input. ALSA does not tell us when
 * they have, so we poll.
 */
#define LAST_READ_LOOK_US	2000
#define LAST_READ_TIMEOUT_US	500000

/* The parent of the cards that have no serial device: those on a pty, and those that stay. */
static struct device *root;
static atomic_t cards_made;
/* ALSA completes this once for each card, after its last call into this module. */
static DECLARE_COMPLETION(card_freed);

static bool is_finished(struct dinmidi_card *card)
{
	const struct midi_port *port;

	midi_for_each_port(port, &card->ports)
		if (port->connected && !midi_output_idle(&port->output))
			return false;
	return true;
}

/* Ends the notes on MIDI OUT. Under the card's lock, which it drops while it waits. */
static void finish(struct dinmidi_card *card)
{
	if (!card->line || card->line->paused)
		return;
	midi_line_finish(card->line, ktime_get_ns());
	dinmidi_card_run(card);
	wait_event_lock_irq_timeout(card->progress, is_finished(card), card->lock,
				    NOTE_OFFS_TIMEOUT);
}

/* Ends the notes, and then stops using the tty, whose hardware is about to sleep. */
static void suspend(struct dinmidi_card *card)
{
	struct midi_line *line;

	mutex_lock(&card->line_mutex);
	spin_lock_irq(&card->lock);
	finish(card);
	line = card->line;
	if (line)
		midi_line_pause(line);
	spin_unlock_irq(&card->lock);
	if (line)
		dinmidi_line_flush(container_of(line, struct dinmidi_line, midi));
	mutex_unlock(&card->line_mutex);
}

static void resume(struct dinmidi_card *card)
{
	spin_lock_irq(&card->lock);
	if (card->line && card->line->paused)
		midi_line_resume(card->line, ktime_get_ns());
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
}

static int pm_notify(struct notifier_block *block, unsigned long action, void *unused)
{
	struct dinmidi_card *card = container_of(block, struct dinmidi_card, pm_notifier);

	switch (action) {
	case PM_SUSPEND_PREPARE:
	case PM_HIBERNATION_PREPARE:
	case PM_RESTORE_PREPARE:
		suspend(card);
		break;
	case PM_POST_SUSPEND:
	case PM_POST_HIBERNATION:
	case PM_POST_RESTORE:
		resume(card);
		break;
	}
	return NOTIFY_DONE;
}

static int reboot_notify(struct notifier_block *block, unsigned long action, void *unused)
{
	suspend(container_of(block, struct dinmidi_card, reboot_notifier));
	return NOTIFY_DONE;
}

static void free_card(struct snd_card *alsa)
{
	dinmidi_card_free(alsa->private_data);
}

int dinmidi_lifecycle_init(void)
{
	root = root_device_register(DINMIDI_DRIVER);
	return PTR_ERR_OR_ZERO(root);
}

void dinmidi_lifecycle_exit(void)
{
	/*
	 * An open() takes a reference to its card before it takes one to the module. So the module
	 * can be unloading while that open() still holds the last reference, and will free the card
	 * with our code. Wait until every card has been freed.
	 */
	while (atomic_fetch_dec(&cards_made))
		wait_for_completion(&card_freed);
	root_device_unregister(root);
}

/* dinmidi_put() undoes as much of this as was done. */
static int register_card(struct dinmidi_card *card)
{
	int err;

	err = dinmidi_ports_register(card);
	if (err)
		return err;
	err = register_pm_notifier(&card->pm_notifier);
	if (err)
		return err;
	return register_reboot_notifier(&card->reboot_notifier);
}

/* The card has one hold, its ports and no line. No program can see it yet. */
static struct dinmidi_card *new_card(const struct dinmidi_config *config, bool stays)
{
	const char *id = config->id && *config->id ? config->id : DINMIDI_DEFAULT_ID;
	struct dinmidi_card *card;
	struct snd_card *alsa;
	int err;

	err = snd_card_new(config->line.device ?: root, SNDRV_DEFAULT_IDX1, id, THIS_MODULE,
			   sizeof(*card), &alsa);
	if (err)
		return ERR_PTR(err);
	strscpy(alsa->driver, DINMIDI_DRIVER, sizeof(alsa->driver));
	strscpy(alsa->shortname, id, sizeof(alsa->shortname));
	/* PipeWire names its ports by this, so it must not change with the tty. */
	scnprintf(alsa->longname, sizeof(alsa->longname), "%s interface", id);

	card = alsa->private_data;
	dinmidi_card_init(card, alsa);
	card->mode = config->line.mode;
	card->stays = stays;
	card->subdevices = config->subdevices ?: dinmidi_subdevices;
	if (config->port_names)
		memcpy(card->port_names, config->port_names, sizeof(card->port_names));
	card->pm_notifier.notifier_call = pm_notify;
	card->reboot_notifier.notifier_call = reboot_notify;
	alsa->private_free = free_card;
	alsa->release_completion = &card_freed;
	atomic_inc(&cards_made);

	err = dinmidi_ports_make(card, config->ports ?: 1);
	if (!err)
		return card;
	snd_card_free_when_closed(alsa);
	return ERR_PTR(err);
}

int dinmidi_create(struct dinmidi_line *line, const struct dinmidi_config *config)
{
	struct dinmidi_card *card = new_card(config, false);
	int err;

	if (IS_ERR(card))
		return PTR_ERR(card);
	dinmidi_line_init(line, card, &config->line);
	spin_lock_irq(&card->lock);
	dinmidi_line_connect(line, &config->line);
	spin_unlock_irq(&card->lock);

	err = register_card(card);
	if (err) {
		/* A program may have opened it already. */
		dinmidi_stop(line, false);
		dinmidi_put(card);
		memset(line, 0, sizeof(*line));
	}
	return err;
}

struct dinmidi_card *dinmidi_create_staying(const struct dinmidi_config *config)
{
	struct dinmidi_card *card = new_card(config, true);
	int err;

	if (IS_ERR(card))
		return card;
	err = register_card(card);
	if (!err)
		return card;
	dinmidi_stop_staying(card);
	return ERR_PTR(err);
}

int dinmidi_join(struct dinmidi_card *card, struct dinmidi_line *line,
		 const struct dinmidi_line_config *config)
{
	struct midi_port *port;
	bool taken;

	if (config->mode != card->mode)
		return -EINVAL;
	dinmidi_line_init(line, card, config);
	spin_lock_irq(&card->lock);
	taken = card->line;
	if (!taken) {
		refcount_inc(&card->holds);
		/* What was written while the card had no line is too late to be played. */
		midi_for_each_port(port, &card->ports)
			midi_output_discard(&port->output);
		dinmidi_line_connect(line, config);
	}
	spin_unlock_irq(&card->lock);
	if (!taken)
		return 0;
	dinmidi_line_stop(line);
	memset(line, 0, sizeof(*line));
	return -EBUSY;
}

void dinmidi_start(struct dinmidi_line *line)
{
	struct dinmidi_card *card = line->card;

	spin_lock_irq(&card->lock);
	dinmidi_log_line(card);
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
}

/* Under the card's lock: a card with no line goes, unless it stays. */
static void settle(struct dinmidi_card *card)
{
	if (!card->line && !card->stays) {
		card->going = true;
		card->gone = true;
	}
	dinmidi_card_run(card);
}

void dinmidi_stop(struct dinmidi_line *line, bool still_works)
{
	struct dinmidi_card *card = line->card;
	struct midi_port *port;

	spin_lock_irq(&card->lock);
	card->going = !card->stays;
	if (still_works)
		finish(card);
	card->line = NULL;
	midi_for_each_port(port, &card->ports)
		port->counters.unplugs += card->stays;
	midi_line_lose(&line->midi, ktime_get_ns());
	settle(card);
	spin_unlock_irq(&card->lock);

	/* A suspend may still be using the line. */
	mutex_lock(&card->line_mutex);
	if (still_works)
		dinmidi_line_flush(line);
	dinmidi_line_stop(line);
	mutex_unlock(&card->line_mutex);
}

void dinmidi_stop_staying(struct dinmidi_card *card)
{
	spin_lock_irq(&card->lock);
	card->stays = false;
	settle(card);
	spin_unlock_irq(&card->lock);
	dinmidi_put(card);
}

static bool has_unread(struct dinmidi_card *card)
{
	struct dinmidi_port *port;
	bool unread = false;

	spin_lock_irq(&card->lock);
	dinmidi_for_each_port(port, card)
		unread |= dinmidi_port_has_unread(port);
	spin_unlock_irq(&card->lock);
	return unread;
}

void dinmidi_put(struct dinmidi_card *card)
{
	bool unread;

	if (!refcount_dec_and_test(&card->holds))
		return;
	cancel_work_sync(&card->grow_work);
	dinmidi_routes_stop(card);
	unregister_reboot_notifier(&card->reboot_notifier);
	unregister_pm_notifier(&card->pm_notifier);
	/*
	 * Deliver the note offs for keys that were down on MIDI IN. Programs have to get them
	 * before the sequencer port disappears, and before their reads begin to fail.
	 */
	spin_lock_irq(&card->lock);
	dinmidi_card_deliver_and_unlock(card);
	dinmidi_seq_unregister(card);
	read_poll_timeout(has_unread, unread, !unread, LAST_READ_LOOK_US, LAST_READ_TIMEOUT_US,
			  false, card);
	compat_remove_controls(card->alsa);
	snd_card_free_when_closed(card->alsa);
}
