// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <errno.h>
#include <sys/param.h>

#include "tests/bench/lib/class_cable.h"
#include "tests/firmware/lib/usb.h"
#include "util/macros.h"

/* From USB's class definition for MIDI devices: an event is a code, and up to three bytes. */
#define EVENT_SIZE	4
#define CODE_SYSEX	4	/* three bytes of one; add the number of bytes for its end */
#define CODE_BYTE	15

static const u8 code_lengths[16] = { 0, 0, 2, 3, 3, 1, 2, 3, 3, 3, 3, 3, 2, 2, 3, 1 };

static void send_waiting(struct sim_transfer *out)
{
	struct class_cable *cable = container_of(out, struct class_cable, out);

	if (out->status == -EINPROGRESS || !cable->waiting_length)
		return;
	out->length = MIN(cable->waiting_length, sizeof(cable->out_packet));
	memcpy(cable->out_packet, cable->waiting, out->length);
	cable->waiting_length -= out->length;
	memmove(cable->waiting, cable->waiting + out->length, cable->waiting_length);
	sim_usb_submit(cable->rig->sim, out);
}

static void to_device(void *context, const u8 *bytes, u32 length)
{
	struct class_cable *cable = context;

	assert(cable->waiting_length + length <= sizeof(cable->waiting));
	memcpy(cable->waiting + cable->waiting_length, bytes, length);
	cable->waiting_length += length;
	send_waiting(&cable->out);
}

static void from_device(struct sim_transfer *in)
{
	struct class_cable *cable = container_of(in, struct class_cable, in);

	if (in->status)
		return;
	for (u32 i = 0; i < in->actual; i++)
		usb_from_device(cable->usb, in->data[i], rig_now(cable->rig));
	sim_usb_submit(cable->rig->sim, in);
}

static void to_driver(void *context, const u8 *events, u32 length)
{
	struct rig *rig = ((struct class_cable *)context)->rig;

	for (u32 at = 0; at < length; at += EVENT_SIZE)
		for (u8 i = 0; i < code_lengths[events[at] & 15]; i++)
			trace_add(&rig->in, events[at + 1 + i], rig_now(rig));
}

bool class_cable_open(struct class_cable *cable, struct rig *rig, struct usb *usb)
{
	cable->rig = rig;
	cable->usb = usb;
	cable->out = (struct sim_transfer){
		.endpoint = MIDI_OUT_ENDPOINT, .data = cable->out_packet, .done = send_waiting,
	};
	cable->in = (struct sim_transfer){
		.endpoint = MIDI_IN_ENDPOINT, .data = cable->in_packet,
		.length = sizeof(cable->in_packet), .done = from_device,
	};
	if (!usb_start(rig))
		return false;
	usb->context = cable;
	usb->to_device = to_device;
	usb->to_driver = to_driver;
	sim_usb_submit(rig->sim, &cable->in);
	return true;
}

static u8 code_of(const u8 *message, size_t left)
{
	if (message[0] == MIDI_SYSEX)
		return left > 3 ? CODE_SYSEX : CODE_SYSEX + left;
	return midi_is_realtime(message[0]) ? CODE_BYTE : message[0] >> 4;
}

void class_cable_write(struct class_cable *cable, unsigned int writer, const u8 *bytes,
		       size_t length)
{
	u8 events[sizeof(cable->usb->tty)] = { 0 }, *event = events;
	u32 taken;

	assert(length / 3 < sizeof(events) / EVENT_SIZE);
	for (size_t at = 0; at < length; at += 3, event += EVENT_SIZE) {
		event[0] = code_of(bytes, length - at);
		memcpy(event + 1, bytes + at, MIN(length - at, 3));
	}
	taken = usb_queue(cable->usb, events, event - events);
	assert(taken == event - events);
	cable->written += length;
	cable->ends[writer] = cable->written;
}

bool class_cable_is_playing(const struct class_cable *cable, unsigned int writer)
{
	return cable->rig->out.length < cable->ends[writer];
}
