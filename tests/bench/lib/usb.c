// SPDX-License-Identifier: GPL-2.0-or-later
#include <assert.h>
#include <stdlib.h>
#include <sys/param.h>

#include "tests/bench/lib/usb.h"
#include "util/macros.h"

#define BUS_BITS_A_US		12
#define TRANSACTION_OVERHEAD	13	/* bytes: token, header, CRC, handshake and gaps */
#define STATUS_BYTES		2	/* lead each packet from the chip */
#define IN_PAYLOAD_MAX		(USB_PACKET - STATUS_BYTES)

/* The bus, the chip and the host have a clock each, so no phase between them lasts. */
#define BUS_SLOW_PPM		50
#define CHIP_SLOW_PPM		250
#define LATENCY_TIMER_NS	(1000000 + CHIP_SLOW_PPM)

static u64 transaction_ns(u32 length)
{
	return (TRANSACTION_OVERHEAD + length) * 8 * 1000 / BUS_BITS_A_US;
}

static u64 frame_start_ns(const struct usb *usb, u64 frame)
{
	u64 ns = frame * usb->host.frame_ns;

	return ns + ns * BUS_SLOW_PPM / 1000000;
}

u64 usb_to_next_frame_ns(const struct usb *usb, u64 ns)
{
	u64 frame = usb->frame;

	while (frame_start_ns(usb, frame) <= ns)
		frame++;
	return frame_start_ns(usb, frame) - ns;
}

u64 usb_wake(struct usb *usb, u64 ns)
{
	const struct usb_host *host = &usb->host;

	return ns + host->wake_min_ns +
	       rand_r(&usb->seed) % (host->wake_max_ns - host->wake_min_ns + 1);
}

static void schedule(struct usb *usb, enum usb_event_kind kind, u64 ns, const u8 *bytes, u32 length)
{
	struct usb_event *event = &usb->events[usb->event_count++];

	assert(usb->event_count <= USB_EVENTS);
	/* Completions keep their order, however late each is. */
	if (kind != USB_OUT_ARRIVES) {
		ns = usb_wake(usb, ns);
		ns = MAX(ns, usb->woken_ns);
		usb->woken_ns = ns;
	}
	for (; event > usb->events && event[-1].ns > ns; event--)
		event[0] = event[-1];
	event->ns = ns;
	event->kind = kind;
	event->length = length;
	memcpy(event->bytes, bytes, length);
}

static void consume(u8 *bytes, u32 *length, u32 count)
{
	*length -= count;
	memmove(bytes, bytes + count, *length);
}

static void submit(struct usb *usb)
{
	while (usb->tty_length && usb->urbs_busy < (usb->is_ft232 ? USB_SERIAL_URBS : USB_ACM_URBS)) {
		struct usb_event *urb = &usb->submitted[usb->submitted_count++];

		urb->length = MIN(usb->tty_length, sizeof(urb->bytes));
		memcpy(urb->bytes, usb->tty, urb->length);
		consume(usb->tty, &usb->tty_length, urb->length);
		usb->urbs_busy++;
		usb->urb_bytes += urb->length;
	}
}

u32 usb_queue(struct usb *usb, const u8 *bytes, u32 length)
{
	length = MIN(length, sizeof(usb->tty) - usb->tty_length);
	memcpy(usb->tty + usb->tty_length, bytes, length);
	usb->tty_length += length;
	submit(usb);
	return length;
}

u32 usb_backlog(const struct usb *usb)
{
	return usb->tty_length + usb->urb_bytes;
}

/* The bytes so far may go to the host, and the latency timer starts again. */
static void release(struct usb *usb, u64 now_ns)
{
	usb->released = usb->received_length;
	usb->has_status = usb->is_ft232;
	usb->timer_ns = now_ns + LATENCY_TIMER_NS;
}

static void run_timer(struct usb *usb, u64 now_ns)
{
	while (usb->timer_ns <= now_ns)
		release(usb, usb->timer_ns);
}

void usb_from_device(struct usb *usb, u8 byte, u64 now_ns)
{
	run_timer(usb, now_ns);
	if (usb->received_length < ARRAY_SIZE(usb->received))
		usb->received[usb->received_length++] = byte;
	if (!usb->is_ft232 || byte == usb->event_char ||
	    usb->received_length - usb->released == IN_PAYLOAD_MAX)
		release(usb, now_ns);
}

static void run_frame(struct usb *usb, u64 ns)
{
	run_timer(usb, ns);
	if (usb->timer_meets_frame)
		release(usb, ns);

	/* Long writes run on into the next frames. */
	ns = MAX(ns, usb->written_ns);
	for (u32 i = 0; i < usb->submitted_count; i++) {
		const struct usb_event *urb = &usb->submitted[i];

		for (u32 at = 0; at < urb->length; at += USB_PACKET) {
			u32 length = MIN(urb->length - at, USB_PACKET);

			ns += transaction_ns(length);
			schedule(usb, USB_OUT_ARRIVES, ns, urb->bytes + at, length);
		}
		schedule(usb, USB_OUT_COMPLETES, ns, urb->bytes, urb->length);
		usb->interrupts++;
	}
	usb->submitted_count = 0;
	usb->written_ns = ns;

	usb->interrupts += usb->released || usb->has_status;
	usb->has_status = false;
	if (!usb->released)
		return;
	for (u32 at = 0; at < usb->released; at += IN_PAYLOAD_MAX)
		ns += transaction_ns(STATUS_BYTES + MIN(usb->released - at, IN_PAYLOAD_MAX));
	schedule(usb, USB_IN_COMPLETES, ns, usb->received, usb->released);
	consume(usb->received, &usb->received_length, usb->released);
	usb->released = 0;
}

static void run_event(struct usb *usb)
{
	struct usb_event event = usb->events[0];

	memmove(usb->events, usb->events + 1, --usb->event_count * sizeof(event));
	switch (event.kind) {
	case USB_OUT_ARRIVES:
		usb->to_device(usb->context, event.bytes, event.length);
		break;
	case USB_OUT_COMPLETES:
		usb->urbs_busy--;
		usb->urb_bytes -= event.length;
		submit(usb);
		break;
	case USB_IN_COMPLETES:
		usb->to_driver(usb->context, event.bytes, event.length);
		break;
	}
}

u64 usb_run(struct usb *usb, u64 now_ns)
{
	for (;;) {
		u64 frame_ns = frame_start_ns(usb, usb->frame);
		u64 next_ns = usb->event_count ? MIN(usb->events[0].ns, frame_ns) : frame_ns;

		if (next_ns > now_ns)
			return next_ns;
		if (next_ns == frame_ns) {
			usb->frame++;
			run_frame(usb, frame_ns);
		} else {
			run_event(usb);
		}
	}
}
