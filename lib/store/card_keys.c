// SPDX-License-Identifier: GPL-2.0-or-later
#include "lib/alsa/control.h"
#include "lib/alsa/hwdep.h"
#include "lib/store/card_keys.h"

int card_keys_read(const struct endpoint *endpoint, struct key_values *values, unsigned int *mode,
		   struct error *err)
{
	unsigned int port = endpoint->device;
	struct dinmidi_status status;
	struct settings settings;
	snd_ctl_t *ctl;
	int ret;

	if (hwdep_status(endpoint, &status, err))
		return err->code;
	*mode = status.mode;
	settings = settings_of_card(endpoint->id, &status);
	settings.subdevices = settings_subdevices(&settings);
	memcpy(settings.port_names[port], endpoint->given_name, DINMIDI_PORT_NAME_SIZE);
	keys_from_settings(values, port, &settings, NULL);
	values->has[KEY_PORT_NAME] = status.ports;
	ret = control_open(endpoint->card, &ctl);
	if (ret)
		return error_errno(err, ERR_NO_PORT, ret, "%s: cannot open its controls",
				   endpoint->name);
	for_each_key(id) {
		int value = keys[id].control ? control_value(ctl, keys[id].control, key_port(id, port), -1) :
					       -1;

		if (value >= 0)
			key_put(values, id, value);
	}
	snd_ctl_close(ctl);
	return 0;
}

int card_keys_write(int card, unsigned int port, const struct key_values *values, struct error *err)
{
	for_each_key(id)
		if (values->has[id] && keys[id].control &&
		    control_set(card, keys[id].control, key_port(id, port), values->numbers[id], err))
			return err->code;
	return 0;
}
