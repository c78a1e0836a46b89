/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The computer's end of a simulated board's USB cable. By itself it resets a device that
 * appears, gives it an address and reads its descriptors. The rest is done by transfers.
 */
#ifndef DINMIDI_SIM_BUS_H
#define DINMIDI_SIM_BUS_H

#include <linux/usb/ch9.h>

#include "core/types.h"

struct sim;

#define SIM_USB_INTERFACES	8
#define SIM_USB_ENDPOINTS	32
/* An endpoint's place in a table: those for OUT, and then those for IN. */
#define SIM_USB_INDEX(address)	(((address) & 15) | ((address) & USB_DIR_IN ? 16 : 0))

/* The device, and its first configuration. An endpoint that it lacks has the size 0. */
struct sim_usb_layout {
	struct usb_device_descriptor device;
	unsigned int interface_count;
	struct usb_interface_descriptor interfaces[SIM_USB_INTERFACES];
	struct {
		u8 address, type, interval, interface;
		u16 size;
	} endpoints[SIM_USB_ENDPOINTS];
};

struct sim_transfer {
	u8 endpoint;
	struct usb_ctrlrequest setup;	/* for endpoint 0 */
	u8 *data;
	u32 length;
	void (*done)(struct sim_transfer *transfer);	/* may be NULL, and may submit */

	/* -EINPROGRESS, then 0, -EPIPE for a stall, -EPROTO, -EOVERFLOW, -ENODEV or -ECANCELED */
	int status;
	u32 actual;

	struct sim_transfer *next;
	u8 stage;
};

/* NULL while no device is ready. */
const struct sim_usb_layout *sim_usb_layout(const struct sim *sim);

/* The transfers of one endpoint are served in order. It is the bus's until it is done. */
void sim_usb_submit(struct sim *sim, struct sim_transfer *transfer);
void sim_usb_cancel(struct sim *sim, struct sim_transfer *transfer);

/* Resets the device, and gives it its address again. Transfers wait for that. */
void sim_usb_reset(struct sim *sim);
void sim_usb_suspend(struct sim *sim, bool suspended);
/* The board has a supply of its own, and runs on without the cable. */
void sim_usb_plug(struct sim *sim, bool plugged);
/* A charger takes the computer's place: it powers the bus, and never speaks. */
void sim_usb_charger(struct sim *sim, bool charger);
/* Serves no transfer for that long, as a computer does that is too busy to ask. */
void sim_usb_hold(struct sim *sim, u64 ns);

#endif
