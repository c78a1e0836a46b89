// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Events only change what is wanted of a device; settle() then takes the next
 * step towards that. Opening and closing a tty can block, so they are tasks.
 */
#include <stdlib.h>

#include "daemon/devices/device.h"
#include "daemon/devices/saved_routes.h"
#include "daemon/devices/staying_card.h"
#include "daemon/sequencer/announcements.h"
#include "daemon/systemd.h"
#include "lib/alsa/endpoint.h"
#include "lib/serial/attach.h"
#include "util/log.h"

struct device_list devices;
static struct loop_timer settle_timer;
static bool stopping;

static void settle_all(struct loop_timer *timer);

void device_settle_soon(void)
{
	loop_timer_set(&settle_timer, 0, settle_all);
}

/* Mostly this is an unplug, which udev tells of within the pause. */
static void lose_card(struct device *device)
{
	device->stale = true;
	loop_unwatch(&device->hangup);
	retry_pause(&device->retry, settle_all);
	device_settle_soon();
}

static void hung_up(struct loop_watch *watch, short revents)
{
	lose_card(container_of(watch, struct device, hangup));
}

static void controls_lost(struct saved_controls *controls)
{
	lose_card(container_of(controls, struct device, controls));
}

static void watch_controls(struct device *device, bool is_new)
{
	if (is_new)
		saved_routes_restore(device->card, device->made.name);
	saved_controls_watch(&device->controls, device->card, device->made.name, is_new,
			     controls_lost);
}

static void watch_card(struct device *device)
{
	loop_watch(&device->hangup, device->fd, 0, hung_up);
	if (!device->made.stay)
		watch_controls(device, !device->adopted);
}

static void attach_work(struct task *task)
{
	struct device *device = container_of(task, struct device, task);

	attach_tty(device->adapter.node, &device->made, &device->fd, &device->card,
		   &device->outcome);
}

static void attach_done(struct task *task)
{
	struct device *device = container_of(task, struct device, task);
	int card;

	device_settle_soon();
	staying_cards_settle();
	if (device->fd < 0) {
		if (!device->unwanted && !device->stale)
			retry_failed(&device->retry, device->made.name, &device->outcome, settle_all);
		return;
	}
	retry_reset(&device->retry);
	if (device->stale || device->unwanted || stopping)
		return;
	watch_card(device);
	announcements_catch_up();
	/* Only now: the next daemon takes a stored card's controls and connections as right. */
	systemd_store(device->fd);
	log_info("%s: attached %s in %s mode as card %d", device->made.name,
		 device->adapter.node, mode_name(device->made.mode), device->card);
	card = endpoint_card_by_id(device->made.name);
	if (card >= 0 && card != device->card)
		log_warn("%s: another card has that name, so this one got another", device->made.name);
}

static void detach_work(struct task *task)
{
	struct device *device = container_of(task, struct device, task);

	attach_end(device->fd);
	device->fd = -1;
}

static void detach_done(struct task *task)
{
	struct device *device = container_of(task, struct device, task);

	log_info("%s: detached %s", device->made.name, device->adapter.node);
	device_settle_soon();
	staying_cards_settle();
}

static void unwatch_card(struct device *device)
{
	loop_unwatch(&device->hangup);
	saved_controls_unwatch(&device->controls);
}

/* Returns false if it has to be tried again. */
static bool start_detach(struct device *device)
{
	struct error err;

	unwatch_card(device);
	systemd_unstore(device->fd);
	device->adopted = false;
	if (!task_start(&device->task, detach_work, detach_done, &err))
		return true;
	log_error("%s: %s", device->made.name, err.text);
	return false;
}

static bool is_in_use(const struct device *device)
{
	return device->task.running || device->fd >= 0;
}

bool device_has_tty_open(const char *name)
{
	const struct device *device;

	for_each_device(device)
		if (is_in_use(device) &&
		    (!strcmp(device->made.name, name) || !strcmp(device->wanted.name, name)))
			return true;
	return false;
}

bool device_holds(const struct adapter *adapter)
{
	const struct device *device;

	for_each_device(device)
		if (is_in_use(device) && device->adapter.devnum == adapter->devnum)
			return true;
	return false;
}

/* After a quick replug, the old card may still have the name or the tty. */
static bool must_wait(const struct device *device)
{
	const char *name = device->wanted.name;
	const struct device *other;

	for_each_device(other)
		if (other != device && is_in_use(other) &&
		    (!strcmp(other->made.name, name) || other->adapter.devnum == device->adapter.devnum))
			return true;
	return device->wanted.stay ? staying_card_number(name) < 0 : staying_card_concerns(name);
}

static void free_device(struct device *device)
{
	retry_reset(&device->retry);
	LIST_REMOVE(device, link);
	free(device);
}

bool device_is_plugged_in(const struct device *device)
{
	struct adapter now;

	return adapter_by_number(device->adapter.devnum, &now) &&
	       adapter_same(&now, &device->adapter);
}

static void settle(struct device *device)
{
	if (device->task.running)
		return;
	if (device->fd >= 0) {
		if ((device->unwanted || device->stale) && !start_detach(device))
			retry_pause(&device->retry, settle_all);
		return;
	}
	if (!device->unwanted && (device->retry.timer.active || must_wait(device)))
		return;
	if (device->unwanted || !device_is_plugged_in(device)) {
		free_device(device);
		return;
	}
	device->stale = false;
	device->made = device->wanted;
	device->card = staying_card_number(device->made.name);
	saved_controls_expect(&device->controls);
	if (task_start(&device->task, attach_work, attach_done, &device->outcome))
		attach_done(&device->task);
}

static void settle_all(struct loop_timer *timer)
{
	struct device *device, *next;

	for (device = LIST_FIRST(&devices); device; device = next) {
		next = LIST_NEXT(device, link);
		settle(device);
	}
}

struct device *device_new(const struct adapter *adapter)
{
	struct device *device = calloc(1, sizeof(*device));

	if (!device)
		return NULL;
	device->adapter = *adapter;
	device->fd = -1;
	LIST_INSERT_HEAD(&devices, device, link);
	return device;
}

void device_give_up(struct device *device)
{
	device->unwanted = true;
	device_settle_soon();
}

void device_hurry(struct device *device)
{
	loop_timer_cancel(&device->retry.timer);
	device_settle_soon();
}

void device_retry(struct device *device)
{
	retry_reset(&device->retry);
	device_settle_soon();
}

void device_want(struct device *device, const struct settings *settings)
{
	bool same_line = settings_same_card(&device->wanted, settings) &&
			 device->wanted.baud == settings->baud;
	bool stayed = device->wanted.stay;

	device->wanted = *settings;
	if (same_line && stayed == settings->stay)
		return;
	/* A card that stops staying is this device's from now on, and no program notices. */
	if (same_line && !settings->stay && device_is_attached(device)) {
		device->made.stay = false;
		watch_controls(device, false);
		return;
	}
	device->stale = true;
	/* At once, or the old card's controls would be saved for the new one. */
	unwatch_card(device);
	device_retry(device);
}

void device_adopt(struct device *device, int fd, const struct dinmidi_status *status)
{
	struct settings found = settings_of_card(device->wanted.name, status);
	long baud_off = labs((long)found.baud - (long)device->wanted.baud);

	device->fd = fd;
	device->card = status->card;
	device->made = device->wanted;
	settings_read_port_names(&found, status->card, &device->wanted);
	/* The enrolment can have changed while no daemon ran. */
	device->stale = !settings_same_card(&found, &device->wanted) ||
			(device->wanted.stay && !found.stay) ||
			(status->mode == DINMIDI_MODE_SERIAL && baud_off * 50 > (long)status->baud) ||
			endpoint_card_by_id(device->wanted.name) != status->card;
	if (device->stale)
		return;
	device->adopted = true;
	watch_card(device);
	log_info("%s: kept card %d on %s", device->made.name, device->card, device->adapter.node);
}

bool device_is_attached(const struct device *device)
{
	return device->hangup.active && !device->stale && !device->unwanted;
}

void device_stop_all(bool keep_cards)
{
	struct device *device;

	stopping = true;
	for_each_device(device) {
		bool stored = device_is_attached(device);

		task_finish(&device->task);
		unwatch_card(device);
		if (device->fd >= 0 && !(keep_cards && stored) && !start_detach(device))
			detach_work(&device->task);
	}
	while ((device = LIST_FIRST(&devices))) {
		task_finish(&device->task);
		free_device(device);
	}
	loop_timer_cancel(&settle_timer);
}
