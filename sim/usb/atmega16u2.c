// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A model of the Uno's and the Mega's ATmega16U2 with Arduino's program. That is one loop.
 * It passes a byte down if there is one. When its timer has run out, or its ring is nearly
 * full, it passes the ring up, and does nothing else meanwhile. Nothing guards the ring.
 */
#include <linux/usb/cdc.h>

#include "sim/parts.h"

#define RING		128
#define NEARLY_FULL	96
#define TIMER_NS	(4096 * SIM_US)
/*
 * What a byte costs its processor. These solve two measurements of the real program
 * under simavr: beside 50 kB/s up it carries 27 down, and beside 70 it carries 14.
 */
#define UP_NS		10900
#define DOWN_NS		16800
#define CLOCK_HZ	16000000
/* One byte in the UART's shift register, and one in its buffer. */
#define UART_BYTES	2

static const u8 interfaces[] = { GADGET_ACM(PACKET_MAX) };

static const struct gadget gadget = {
	.class = USB_CLASS_COMM, .vendor = 0x2341, .product = 0x0043, .release = 0x0001,
	.strings = { "Arduino (www.arduino.cc)", "Arduino Uno", "55736303831351F0A1C2" },
	.interfaces = interfaces, .interfaces_size = sizeof(interfaces), .interface_count = 2,
};

#define CHIP	(&sim->bridge.atmega16u2)

/* The loop comes round now, unless it is in the middle of a byte. */
static void wake(struct sim *sim)
{
	host_call_device_at(sim, MAX(sim_now(sim), CHIP->busy_until_ns));
}

static void spend(struct sim *sim, u64 ns)
{
	CHIP->busy_until_ns = sim_now(sim) + ns;
	wake(sim);
}

static void from_uart(struct sim *sim, u8 byte)
{
	/* The timer has been running out all along, with nothing to pass up. */
	if (!CHIP->count && !CHIP->in_owed)
		CHIP->timer_ns = (sim_now(sim) / TIMER_NS + 1) * TIMER_NS;
	sim->bridge.up[sim->bridge.up_head++ % RING] = byte;
	CHIP->count++;
	wake(sim);
}

/* A last packet that is full is followed by an empty one. */
static void pass_up(struct sim *sim)
{
	if (CHIP->in_handed_over)
		return;
	if (CHIP->flush_left && CHIP->in_length < PACKET_MAX) {
		CHIP->in[CHIP->in_length++] = sim->bridge.up[sim->bridge.up_tail++ % RING];
		CHIP->count--;
		CHIP->flush_left--;
		spend(sim, UP_NS);
		return;
	}
	CHIP->in_handed_over = true;
	CHIP->in_owed = CHIP->in_length == PACKET_MAX;
	host_stir(sim);
	wake(sim);
}

static void pass_down(struct sim *sim)
{
	if (uart_line_backlog(sim) < UART_BYTES)
		uart_line_write(sim, &CHIP->out[CHIP->out_at++], 1, sim->bridge.baud);
	if (CHIP->out_at == CHIP->out_length)
		host_stir(sim);
	spend(sim, DOWN_NS);
}

static void step(struct sim *sim)
{
	u64 now_ns = sim_now(sim);

	if (CHIP->in_owed) {
		pass_up(sim);
		return;
	}
	if (CHIP->count && (now_ns >= CHIP->timer_ns || CHIP->count > NEARLY_FULL)) {
		CHIP->timer_ns = (now_ns / TIMER_NS + 1) * TIMER_NS;
		CHIP->flush_left = CHIP->count;
		CHIP->in_owed = true;
		wake(sim);
	} else if (CHIP->count) {
		host_call_device_at(sim, CHIP->timer_ns);
	}
	if (CHIP->out_at < CHIP->out_length)
		pass_down(sim);
}

static int give_packet(struct sim *sim, u8 number, bool toggle, u8 *packet)
{
	u8 length = CHIP->in_length;

	if (!CHIP->in_handed_over)
		return USB_NAK;
	memcpy(packet, CHIP->in, length);
	CHIP->in_length = 0;
	CHIP->in_handed_over = false;
	wake(sim);
	return length;
}

static int take_packet(struct sim *sim, u8 number, bool toggle, const u8 *packet, u8 length)
{
	if (CHIP->out_at < CHIP->out_length || !sim->bridge.baud)
		return USB_NAK;
	memcpy(CHIP->out, packet, length);
	CHIP->out_length = length;
	CHIP->out_at = 0;
	wake(sim);
	return 0;
}

/* For the sake of old boot loaders, it makes 57600 baud without the UART's double speed. */
static u32 real_baud(u32 baud)
{
	u32 clock_hz = CLOCK_HZ / (baud == 57600 ? 16 : 8);

	return baud ? clock_hz / MAX((clock_hz + baud / 2) / baud, 1) : 0;
}

static int standard_request(struct sim *sim, const struct usb_ctrlrequest *setup, u8 *data)
{
	struct gadget own = gadget;

	if (sim->model->usb_product) {
		own.product = sim->model->usb_product;
		own.strings[1] = sim->model->usb_name;
		own.strings[2] = "85735313932351B0C1D2";
	}
	return gadget_request(&own, setup, data);
}

static int request(struct sim *sim, const struct usb_ctrlrequest *setup, u8 *data)
{
	struct usb_cdc_line_coding coding;

	if (IS_STANDARD(setup))
		return standard_request(sim, setup, data);
	if (setup->bRequest == USB_CDC_REQ_SET_LINE_CODING && setup->wLength == sizeof(coding)) {
		memcpy(&coding, data, sizeof(coding));
		sim->bridge.baud = real_baud(coding.dwDTERate);
		return sizeof(coding);
	}
	if (setup->bRequest != USB_CDC_REQ_SET_CONTROL_LINE_STATE)
		return USB_STALL;
	bridge_set_dtr(sim, setup->wValue & 1);
	return 0;
}

const struct bridge_type bridge_atmega16u2 = {
	.name = "16u2",
	.device = {
		.bus_changed = bridge_bus_changed, .request = request, .in = give_packet,
		.out = take_packet, .step = step,
	},
	.from_uart = from_uart,
};
