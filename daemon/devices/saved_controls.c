// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/devices/saved_controls.h"
#include "lib/alsa/control.h"
#include "lib/store/config.h"
#include "lib/store/enrol.h"
#include "util/log.h"

/*
 * For a new card udev runs alsactl, which sets the values of the last shutdown.
 * Until udev is done, a change is no choice of the user's.
 */
#define ALSACTL_STATE	"/var/lib/alsa/asound.state"
#define UDEV_WAIT_US	10000000
#define EVENTS_A_TURN	256
#define CARD_BIT(card)	(1ULL << (card) % 64)

enum action {
	TAKE_AS_FOUND,	/* on a card that an earlier daemon looked after */
	SAVE,		/* but restore a control that is new, as on a port that the card has gained */
	RESTORE,
};

static void keep(struct key_values *saved, const struct key_values *first, enum key_id id,
		 unsigned int value)
{
	/* A time that nobody has changed is left to the driver, whose parameters may choose it. */
	if (saved->has[id] ? saved->numbers[id] == value :
			     keys[id].type == KEY_TYPE_TIME && first->numbers[id] == value)
		return;
	key_put(saved, id, value);
	state_changed();
}

/* Returns whether it was restored. */
static bool serve_control(struct saved_controls *controls, struct saved_device *device,
			  unsigned int port, enum key_id id, enum action action)
{
	struct key_values *saved = &device->ports[port].controls, *first = &controls->first[port];
	int value = control_value(controls->ctl, keys[id].control, port, -1);
	bool is_new = !first->has[id] && action != TAKE_AS_FOUND;

	if (value < 0)
		return false;
	if (!first->has[id])
		key_put(first, id, is_new ? value : 0);
	/* dinmidi flash turns steady timing on before the board has told how many ports it has. */
	if (is_new && id == KEY_STEADY && !saved->has[id] && device->ports[0].controls.has[id])
		keep(saved, first, id, device->ports[0].controls.numbers[id]);
	if ((is_new || action == RESTORE) && config.restore_controls && saved->has[id]) {
		control_value(controls->ctl, keys[id].control, port, saved->numbers[id]);
		return true;
	}
	if (action != RESTORE)
		keep(saved, first, id, value);
	return false;
}

/* Returns whether anything was restored. */
static bool serve(struct saved_controls *controls, enum action action)
{
	struct saved_device *device = enrolled_by_name(controls->name);
	bool connected = control_value(controls->ctl, DINMIDI_CTL_CONNECTED, 0, -1) > 0;
	unsigned int ports = 0;
	bool restored = false;

	if (!device)
		return false;
	for (; ports < DINMIDI_PORTS_MAX &&
	       control_value(controls->ctl, DINMIDI_CTL_PANIC, ports, -1) >= 0; ports++)
		for_each_key(id)
			if (key_is_saved_control(id) && key_port(id, ports) == ports)
				restored |= serve_control(controls, device, ports, id, action);
	/* Until it is connected, a link card may have fewer ports than its board. */
	if (device->settings.mode == DINMIDI_MODE_LINK && ports &&
	    (connected ? ports != settings_ports(&device->settings) :
			 ports > settings_ports(&device->settings))) {
		device->settings.ports = ports;
		state_changed();
	}
	return restored;
}

void saved_controls_expect(struct saved_controls *controls)
{
	controls->udev_done = adapter_udev_runs() ? 0 : ~0ULL;
}

void saved_controls_udev_done(struct saved_controls *controls, int card)
{
	controls->udev_done |= card < 0 ? ~0ULL : CARD_BIT(card);
	if (!controls->udev_wait.active || !(controls->udev_done & CARD_BIT(controls->card)))
		return;
	loop_timer_cancel(&controls->udev_wait);
	serve(controls, RESTORE);
	serve(controls, SAVE);
}

static void udev_wait_expired(struct loop_timer *timer)
{
	serve(container_of(timer, struct saved_controls, udev_wait), SAVE);
}

static void controls_ready(struct loop_watch *watch, short revents)
{
	struct saved_controls *controls = container_of(watch, struct saved_controls, watch);
	snd_ctl_event_t *event;

	if (revents & ~POLLIN) {
		saved_controls_unwatch(controls);
		controls->lost(controls);
		return;
	}
	snd_ctl_event_alloca(&event);
	for (int i = 0; i < EVENTS_A_TURN && snd_ctl_read(controls->ctl, event) > 0; i++)
		;
	serve(controls, controls->udev_wait.active ? RESTORE : SAVE);
}

void saved_controls_watch(struct saved_controls *controls, int card, const char *name, bool is_new,
			  void (*lost)(struct saved_controls *controls))
{
	struct pollfd fd;
	int ret;

	controls->card = card;
	controls->lost = lost;
	memset(controls->first, 0, sizeof(controls->first));
	snprintf(controls->name, sizeof(controls->name), "%s", name);
	ret = control_open(card, &controls->ctl);
	if (ret) {
		controls->ctl = NULL;
		log_warn("%s: cannot open its controls: %s", name, strerror(-ret));
		return;
	}
	snd_ctl_nonblock(controls->ctl, 1);
	snd_ctl_subscribe_events(controls->ctl, 1);
	snd_ctl_poll_descriptors(controls->ctl, &fd, 1);
	loop_watch(&controls->watch, fd.fd, POLLIN, controls_ready);
	if (is_new && serve(controls, RESTORE) && !(controls->udev_done & CARD_BIT(card)) &&
	    !access(ALSACTL_STATE, F_OK))
		loop_timer_set(&controls->udev_wait, clock_now_us() + UDEV_WAIT_US, udev_wait_expired);
	else
		serve(controls, is_new ? SAVE : TAKE_AS_FOUND);
}

void saved_controls_unwatch(struct saved_controls *controls)
{
	if (!controls->ctl)
		return;
	loop_unwatch(&controls->watch);
	loop_timer_cancel(&controls->udev_wait);
	snd_ctl_close(controls->ctl);
	controls->ctl = NULL;
}
