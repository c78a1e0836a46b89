/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a card's switches across replugs. */
#ifndef DINMIDI_DAEMON_DEVICES_SAVED_CONTROLS_H
#define DINMIDI_DAEMON_DEVICES_SAVED_CONTROLS_H

#include <alsa/asoundlib.h>

#include "lib/serial/settings.h"
#include "util/loop.h"

/* The watch on one card. All zero watches none. */
struct saved_controls {
	snd_ctl_t *ctl;
	char name[CARD_NAME_SIZE];
	struct loop_watch watch;
	struct loop_timer udev_wait;
	void (*lost)(struct saved_controls *controls);
};

/*
 * Saves each change with the device called @name. If the card @is_new, first
 * restores what was saved. @lost is called if the card goes.
 */
int saved_controls_watch(struct saved_controls *controls, int card, const char *name, bool is_new,
			 void (*lost)(struct saved_controls *controls), struct error *err);
/* udev has finished with the card, or is not running. */
void saved_controls_udev_done(struct saved_controls *controls);
void saved_controls_unwatch(struct saved_controls *controls);

#endif
