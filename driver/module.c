// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's parameters, and its two ways in: the line discipline and serdev. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/tty.h>

#include "driver/dinmidi.h"

/* A stamp reaches no further ahead. */
#define STEADY_DELAY_US_MAX	16000
static_assert(STEADY_DELAY_US_MAX / LINK_TICK_US < LINK_STAMP_AHEAD_MAX);

static int ldisc = DINMIDI_LDISC;
module_param(ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "Number of the line discipline (default 29).");

unsigned int dinmidi_subdevices = 4;
module_param_named(subdevices, dinmidi_subdevices, uint, 0444);
MODULE_PARM_DESC(subdevices, "Raw readers, and raw writers, that can share a card (1 to 16).");

unsigned int dinmidi_steady_delay_us = STEADY_DELAY_US;
module_param_named(steady_delay_us, dinmidi_steady_delay_us, uint, 0444);
MODULE_PARM_DESC(steady_delay_us, "Steady mode's delay each way, in microseconds (1 to 16000).");

static bool in_bounds(const char *name, long value, long low, long high)
{
	if (value >= low && value <= high)
		return true;
	pr_err("%s=%ld is not between %ld and %ld\n", name, value, low, high);
	return false;
}

static int __init dinmidi_init(void)
{
	int err;

	if (!in_bounds("ldisc", ldisc, N_TTY + 1, NR_LDISCS - 1) ||
	    !in_bounds("subdevices", dinmidi_subdevices, 1, DINMIDI_SUBDEVICES_MAX) ||
	    !in_bounds("steady_delay_us", dinmidi_steady_delay_us, 1, STEADY_DELAY_US_MAX))
		return -EINVAL;

	err = dinmidi_ldisc_register(ldisc);
	if (err)
		return err;
	err = dinmidi_serdev_register();
	if (err)
		dinmidi_ldisc_unregister();
	return err;
}

static void __exit dinmidi_exit(void)
{
	dinmidi_serdev_unregister();
	dinmidi_ldisc_unregister();
	dinmidi_wait_for_cards();
}

module_init(dinmidi_init);
module_exit(dinmidi_exit);

MODULE_DESCRIPTION("5-pin DIN MIDI on a serial port");
MODULE_LICENSE("GPL");
MODULE_ALIAS_LDISC(DINMIDI_LDISC);
