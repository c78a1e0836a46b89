// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/hal/usb.h"
#include "firmware/link/session.h"
#include "firmware/port/player.h"
#include "firmware/port/router.h"
#include "firmware/timer.h"
#include "firmware/usb/cable.h"
#include "firmware/usb/control.h"
#include "firmware/usb/device.h"
#include "firmware/usb/serial.h"

/* A system that is opening a port may drop DTR for a moment. */
#define BOOT_LOADER_DELAY_TICKS	MS_TO_TICKS(100)

static bool leaving;
static u16 boot_loader_at;

/* The computer can no longer end the notes that it began, by the link or by the cable. */
static void lose_computer(void)
{
	session_end();
	serial_reset();
}

void control_reconfigured(void)
{
	lose_computer();
}

/* Returns true once MIDI OUT has fallen silent. */
static bool leave(void)
{
	if (!leaving)
		lose_computer();
	leaving = true;
	return player_is_idle(port_at(0));
}

static bool boot_loader_is_due(void)
{
	if (!control_wants_boot_loader())
		boot_loader_at = timer.now + BOOT_LOADER_DELAY_TICKS;
	else if (!tick_before(timer.now, boot_loader_at))
		boot_loader_at = timer.now;
	return boot_loader_at == timer.now;
}

/* A charger leaves the bus as idle as a suspend does, and the routes must run on one. */
static bool may_sleep(void)
{
	return control_is_configured() || (router_runs() && !router_has_routes());
}

void device_step(void)
{
	if (usb_was_reset() || (control_is_configured() && !usb_has_power()))
		control_reset();
	if (boot_loader_is_due()) {
		if (leave())
			usb_enter_boot_loader();
	} else if (usb_is_idle()) {
		if (leave() && may_sleep()) {
			usb_sleep();
			timer_stay_awake();
		}
	} else {
		leaving = false;
		control_step();
		if (control_is_configured()) {
			serial_step();
			cable_step();
		}
	}
}
