// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/completion.h>
#include <linux/iopoll.h>
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/reboot.h>
#include <linux/suspend.h>
#include <sound/initval.h>

#include "driver/alsa/controls.h"
#include "driver/alsa/hwdep.h"
#include "driver/alsa/rawmidi.h"
#include "driver/alsa/sequencer.h"
#include "driver/alsa/status.h"
#include "driver/compat.h"
#include "driver/lifecycle.h"
#include "driver/parameters.h"

/* Enough for a note off on every key of every channel. */
#define NOTE_OFFS_TIMEOUT	(3 * HZ)
/* ALSA does not tell us when a read has ended, so we look. */
#define LAST_READ_LOOK_US	2000
#define LAST_READ_TIMEOUT_US	500000

static atomic_t cards_made;
/* ALSA completes it once for each card, when it has left our code for good. */
static DECLARE_COMPLETION(card_freed);

/* Ends the notes on MIDI OUT. Under the card's lock, which it drops while it waits. */
static void finish(struct dinmidi_card *card)
{
	struct midi_port *port = &card->port.midi;

	if (!card->line || card->line->paused)
		return;
	midi_line_finish(card->line, ktime_get_ns());
	dinmidi_card_run(card);
	wait_event_lock_irq_timeout(card->progress,
				    !port->connected || midi_output_idle(&port->output),
				    card->lock, NOTE_OFFS_TIMEOUT);
}

/*
 * From here on we keep off the tty, whose hardware is about to sleep. The line
 * outlasts this call: its owner frees it after dinmidi_remove(), which waits for us.
 */
static void suspend(struct dinmidi_card *card)
{
	struct midi_line *line;

	spin_lock_irq(&card->lock);
	finish(card);
	line = card->line;
	if (line)
		midi_line_pause(line);
	spin_unlock_irq(&card->lock);
	if (line)
		dinmidi_line_flush(container_of(line, struct dinmidi_line, midi));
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

/* An open holds its card for a moment before it holds the module, and can be the last to. */
void dinmidi_wait_for_cards(void)
{
	while (atomic_fetch_dec(&cards_made))
		wait_for_completion(&card_freed);
}

/* What these make is freed with the card, so a failure has nothing to undo. */
static int create_faces(struct dinmidi_port *port)
{
	int err;

	err = dinmidi_seq_create(port);
	if (err)
		return err;
	err = dinmidi_rawmidi_create(port, dinmidi_subdevices);
	if (err)
		return err;
	err = dinmidi_controls_create(port);
	if (err)
		return err;
	err = dinmidi_hwdep_create(port);
	if (err)
		return err;
	return dinmidi_status_create(port);
}

/* dinmidi_remove() undoes as much of this as was done. */
static int register_card(struct dinmidi_card *card)
{
	int err;

	err = snd_card_register(card->alsa);
	if (err)
		return err;
	/* The sequencer client takes the card's id, which is final only now. */
	err = dinmidi_seq_register(card);
	if (err)
		return err;
	err = register_pm_notifier(&card->pm_notifier);
	if (err)
		return err;
	return register_reboot_notifier(&card->reboot_notifier);
}

int dinmidi_create(struct dinmidi_line *line, const struct dinmidi_config *config)
{
	const char *id = config->id && *config->id ? config->id : DINMIDI_DEFAULT_ID;
	struct dinmidi_card *card;
	struct snd_card *alsa;
	int err;

	err = snd_card_new(config->parent, SNDRV_DEFAULT_IDX1, id, THIS_MODULE, sizeof(*card),
			   &alsa);
	if (err)
		return err;
	strscpy(alsa->driver, DINMIDI_DRIVER, sizeof(alsa->driver));
	strscpy(alsa->shortname, id, sizeof(alsa->shortname));
	/* PipeWire names its ports by this, so it must not change with the tty. */
	scnprintf(alsa->longname, sizeof(alsa->longname), "%s interface", id);

	card = alsa->private_data;
	dinmidi_card_init(card, alsa);
	card->port.midi.settings.steady_delay_us = dinmidi_steady_delay_us;
	card->pm_notifier.notifier_call = pm_notify;
	card->reboot_notifier.notifier_call = reboot_notify;
	strscpy(card->tty_name, config->tty_name, sizeof(card->tty_name));
	dinmidi_line_connect(line, card, &config->line);
	alsa->private_free = free_card;
	alsa->release_completion = &card_freed;
	atomic_inc(&cards_made);
	/* A serial port that has gone to sleep leaves its next note to a worker thread. */
	pm_runtime_get_sync(alsa->dev);

	err = create_faces(&card->port);
	if (err)
		goto remove;
	err = register_card(card);
	if (err)
		goto remove;
	return 0;

remove:
	/* A program may have opened it already. */
	dinmidi_stop(line, false);
	dinmidi_remove(card);
	memset(line, 0, sizeof(*line));
	return err;
}

void dinmidi_start(struct dinmidi_line *line)
{
	struct dinmidi_card *card = line->card;

	spin_lock_irq(&card->lock);
	dinmidi_status_log_start(card);
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
}

void dinmidi_stop(struct dinmidi_line *line, bool still_works)
{
	struct dinmidi_card *card = line->card;

	spin_lock_irq(&card->lock);
	card->going = true;
	if (still_works)
		finish(card);
	card->line = NULL;
	card->gone = true;
	midi_port_lose_line(&card->port.midi, ktime_get_ns());
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);

	if (still_works)
		dinmidi_line_flush(line);
	dinmidi_line_stop(line);
}

static bool has_unread(struct dinmidi_card *card)
{
	bool unread;

	spin_lock_irq(&card->lock);
	unread = dinmidi_port_has_unread(&card->port);
	spin_unlock_irq(&card->lock);
	return unread;
}

void dinmidi_remove(struct dinmidi_card *card)
{
	bool unread;

	unregister_reboot_notifier(&card->reboot_notifier);
	unregister_pm_notifier(&card->pm_notifier);
	/* The note offs reach soft synths before the port disappears, and before reads fail. */
	spin_lock_irq(&card->lock);
	dinmidi_card_deliver_and_unlock(card);
	dinmidi_seq_unregister(card);
	read_poll_timeout(has_unread, unread, !unread, LAST_READ_LOOK_US, LAST_READ_TIMEOUT_US,
			  false, card);
	pm_runtime_put(card->alsa->dev);
	compat_remove_controls(card->alsa);
	snd_card_free_when_closed(card->alsa);
}
