// SPDX-License-Identifier: GPL-2.0-or-later
#include "lib/alsa/control.h"

int control_open(int card, snd_ctl_t **ctl)
{
	char name[32];

	/* Most of the numbers that are tried have no card, and this is the quick way to learn that. */
	snprintf(name, sizeof(name), "/dev/snd/controlC%d", card);
	if (access(name, R_OK))
		return -errno;
	snprintf(name, sizeof(name), "hw:%d", card);
	return snd_ctl_open(ctl, name, 0);
}

int control_value(snd_ctl_t *ctl, const char *control, int port, int value)
{
	snd_ctl_elem_value_t *element;
	int ret;

	snd_ctl_elem_value_alloca(&element);
	snd_ctl_elem_value_set_interface(element, SND_CTL_ELEM_IFACE_MIXER);
	snd_ctl_elem_value_set_name(element, control);
	snd_ctl_elem_value_set_index(element, port);
	/* ALSA keeps a switch as an integer too. */
	snd_ctl_elem_value_set_integer(element, 0, value);
	ret = value < 0 ? snd_ctl_elem_read(ctl, element) : snd_ctl_elem_write(ctl, element);
	return ret < 0 ? ret : snd_ctl_elem_value_get_integer(element, 0);
}

int control_set(int card, const char *control, int port, int value, struct error *err)
{
	snd_ctl_t *ctl;
	int ret = control_open(card, &ctl);

	if (!ret) {
		ret = control_value(ctl, control, port, value);
		snd_ctl_close(ctl);
	}
	if (ret < 0)
		return error_errno(err, ERR_NO_PORT, ret, "card %d: cannot set '%s'", card, control);
	return 0;
}

bool control_is_on(int card, const char *control, int port)
{
	snd_ctl_t *ctl;
	bool on;

	if (control_open(card, &ctl))
		return false;
	on = control_value(ctl, control, port, -1) > 0;
	snd_ctl_close(ctl);
	return on;
}
