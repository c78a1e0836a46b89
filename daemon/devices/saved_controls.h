/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the controls of a card's ports, and how many ports a board has, across replugs. */
#ifndef DINMIDI_DAEMON_DEVICES_SAVED_CONTROLS_H
#define DINMIDI_DAEMON_DEVICES_SAVED_CONTROLS_H

#include <alsa/asoundlib.h>

#include "lib/store/keys.h"
#include "util/loop.h"

/* The watch on one card. All zero watches none. */
struct saved_controls {
	snd_ctl_t *ctl;
	char name[CARD_NAME_SIZE];
	int card;
	uint64_t udev_done;	/* a bit for each card that udev finished before the watch began */
	struct key_values first[DINMIDI_PORTS_MAX];	/* each control's value when it was first seen */
	struct loop_watch watch;
	struct loop_timer udev_wait;
	void (*lost)(struct saved_controls *controls);
};

/* A card is about to be made. */
void saved_controls_expect(struct saved_controls *controls);
/*
 * Saves each change with the device called @name. If the card @is_new, first
 * restores what was saved. @lost is called if the card goes. A failure is logged.
 */
void saved_controls_watch(struct saved_controls *controls, int card, const char *name, bool is_new,
			  void (*lost)(struct saved_controls *controls));
/* udev has finished with this card, which may be another's, or for -1 with all. */
void saved_controls_udev_done(struct saved_controls *controls, int card);
void saved_controls_unwatch(struct saved_controls *controls);

#endif
