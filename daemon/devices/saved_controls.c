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
#define CARD_BIT(card)	(1ULL << (card) % 64)

static const char *const control_names[] = SAVED_CONTROLS;

static void save(struct saved_controls *controls)
{
	struct saved_device *device = enrolled_by_name(controls->name);

	for (size_t i = 0; device && i < ARRAY_SIZE(control_names); i++) {
		int value = control_value(controls->ctl, control_names[i], 0, -1);

		if (value < 0 ||
		    (device->controls_known >> i & 1 && (int)(device->controls_on >> i & 1) == value))
			continue;
		device->controls_known |= 1U << i;
		device->controls_on = (device->controls_on & ~(1U << i)) | value << i;
		state_changed();
	}
}

/* Returns whether there was anything to restore. */
static bool restore(struct saved_controls *controls)
{
	const struct saved_device *device = enrolled_by_name(controls->name);

	if (!device || !config.restore_controls)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(control_names); i++)
		if (device->controls_known >> i & 1)
			control_value(controls->ctl, control_names[i], 0,
				       device->controls_on >> i & 1);
	return device->controls_known;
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
	restore(controls);
	save(controls);
}

static void udev_wait_expired(struct loop_timer *timer)
{
	save(container_of(timer, struct saved_controls, udev_wait));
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
	snd_ctl_read(controls->ctl, event);
	if (controls->udev_wait.active)
		restore(controls);
	else
		save(controls);
}

void saved_controls_watch(struct saved_controls *controls, int card, const char *name, bool is_new,
			  void (*lost)(struct saved_controls *controls))
{
	struct pollfd fd;
	int ret;

	controls->card = card;
	controls->lost = lost;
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
	if (is_new && restore(controls) && !(controls->udev_done & CARD_BIT(card)) &&
	    !access(ALSACTL_STATE, F_OK))
		loop_timer_set(&controls->udev_wait, clock_now_us() + UDEV_WAIT_US, udev_wait_expired);
	else
		save(controls);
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
