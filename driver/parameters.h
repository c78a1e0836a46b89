/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The module's parameters. They cannot change once it is loaded. */
#ifndef DINMIDI_DRIVER_PARAMETERS_H
#define DINMIDI_DRIVER_PARAMETERS_H

extern int dinmidi_ldisc;
extern unsigned int dinmidi_subdevices, dinmidi_steady_delay_us;	/* 0 unless it was given */

/* Logs what is wrong, and returns -EINVAL, if one is out of its bounds. */
int dinmidi_parameters_check(void);

#endif
