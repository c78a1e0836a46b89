// SPDX-License-Identifier: GPL-2.0-or-later
/* The card's switches and lights, as ALSA controls. */
#include <sound/control.h>

#include "driver/dinmidi.h"

/* A switch's private value is where its bool lies in struct dinmidi. */
static bool *setting_of(struct snd_kcontrol *control)
{
	return snd_kcontrol_chip(control) + control->private_value;
}

static int switch_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	value->value.integer.value[0] = dinmidi_locked(snd_kcontrol_chip(control),
						       *setting_of(control));
	return 0;
}

static int switch_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct dinmidi *dm = snd_kcontrol_chip(control);
	bool *setting = setting_of(control), on = value->value.integer.value[0], changed;

	spin_lock_irq(&dm->lock);
	changed = *setting != on;
	*setting = on;
	if (changed && setting == &dm->soft_thru)
		dinmidi_thru_switched(dm);
	dinmidi_pump(dm);
	spin_unlock_irq(&dm->lock);
	return changed;
}

/* Always off, so that restoring a saved state never panics. */
static int panic_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	value->value.integer.value[0] = 0;
	return 0;
}

static int panic_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	if (value->value.integer.value[0])
		switch_put(control, value);
	return 0;
}

/* A light's private value is its DINMIDI_STATE_ bit. */
static int light_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct dinmidi *dm = snd_kcontrol_chip(control);

	value->value.integer.value[0] = dinmidi_locked(dm, dinmidi_state(dm) &
							   control->private_value);
	return 0;
}

#define CONTROL(label, flags, getter, putter, value) {		\
	.iface = SNDRV_CTL_ELEM_IFACE_MIXER,			\
	.name = label,						\
	.access = flags,					\
	.info = snd_ctl_boolean_mono_info,			\
	.get = getter,						\
	.put = putter,						\
	.private_value = value,					\
}

#define SWITCH(label, field)							\
	CONTROL(label, SNDRV_CTL_ELEM_ACCESS_READWRITE, switch_get, switch_put,	\
		offsetof(struct dinmidi, field))
#define LIGHT(label, bit) CONTROL(label, SNDRV_CTL_ELEM_ACCESS_READ, light_get, NULL, bit)

static const struct snd_kcontrol_new switches[] = {
	SWITCH(DINMIDI_CTL_SEND_SENSING, port.settings.send_sensing),
	SWITCH(DINMIDI_CTL_PASS_SENSING, port.settings.pass_sensing),
	SWITCH(DINMIDI_CTL_WATCH_SENSING, port.settings.watch_sensing),
	SWITCH(DINMIDI_CTL_RUNNING_STATUS, port.settings.running_status),
	SWITCH(DINMIDI_CTL_SOFT_THRU, soft_thru),
	CONTROL(DINMIDI_CTL_PANIC, SNDRV_CTL_ELEM_ACCESS_READWRITE, panic_get, panic_put,
		offsetof(struct dinmidi, port.output.panic)),
};

static const struct snd_kcontrol_new steady_switch =
	SWITCH(DINMIDI_CTL_STEADY, port.settings.steady);

static const struct snd_kcontrol_new lights[DINMIDI_STATE_CONTROLS] = {
	LIGHT(DINMIDI_CTL_CONNECTED, DINMIDI_STATE_CONNECTED),
	LIGHT(DINMIDI_CTL_SENDER_SENSING, DINMIDI_STATE_SENDER_SENSING),
	LIGHT(DINMIDI_CTL_SENSING_LOST, DINMIDI_STATE_SENSING_LOST),
};

static int add_control(struct dinmidi *dm, const struct snd_kcontrol_new *template,
		       struct snd_kcontrol **added)
{
	struct snd_kcontrol *control = snd_ctl_new1(template, dm);

	if (!control)
		return -ENOMEM;
	if (added)
		*added = control;
	return snd_ctl_add(dm->card, control);
}

int dinmidi_controls_create(struct dinmidi *dm)
{
	unsigned int i;
	int err = 0;

	strscpy(dm->card->mixername, "DIN MIDI", sizeof(dm->card->mixername));
	for (i = 0; !err && i < ARRAY_SIZE(switches); i++)
		err = add_control(dm, &switches[i], NULL);
	for (i = 0; !err && i < ARRAY_SIZE(lights); i++)
		err = add_control(dm, &lights[i], &dm->state_controls[i]);
	if (!err && dm->port.mode == MIDI_PORT_LINK)
		err = add_control(dm, &steady_switch, NULL);
	return err;
}

/* Not for an unplugged port, whose controls may be gone. */
void dinmidi_controls_notify(struct dinmidi *dm, u32 changed_state)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lights); i++)
		if (changed_state & lights[i].private_value)
			snd_ctl_notify(dm->card, SNDRV_CTL_EVENT_MASK_VALUE,
				       &dm->state_controls[i]->id);
}
