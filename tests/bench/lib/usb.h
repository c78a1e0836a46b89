/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A USB driver, a full-speed bus and an FT232R, in simulated time. Without the FT232,
 * it stands in front of a device of the simulator's, and gives that the same frames and
 * the same host. Documentation/internals/benchmarks.md lists what it assumes.
 */
#ifndef TESTS_BENCH_LIB_USB_H
#define TESTS_BENCH_LIB_USB_H

#include "core/types.h"

#define USB_PACKET	64
/* The writes that can be under way in usb-serial, and in cdc-acm. */
#define USB_SERIAL_URBS	2
#define USB_ACM_URBS	16
#define USB_EVENTS	128
/* From one packet to the next, for a device of the simulator's: 50 make a frame of this bus. */
#define USB_PACKET_NS	20001

struct usb_host {
	u32 frame_ns;			/* how often the controller serves the chip */
	u32 wake_min_ns, wake_max_ns;
	u32 packet_ns;			/* in place of USB_PACKET_NS, or 0 */
};

enum usb_event_kind {
	USB_OUT_ARRIVES,		/* in the chip */
	USB_OUT_COMPLETES,		/* the driver learns of that */
	USB_IN_COMPLETES,
};

struct usb_event {
	u64 ns;
	enum usb_event_kind kind;
	u32 length;
	u8 bytes[256];
};

struct usb {
	/* Set these, and the rest to zero. */
	struct usb_host host;
	bool is_ft232;
	int event_char;			/* the FT232's, or -1 */
	bool timer_meets_frame;		/* the latency timer runs out just as each frame begins */
	unsigned int seed;
	void *context;
	void (*to_device)(void *context, const u8 *bytes, u32 length);
	void (*to_driver)(void *context, const u8 *bytes, u32 length);

	u64 frame, written_ns, woken_ns;
	u64 interrupts;			/* transfers completed, with data or without */
	u8 tty[8192];
	u32 tty_length, urbs_busy, urb_bytes;
	struct usb_event submitted[USB_ACM_URBS];
	u32 submitted_count;
	struct usb_event events[USB_EVENTS];	/* in order of time */
	u32 event_count;

	u8 received[256];		/* on their way to the host */
	u32 received_length, released;
	bool has_status;		/* an FT232 sends its status bytes even with no others */
	u64 timer_ns;
};

/* As a tty's write() and chars_in_buffer(). */
u32 usb_queue(struct usb *usb, const u8 *bytes, u32 length);
u32 usb_backlog(const struct usb *usb);
void usb_from_device(struct usb *usb, u8 byte, u64 now_ns);
/* When the host really runs something that was due at @ns. */
u64 usb_wake(struct usb *usb, u64 ns);
/* How long it is from @ns to the start of the next frame. */
u64 usb_to_next_frame_ns(const struct usb *usb, u64 ns);
/* Does what is due, and returns when to call it next. */
u64 usb_run(struct usb *usb, u64 now_ns);

#endif
