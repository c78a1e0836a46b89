/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The line discipline: a card for any tty. */
#ifndef DINMIDI_DRIVER_LINE_LDISC_H
#define DINMIDI_DRIVER_LINE_LDISC_H

int dinmidi_ldisc_register(int number);
void dinmidi_ldisc_unregister(void);

#endif
