// SPDX-License-Identifier: GPL-2.0-or-later
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/tty.h>

#include "core/protocol/layouts.h"
#include "driver/parameters.h"
#include "driver/uapi/dinmidi.h"

/* A stamp reaches no further ahead. */
static_assert(DINMIDI_STEADY_DELAY_US_MAX / LINK_TICK_US < LINK_STAMP_AHEAD_MAX);

int dinmidi_ldisc = DINMIDI_LDISC;
module_param_named(ldisc, dinmidi_ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "Number of the line discipline (default 29).");

unsigned int dinmidi_subdevices = 4;
module_param_named(subdevices, dinmidi_subdevices, uint, 0444);
MODULE_PARM_DESC(subdevices, "Raw readers, and raw writers, that can share a port (1 to 16).");

/* Unless it is given, it reads as the first release's delay, and each card finds its own. */
static unsigned int steady_delay_us = 2500;
unsigned int dinmidi_steady_delay_us;

static int set_steady_delay(const char *text, const struct kernel_param *parameter)
{
	int err = param_set_uint(text, parameter);

	dinmidi_steady_delay_us = steady_delay_us;
	return err;
}

static const struct kernel_param_ops steady_delay_ops = {
	.set = set_steady_delay,
	.get = param_get_uint,
};
module_param_cb(steady_delay_us, &steady_delay_ops, &steady_delay_us, 0444);
__MODULE_PARM_TYPE(steady_delay_us, "uint");
MODULE_PARM_DESC(steady_delay_us, "Steady mode's delay in microseconds (1 to 16000). Unless it is given, each card finds its own.");

static bool in_bounds(const char *name, long value, long low, long high)
{
	if (value >= low && value <= high)
		return true;
	pr_err("%s=%ld is not between %ld and %ld\n", name, value, low, high);
	return false;
}

int dinmidi_parameters_check(void)
{
	if (!in_bounds("ldisc", dinmidi_ldisc, N_TTY + 1, NR_LDISCS - 1) ||
	    !in_bounds("subdevices", dinmidi_subdevices, 1, DINMIDI_SUBDEVICES_MAX) ||
	    !in_bounds("steady_delay_us", steady_delay_us, 1, DINMIDI_STEADY_DELAY_US_MAX))
		return -EINVAL;
	return 0;
}
