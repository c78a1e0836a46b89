// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/slab.h>
#include <sound/control.h>

#include "driver/alsa/controls.h"
#include "driver/alsa/status.h"
#include "driver/parameters.h"
#include "driver/thru.h"

#define LIGHTS	3

struct controls {
	struct dinmidi_face face;
	struct dinmidi_thru *thru;
	struct snd_kcontrol *lights[LIGHTS];
	u32 shown_state;
};

static struct dinmidi_port *port_of(struct snd_kcontrol *control)
{
	struct controls *controls = snd_kcontrol_chip(control);

	return controls->face.port;
}

/* A switch's private value is where its bool lies in struct midi_port. */
static bool *setting_of(struct snd_kcontrol *control)
{
	return (void *)&port_of(control)->midi + control->private_value;
}

static int get_bool(struct snd_kcontrol *control, const bool *setting,
		    struct snd_ctl_elem_value *value)
{
	struct dinmidi_card *card = port_of(control)->card;

	spin_lock_irq(&card->lock);
	value->value.integer.value[0] = *setting;
	spin_unlock_irq(&card->lock);
	return 0;
}

static int switch_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	return get_bool(control, setting_of(control), value);
}

static int switch_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	bool *setting = setting_of(control), on = value->value.integer.value[0], changed;
	struct dinmidi_card *card = port_of(control)->card;

	spin_lock_irq(&card->lock);
	changed = *setting != on;
	*setting = on;
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
	return changed;
}

static int thru_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct controls *controls = snd_kcontrol_chip(control);

	return get_bool(control, &controls->thru->on, value);
}

static int thru_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct controls *controls = snd_kcontrol_chip(control);

	return dinmidi_thru_switch(controls->thru, value->value.integer.value[0]);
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
		dinmidi_card_panic(port_of(control), 0);
	return 0;
}

/* A light's private value is its DINMIDI_STATE_ bit. */
static int light_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct dinmidi_port *port = port_of(control);

	spin_lock_irq(&port->card->lock);
	value->value.integer.value[0] = !!(dinmidi_status_state(port) & control->private_value);
	spin_unlock_irq(&port->card->lock);
	return 0;
}

/* A delay's private value is its highest. */
static int delay_info(struct snd_kcontrol *control, struct snd_ctl_elem_info *info)
{
	info->type = SNDRV_CTL_ELEM_TYPE_INTEGER;
	info->count = 1;
	info->value.integer.min = 0;
	info->value.integer.max = control->private_value;
	return 0;
}

static int get_delay(struct snd_kcontrol *control, const u32 *delay_us,
		     struct snd_ctl_elem_value *value)
{
	struct dinmidi_card *card = port_of(control)->card;

	spin_lock_irq(&card->lock);
	value->value.integer.value[0] = *delay_us;
	spin_unlock_irq(&card->lock);
	return 0;
}

static int put_delay(struct snd_kcontrol *control, u32 *delay_us, struct snd_ctl_elem_value *value)
{
	struct dinmidi_card *card = port_of(control)->card;
	unsigned long wanted_us = value->value.integer.value[0];
	struct midi_port *port;
	bool changed;

	if (wanted_us > control->private_value)
		return -EINVAL;
	spin_lock_irq(&card->lock);
	changed = *delay_us != wanted_us;
	*delay_us = wanted_us;
	midi_for_each_port(port, &card->ports)
		port->settings.steady_delay_us = card->steady_delay_us ?: dinmidi_steady_delay_us;
	dinmidi_card_run(card);
	spin_unlock_irq(&card->lock);
	return changed;
}

static int output_delay_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	return get_delay(control, &port_of(control)->midi.settings.delay_us, value);
}

static int output_delay_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	return put_delay(control, &port_of(control)->midi.settings.delay_us, value);
}

static int steady_delay_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	return get_delay(control, &port_of(control)->card->steady_delay_us, value);
}

static int steady_delay_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	return put_delay(control, &port_of(control)->card->steady_delay_us, value);
}

#define DELAY(label, getter, putter, highest_us) {		\
	.iface = SNDRV_CTL_ELEM_IFACE_MIXER,			\
	.name = label,						\
	.info = delay_info,					\
	.get = getter,						\
	.put = putter,						\
	.private_value = highest_us,				\
}

static const struct snd_kcontrol_new output_delay =
	DELAY(DINMIDI_CTL_DELAY, output_delay_get, output_delay_put, DINMIDI_DELAY_US_MAX);
static const struct snd_kcontrol_new steady_delay =
	DELAY(DINMIDI_CTL_STEADY_DELAY, steady_delay_get, steady_delay_put,
	      DINMIDI_STEADY_DELAY_US_MAX);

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
		offsetof(struct midi_port, field))
#define LIGHT(label, bit) CONTROL(label, SNDRV_CTL_ELEM_ACCESS_READ, light_get, NULL, bit)

static const struct snd_kcontrol_new switches[] = {
	SWITCH(DINMIDI_CTL_SEND_SENSING, settings.send_sensing),
	SWITCH(DINMIDI_CTL_PASS_SENSING, settings.pass_sensing),
	SWITCH(DINMIDI_CTL_WATCH_SENSING, settings.watch_sensing),
	SWITCH(DINMIDI_CTL_RUNNING_STATUS, settings.running_status),
	CONTROL(DINMIDI_CTL_SOFT_THRU, SNDRV_CTL_ELEM_ACCESS_READWRITE, thru_get, thru_put, 0),
	CONTROL(DINMIDI_CTL_PANIC, SNDRV_CTL_ELEM_ACCESS_READWRITE, panic_get, panic_put, 0),
};

static const struct snd_kcontrol_new steady_switch = SWITCH(DINMIDI_CTL_STEADY, settings.steady);
static const struct snd_kcontrol_new end_on_close_switch =
	SWITCH(DINMIDI_CTL_END_ON_CLOSE, settings.end_on_close);

static const struct snd_kcontrol_new lights[LIGHTS] = {
	LIGHT(DINMIDI_CTL_CONNECTED, DINMIDI_STATE_CONNECTED),
	LIGHT(DINMIDI_CTL_SENDER_SENSING, DINMIDI_STATE_SENDER_SENSING),
	LIGHT(DINMIDI_CTL_SENSING_LOST, DINMIDI_STATE_SENSING_LOST),
};

static u64 notify_lights(struct dinmidi_face *face, u64 now_ns)
{
	struct controls *controls = container_of(face, struct controls, face);
	u32 changed = dinmidi_status_state(face->port) ^ controls->shown_state;
	struct dinmidi_card *card = face->port->card;
	unsigned int i;

	controls->shown_state ^= changed;
	/* The controls of a card that is gone may have been freed. */
	for (i = 0; changed && !card->gone && i < LIGHTS; i++)
		if (changed & lights[i].private_value)
			snd_ctl_notify(card->alsa, SNDRV_CTL_EVENT_MASK_VALUE,
				       &controls->lights[i]->id);
	return MIDI_NEVER;
}

static void free_controls(struct dinmidi_face *face)
{
	kfree(container_of(face, struct controls, face));
}

static const struct dinmidi_face_ops face_ops = {
	.run = notify_lights,
	.free = free_controls,
};

static int add_control(struct controls *controls, const struct snd_kcontrol_new *template,
		       struct snd_kcontrol **added)
{
	struct snd_kcontrol *control = snd_ctl_new1(template, controls);

	if (!control)
		return -ENOMEM;
	control->id.index = controls->face.port->midi.number;
	if (added)
		*added = control;
	return snd_ctl_add(controls->face.port->card->alsa, control);
}

int dinmidi_controls_create(struct dinmidi_port *port)
{
	struct dinmidi_card *card = port->card;
	struct controls *controls;
	unsigned int i;
	int err;

	controls = kzalloc(sizeof(*controls), GFP_KERNEL);
	if (!controls)
		return -ENOMEM;
	dinmidi_port_add_face(port, &controls->face, &face_ops);
	controls->thru = dinmidi_thru_create(port);
	err = PTR_ERR_OR_ZERO(controls->thru);

	strscpy(card->alsa->mixername, "DIN MIDI", sizeof(card->alsa->mixername));
	for (i = 0; !err && i < ARRAY_SIZE(switches); i++)
		err = add_control(controls, &switches[i], NULL);
	for (i = 0; !err && i < LIGHTS; i++)
		err = add_control(controls, &lights[i], &controls->lights[i]);
	if (!err && card->mode == MIDI_LINE_LINK)
		err = add_control(controls, &steady_switch, NULL);
	/* Scripts may know a control by its number, so a new one goes last. */
	if (!err)
		err = add_control(controls, &end_on_close_switch, NULL);
	if (!err)
		err = add_control(controls, &output_delay, NULL);
	if (!err && card->mode == MIDI_LINE_LINK && !port->midi.number)
		err = add_control(controls, &steady_delay, NULL);
	return err;
}
