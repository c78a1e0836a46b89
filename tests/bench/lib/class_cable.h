/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A Leonardo as a class-compliant cable, under a driver like snd-usb-audio: one queue
 * of events, sent in the order of their writing and as soon as the bus takes them.
 */
#ifndef TESTS_BENCH_LIB_CLASS_CABLE_H
#define TESTS_BENCH_LIB_CLASS_CABLE_H

#include "tests/bench/lib/usb.h"
#include "tests/firmware/lib/rig.h"

#define CLASS_CABLE_WRITERS	2

struct class_cable {
	struct rig *rig;
	struct usb *usb;
	/* Bytes of MIDI: all that were written, and the count at the end of each writer's last. */
	size_t written, ends[CLASS_CABLE_WRITERS];

	u8 waiting[16384];		/* events that the board has had no room for */
	size_t waiting_length;
	struct sim_transfer out, in;
	u8 out_packet[USB_PACKET], in_packet[USB_PACKET];
};

/*
 * Starts the board of @rig, and takes @usb over. What comes from MIDI IN goes to the
 * rig's trace. @cable must be all zero. Returns false if the board does not appear.
 */
bool class_cable_open(struct class_cable *cable, struct rig *rig, struct usb *usb);
/* One message: a SysEx, a real-time byte, or a channel message of three bytes. */
void class_cable_write(struct class_cable *cable, unsigned int writer, const u8 *bytes,
		       size_t length);
bool class_cable_is_playing(const struct class_cable *cable, unsigned int writer);

#endif
