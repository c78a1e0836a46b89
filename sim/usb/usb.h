/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The parts on the USB cable. host.c is the computer's controller, and acm_driver.c a
 * serial port's driver on it. The device is the ATmega32U4's own controller.c, or a
 * model built on gadget.c: caterina.c, or a USB serial chip with its bridge.c.
 */
#ifndef DINMIDI_SIM_USB_USB_H
#define DINMIDI_SIM_USB_USB_H

#include <sim_avr.h>

#include "sim/bus.h"
#include "util/error.h"

#define PACKET_MAX	64

/* What a device answers to a token, if not a packet's length or 0. */
#define USB_NAK		(-1)
#define USB_STALL	(-2)
#define USB_SILENCE	(-3)

enum bus_state { BUS_UNPOWERED, BUS_IDLE, BUS_RESET, BUS_ACTIVE };

/* A model has no toggles or addresses, and takes a control transfer whole, by request(). */
struct usb_device {
	void (*bus_changed)(struct sim *sim, enum bus_state was);
	int (*setup)(struct sim *sim, const struct usb_ctrlrequest *setup);
	int (*request)(struct sim *sim, const struct usb_ctrlrequest *setup, u8 *data);
	int (*in)(struct sim *sim, u8 number, bool toggle, u8 *packet);
	int (*out)(struct sim *sim, u8 number, bool toggle, const u8 *packet, u8 length);
	/* Optional. It is called at the time that it has put in usb.device_ns. */
	void (*step)(struct sim *sim);
};

struct usb_host {
	const struct usb_device *device;	/* NULL on a board that has none */
	u64 device_ns;
	bool pulled_up, unplugged, charger;

	enum bus_state bus;
	u8 phase;
	u64 phase_ns, poll_ns, held_until_ns;
	u8 address;
	bool toggles[SIM_USB_ENDPOINTS];
	struct sim_transfer *transfers;

	bool ready;
	struct sim_usb_layout layout;
	struct sim_transfer own;
	u8 descriptors[512];
};

void host_init(struct sim *sim);
u64 host_next_ns(const struct sim *sim);
void host_step(struct sim *sim);
/* The device shows itself on the bus, or no longer. */
void host_pull_up(struct sim *sim, bool on);
/* The device may now answer a token that it refused before. */
void host_stir(struct sim *sim);
void host_call_device_at(struct sim *sim, u64 ns);

#define ACM_WRITES	16
#define ACM_WRITE_MAX	(20 * PACKET_MAX)
#define ACM_READS	2

struct acm_transfer {
	struct sim_transfer transfer;
	struct sim *sim;
	u8 bytes[ACM_WRITE_MAX];
};

struct acm_driver {
	bool open;
	u8 interface, in, out;
	u32 baud;
	struct acm_transfer configure, line_state, line_coding, reads[ACM_READS], writes[ACM_WRITES];
};

void acm_driver_device_changed(struct sim *sim);
size_t acm_driver_write(struct sim *sim, const u8 *bytes, size_t length, u32 baud);
size_t acm_driver_backlog(const struct sim *sim);
size_t acm_driver_room(const struct sim *sim);

#define CONTROLLER_ENDPOINTS	7

struct controller_endpoint {
	u8 control, type, memory, flags, mask;
	bool toggle;
	bool handed_over;	/* an IN packet waits for its token */
	u8 length, at;
	u8 bytes[PACKET_MAX];
};

struct controller {
	avr_int_vector_t general_vector, endpoint_vector;
	u64 pll_cycle;
	struct controller_endpoint endpoints[CONTROLLER_ENDPOINTS];
};

void controller_init(struct sim *sim);
void controller_reset(struct sim *sim);
/* Whether the controller's clock and the PLL are off, as the deepest sleep needs. */
bool controller_is_frozen(const struct sim *sim);
/* Puts it in the state in which Caterina hands it to a program. */
void controller_leave_running(struct sim *sim);

/* The descriptors of a model. Its strings are the maker's, the product's and its serial number. */
struct gadget {
	u8 class;
	u16 vendor, product, release;
	const char *strings[3];
	const u8 *interfaces;
	u8 interfaces_size, interface_count;
};

#define GADGET_INTERFACE(number, endpoints, class, subclass, protocol) \
	9, USB_DT_INTERFACE, number, 0, endpoints, class, subclass, protocol, 0
#define GADGET_ENDPOINT(address, type, size, interval) \
	7, USB_DT_ENDPOINT, address, USB_ENDPOINT_XFER_##type, size, 0, interval
/* A serial port with the endpoints that Arduino's own USB programs have. */
#define GADGET_ACM(size)								\
	GADGET_INTERFACE(0, 1, USB_CLASS_COMM, 2, 1),					\
	5, USB_DT_CS_INTERFACE, 0, 0x10, 1, 4, USB_DT_CS_INTERFACE, 2, 6,		\
	5, USB_DT_CS_INTERFACE, 6, 0, 1, GADGET_ENDPOINT(0x82, INT, 8, 255),		\
	GADGET_INTERFACE(1, 2, USB_CLASS_CDC_DATA, 0, 0),				\
	GADGET_ENDPOINT(0x04, BULK, size, 1), GADGET_ENDPOINT(0x83, BULK, size, 1)

#define IS_STANDARD(setup)	(((setup)->bRequestType & USB_TYPE_MASK) == USB_TYPE_STANDARD)

/* Answers a standard request. These two return the length of the reply, or USB_STALL. */
int gadget_request(const struct gadget *gadget, const struct usb_ctrlrequest *setup, u8 *data);
int gadget_reply(const struct usb_ctrlrequest *setup, u8 *data, const void *reply, size_t length);

#define CATERINA_START		0x7000
#define CATERINA_BLOCK_MAX	256

struct caterina {
	bool runs;
	u64 leaves_ns, answers_ns;
	u32 address;
	u8 command[4 + CATERINA_BLOCK_MAX], reply[CATERINA_BLOCK_MAX];
	u16 command_length, reply_length, reply_sent;
	bool replying;
};

/* Does what Caterina does after a reset: it stays, or it starts the program. */
void caterina_start(struct sim *sim);

#define BRIDGE_RING	256

struct bridge_type {
	const char *name;
	struct usb_device device;
	/* A byte has come from the board's UART. */
	void (*from_uart)(struct sim *sim, u8 byte);
};

struct bridge {
	const struct bridge_type *type;		/* NULL if there is none */
	u32 baud;				/* 0 until the computer has set one */
	bool dtr;
	u8 up[BRIDGE_RING];			/* on their way to the computer */
	u32 up_head, up_tail;

	union {
		struct {
			u8 count, flush_left;
			u64 timer_ns, busy_until_ns;
			u8 in[PACKET_MAX], in_length;
			bool in_handed_over, in_owed;
			u8 out[PACKET_MAX], out_length, out_at;
		} atmega16u2;
		struct {
			bool sends_part_packets;
		} ch340;
		struct {
			u8 latency_ms;
			u16 event_character;
			bool released;
		} ft232;
	};
};

extern const struct bridge_type bridge_atmega16u2, bridge_ch340, bridge_ft232;

int bridge_init(struct sim *sim, const char *name, struct error *err);
/* For a chip's struct usb_device. */
void bridge_bus_changed(struct sim *sim, enum bus_state was);
int bridge_out(struct sim *sim, u8 number, bool toggle, const u8 *packet, u8 length);
void bridge_set_dtr(struct sim *sim, bool on);
/* The ring towards the computer. A byte for which it has no room is lost. */
void bridge_keep(struct sim *sim, u8 byte);
u8 bridge_take(struct sim *sim, u8 *bytes, u32 most);

#endif
