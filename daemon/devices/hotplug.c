// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/devices/hotplug.h"
#include "daemon/devices/registry.h"
#include "daemon/sequencer/announcements.h"
#include "util/log.h"
#include "util/loop.h"

#define BUFFER_BYTES	(128 << 10)
/* After lost events, so that the rest of their burst is over. */
#define RESCAN_DELAY_US	200000

static struct udev *udev;
static struct udev_monitor *monitor;
static struct loop_watch watch;
static struct loop_timer rescan;

static void take_event(struct udev_device *device)
{
	const char *subsystem = udev_device_get_subsystem(device);
	const char *action = udev_device_get_action(device);
	const char *name = udev_device_get_sysname(device);
	struct adapter adapter;

	if (!subsystem || !action || !name)
		return;
	if (!strcmp(subsystem, "tty")) {
		if (!strcmp(action, "remove"))
			registry_adapter_went(udev_device_get_syspath(device));
		else if (!access(udev_device_get_syspath(device), F_OK) &&
			 adapter_describe(device, &adapter))
			registry_adapter_came(&adapter);
	} else if (!strcmp(action, "add")) {
		if (!strcmp(name, "snd_dinmidi"))
			registry_retry();
		else if (!strcmp(name, "seq"))
			announcements_catch_up();
		else if (!strncmp(name, "controlC", strlen("controlC")))
			registry_udev_done(atoi(name + strlen("controlC")));
	}
}

static void rescan_expired(struct loop_timer *timer)
{
	log_info("some of udev's events were lost: looking at every port");
	registry_udev_done(-1);
	registry_rescan();
}

/* One event a turn, so that a burst holds up no transfer. */
static void monitor_ready(struct loop_watch *ready, short revents)
{
	struct udev_device *device = udev_monitor_receive_device(monitor);

	if (device)
		take_event(device);
	else if ((errno == ENOBUFS || errno == ENOMEM) && !rescan.active)
		loop_timer_set(&rescan, clock_now_us() + RESCAN_DELAY_US, rescan_expired);
	udev_device_unref(device);
}

int hotplug_start(struct error *err)
{
	static const char *const subsystems[] = { "tty", "sound", "module" };
	int ret;

	udev = udev_new();
	monitor = udev_monitor_new_from_netlink(udev, adapter_udev_runs() ? "udev" : "kernel");
	if (!monitor)
		return error_errno(err, ERR_FAILED, errno, "cannot listen to udev");
	for (size_t i = 0; i < ARRAY_SIZE(subsystems); i++)
		udev_monitor_filter_add_match_subsystem_devtype(monitor, subsystems[i], NULL);
	udev_monitor_set_receive_buffer_size(monitor, BUFFER_BYTES);
	ret = udev_monitor_enable_receiving(monitor);
	if (ret < 0)
		return error_errno(err, ERR_FAILED, ret, "cannot listen to udev");
	loop_watch(&watch, udev_monitor_get_fd(monitor), POLLIN, monitor_ready);
	registry_rescan();
	return 0;
}

void hotplug_stop(void)
{
	loop_unwatch(&watch);
	loop_timer_cancel(&rescan);
	monitor = udev_monitor_unref(monitor);
	udev = udev_unref(udev);
}
