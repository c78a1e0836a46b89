/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The driver's cards that stay, which need no tty. Making and releasing one can take a second. */
#ifndef DINMIDI_LIB_SERIAL_STAYING_H
#define DINMIDI_LIB_SERIAL_STAYING_H

#include "lib/serial/settings.h"

/*
 * Fails if the loaded driver could not give a card the stay or the subdevices of
 * @settings, because it is older than these or is out of this program's reach.
 */
int staying_check_driver(const struct settings *settings, struct error *err);

/* The same for several ports on a plain serial line. */
int staying_check_ports(const struct settings *settings, struct error *err);
/* And for a port's name. */
int staying_check_port_names(struct error *err);

/* @settings are complete. Fails with ERR_BUSY if another card has the name. */
int staying_make(const struct settings *settings, int *card, struct error *err);
/* The card goes at once or, if it has a tty, with that. One that has gone already is no failure. */
int staying_release(int card, struct error *err);

/* Returns the number of the card of this name, or -1 unless it is one that stays. */
int staying_find(const char *name, struct settings *made);

#endif
