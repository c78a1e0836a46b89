/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which driver has a line discipline's number. */
#ifndef DINMIDI_DRIVER_LINE_LDISC_TABLE_H
#define DINMIDI_DRIVER_LINE_LDISC_TABLE_H

#include <linux/types.h>

#define LDISC_NAME_SIZE 32

/* Returns true, and fills in @name, if another driver is seen to have @number. */
bool dinmidi_ldisc_is_taken(int number, char name[LDISC_NAME_SIZE]);

#endif
