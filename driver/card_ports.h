/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Gives a card its ports. A link card is made before its board has answered, so it gains
 * ports later if the board turns out to have more. A card never loses a port.
 *
 * Only one task adds ports at a time: first the one that makes the card, and from
 * dinmidi_start() on the card's @grow_work. Only that task changes the number of
 * ports, under the card's lock, so it can read that number without the lock.
 */
#ifndef DINMIDI_DRIVER_CARD_PORTS_H
#define DINMIDI_DRIVER_CARD_PORTS_H

#include "driver/card.h"

/* Both may sleep. What they make is freed with the card, so a failure has nothing to undo. */

/* For a new card. */
int dinmidi_ports_make(struct dinmidi_card *card, unsigned int count);
/* Shows programs the card, and its ports. */
int dinmidi_ports_register(struct dinmidi_card *card);

#endif
