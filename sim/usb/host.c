// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A host controller at full speed. At each poll, each endpoint with a transfer gets one
 * token. When all have been refused, it rests until the device stirs it.
 */
#include <errno.h>

#include "sim/parts.h"

/* From USB 2.0, sections 7.1.7 and 9.2.6. */
#define DEBOUNCE_NS		(100 * SIM_MS)
#define RESET_NS		(10 * SIM_MS)
#define RESET_RECOVERY_NS	(10 * SIM_MS)
#define ADDRESS_RECOVERY_NS	(2 * SIM_MS)
#define RESUME_NS		(30 * SIM_MS)

#define POLL_NS		(50 * SIM_US)
#define ADDRESS		5

enum phase { ABSENT, DEBOUNCING, RESETTING, ASKING, SERVING };
enum stage { SETUP, DATA, STATUS };

static void set_bus(struct sim *sim, enum bus_state state)
{
	enum bus_state was = sim->usb.bus;

	sim->usb.bus = state;
	if (state != was)
		sim->usb.device->bus_changed(sim, was);
}

static void enter(struct sim *sim, enum phase phase, u64 for_ns)
{
	sim->usb.phase = phase;
	sim->usb.phase_ns = for_ns ? sim_now(sim) + for_ns : SIM_NEVER;
	if (for_ns)
		chip_stop_by(sim, sim->usb.phase_ns);
}

void host_stir(struct sim *sim)
{
	struct usb_host *host = &sim->usb;
	u64 period_ns = sim->config.usb_poll_ns ?: POLL_NS;

	if (host->poll_ns != SIM_NEVER || !host->transfers)
		return;
	host->poll_ns = (MAX(sim_now(sim), host->held_until_ns) / period_ns + 1) * period_ns;
	chip_stop_by(sim, host->poll_ns);
}

void host_call_device_at(struct sim *sim, u64 ns)
{
	sim->usb.device_ns = ns;
	if (ns != SIM_NEVER)
		chip_stop_by(sim, ns);
}

void sim_usb_hold(struct sim *sim, u64 ns)
{
	sim->usb.held_until_ns = sim_now(sim) + ns;
	sim->usb.poll_ns = SIM_NEVER;
	host_stir(sim);
}

static void finish(struct sim *sim, struct sim_transfer *transfer, int status)
{
	struct sim_transfer **at = &sim->usb.transfers;

	while (*at && *at != transfer)
		at = &(*at)->next;
	if (*at)
		*at = transfer->next;
	transfer->status = status;
	if (transfer->done)
		transfer->done(transfer);
}

void sim_usb_submit(struct sim *sim, struct sim_transfer *transfer)
{
	struct sim_transfer **at = &sim->usb.transfers;

	transfer->status = -EINPROGRESS;
	transfer->actual = 0;
	transfer->stage = transfer->endpoint ? DATA : SETUP;
	transfer->next = NULL;
	if (sim->usb.phase == ABSENT) {
		finish(sim, transfer, -ENODEV);
		return;
	}
	while (*at)
		at = &(*at)->next;
	*at = transfer;
	host_stir(sim);
}

void sim_usb_cancel(struct sim *sim, struct sim_transfer *transfer)
{
	if (transfer->status != -EINPROGRESS)
		return;
	finish(sim, transfer, -ECANCELED);
	host_stir(sim);
}

const struct sim_usb_layout *sim_usb_layout(const struct sim *sim)
{
	return sim->usb.ready ? &sim->usb.layout : NULL;
}

static void set_ready(struct sim *sim, bool ready)
{
	if (ready == sim->usb.ready)
		return;
	sim->usb.ready = ready;
	if (sim->config.usb_changed)
		sim->config.usb_changed(sim->config.context);
	else
		acm_driver_device_changed(sim);
}

static void ask(struct sim *sim, u8 type, u8 request, u16 value, u16 length)
{
	struct usb_host *host = &sim->usb;

	host->own = (struct sim_transfer){
		.setup = { type, request, value, 0, length },
		.data = host->descriptors, .length = length,
	};
	sim_usb_submit(sim, &host->own);
}

static void read_layout(struct sim_usb_layout *layout, const u8 *at, const u8 *end)
{
	for (; at + 2 <= end && at[0] >= 2 && at + at[0] <= end; at += at[0]) {
		const struct usb_endpoint_descriptor *endpoint = (const void *)at;

		if (at[1] == USB_DT_INTERFACE && layout->interface_count < SIM_USB_INTERFACES)
			memcpy(&layout->interfaces[layout->interface_count++], at,
			       USB_DT_INTERFACE_SIZE);
		if (at[1] == USB_DT_ENDPOINT)
			layout->endpoints[SIM_USB_INDEX(endpoint->bEndpointAddress)] =
				(typeof(layout->endpoints[0])){
					endpoint->bEndpointAddress, usb_endpoint_type(endpoint),
					endpoint->bInterval, layout->interface_count - 1,
					endpoint->wMaxPacketSize
				};
	}
}

/* The address, the device's descriptor for its packet size and then whole, the configuration. */
static void ask_next(struct sim *sim)
{
	struct usb_host *host = &sim->usb;
	const struct sim_transfer *own = &host->own;
	struct sim_usb_layout *layout = &host->layout;

	if (own->status) {
		sim_fault(sim, "the USB device fails request %d: %s", own->setup.bRequest,
			  strerror(-own->status));
		enter(sim, DEBOUNCING, DEBOUNCE_NS);
	} else if (host->ready) {
		enter(sim, SERVING, 0);
	} else if (own->setup.bRequest == USB_REQ_SET_ADDRESS) {
		memset(layout, 0, sizeof(*layout));
		layout->device.bMaxPacketSize0 = 8;
		ask(sim, USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, USB_DT_DEVICE << 8, 8);
	} else if (own->setup.wValue == USB_DT_DEVICE << 8) {
		memcpy(&layout->device, own->data, own->actual);
		if (own->length == 8)
			ask(sim, USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, USB_DT_DEVICE << 8,
			    USB_DT_DEVICE_SIZE);
		else
			ask(sim, USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, USB_DT_CONFIG << 8,
			    sizeof(host->descriptors));
	} else {
		read_layout(layout, own->data, own->data + own->actual);
		enter(sim, SERVING, 0);
		set_ready(sim, true);
	}
}

/* What the host itself has to do when a device has accepted one of these. */
static void follow_request(struct sim *sim, const struct usb_ctrlrequest *setup)
{
	struct usb_host *host = &sim->usb;

	if (!IS_STANDARD(setup))
		return;
	if (setup->bRequest == USB_REQ_SET_ADDRESS) {
		host->address = setup->wValue;
		sim_usb_hold(sim, ADDRESS_RECOVERY_NS);
	}
	for (int i = 0; i < SIM_USB_ENDPOINTS; i++)
		if (setup->bRequest == USB_REQ_SET_CONFIGURATION ||
		    (setup->bRequest == USB_REQ_CLEAR_FEATURE && i == SIM_USB_INDEX(setup->wIndex)) ||
		    (setup->bRequest == USB_REQ_SET_INTERFACE &&
		     host->layout.endpoints[i].interface == setup->wIndex))
			host->toggles[i] = false;
}

/* One packet of the data stage. Returns a refusal, or whether the stage is over. */
static int move_data(struct sim *sim, struct sim_transfer *transfer)
{
	struct usb_host *host = &sim->usb;
	u8 address = transfer->endpoint ?: transfer->setup.bRequestType & USB_DIR_IN;
	u8 number = address & ~USB_DIR_IN, packet[PACKET_MAX];
	u32 size = number ? host->layout.endpoints[SIM_USB_INDEX(address)].size :
			    host->layout.device.bMaxPacketSize0;
	u32 room = MIN(transfer->length - transfer->actual, size);
	bool *toggle = &host->toggles[SIM_USB_INDEX(address)];
	int length = room;

	if (!size || size > PACKET_MAX)
		return USB_SILENCE;
	if (address & USB_DIR_IN)
		length = host->device->in(sim, number, *toggle, packet);
	else
		length = host->device->out(sim, number, *toggle, transfer->data + transfer->actual,
					   room) ?: length;
	if (length < 0)
		return length;
	*toggle = !*toggle;
	if ((u32)length > room)
		return -EOVERFLOW;
	if (address & USB_DIR_IN)
		memcpy(transfer->data + transfer->actual, packet, length);
	transfer->actual += length;
	return (u32)length < size || transfer->actual == transfer->length;
}

/* Returns a refusal, or whether the transfer is over. */
static int transact(struct sim *sim, struct sim_transfer *transfer)
{
	const struct usb_device *device = sim->usb.device;
	u8 packet[PACKET_MAX];
	int result;

	if (transfer->endpoint)
		return move_data(sim, transfer);
	if (device->request) {
		result = device->request(sim, &transfer->setup, transfer->data);
		transfer->actual = MAX(result, 0);
		return result < 0 ? result : true;
	}
	if (transfer->stage == SETUP) {
		transfer->stage = transfer->length ? DATA : STATUS;
		return device->setup(sim, &transfer->setup);
	}
	if (transfer->stage == DATA) {
		result = move_data(sim, transfer);
		if (result > 0)
			transfer->stage = STATUS;
		return MIN(result, 0);
	}
	if (transfer->length && (transfer->setup.bRequestType & USB_DIR_IN))
		return device->out(sim, 0, true, packet, 0) ?: true;
	result = device->in(sim, 0, true, packet);
	return result > 0 ? -EOVERFLOW : result ?: true;
}

static struct sim_transfer *first_of(struct usb_host *host, int index)
{
	struct sim_transfer *transfer = host->transfers;

	if (host->phase == ASKING)
		return !index && host->own.status == -EINPROGRESS ? &host->own : NULL;
	while (transfer && SIM_USB_INDEX(transfer->endpoint) != index)
		transfer = transfer->next;
	return transfer;
}

static void poll(struct sim *sim)
{
	struct usb_host *host = &sim->usb;
	u32 waiting = 0;

	for (const struct sim_transfer *each = host->transfers; each; each = each->next)
		waiting |= 1U << SIM_USB_INDEX(each->endpoint);
	for (; waiting && host->phase >= ASKING && host->bus == BUS_ACTIVE; waiting &= waiting - 1) {
		struct sim_transfer *transfer = first_of(host, __builtin_ctz(waiting));
		int result = transfer ? transact(sim, transfer) : USB_NAK;

		if (result == USB_NAK)
			continue;
		if (result > 0 && !transfer->endpoint)
			follow_request(sim, &transfer->setup);
		if (result)
			finish(sim, transfer, result == USB_STALL ? -EPIPE :
					      result == USB_SILENCE ? -EPROTO : MIN(result, 0));
		if (result && transfer == &host->own)
			ask_next(sim);
		host_stir(sim);
	}
}

void sim_usb_reset(struct sim *sim)
{
	if (sim->usb.phase == ABSENT)
		return;
	sim_usb_cancel(sim, &sim->usb.own);
	sim->usb.address = 0;
	enter(sim, RESETTING, RESET_NS);
	set_bus(sim, BUS_RESET);
}

void sim_usb_suspend(struct sim *sim, bool suspended)
{
	if (sim->usb.phase != SERVING)
		return;
	set_bus(sim, suspended ? BUS_IDLE : BUS_ACTIVE);
	sim_usb_hold(sim, RESUME_NS);
}

static void connection_changed(struct sim *sim)
{
	struct usb_host *host = &sim->usb;
	bool connected = host->pulled_up && !host->unplugged && !host->charger;

	if (connected && host->phase == ABSENT)
		enter(sim, DEBOUNCING, DEBOUNCE_NS);
	if (!connected) {
		enter(sim, ABSENT, 0);
		set_ready(sim, false);
		while (host->transfers)
			finish(sim, host->transfers, -ENODEV);
	}
	if (host->phase <= DEBOUNCING)
		set_bus(sim, host->unplugged ? BUS_UNPOWERED : BUS_IDLE);
}

void host_pull_up(struct sim *sim, bool on)
{
	if (on == sim->usb.pulled_up)
		return;
	sim->usb.pulled_up = on;
	connection_changed(sim);
}

void sim_usb_plug(struct sim *sim, bool plugged)
{
	sim->usb.unplugged = !plugged;
	connection_changed(sim);
}

void sim_usb_charger(struct sim *sim, bool charger)
{
	sim->usb.charger = charger;
	connection_changed(sim);
}

void host_init(struct sim *sim)
{
	struct usb_host *host = &sim->usb;

	host->bus = BUS_IDLE;
	host->device_ns = SIM_NEVER;
	host->phase_ns = SIM_NEVER;
	host->poll_ns = SIM_NEVER;
}

u64 host_next_ns(const struct sim *sim)
{
	return MIN(MIN(sim->usb.phase_ns, sim->usb.poll_ns), sim->usb.device_ns);
}

void host_step(struct sim *sim)
{
	struct usb_host *host = &sim->usb;
	u64 now_ns = sim_now(sim);

	if (now_ns >= host->device_ns) {
		host->device_ns = SIM_NEVER;
		host->device->step(sim);
	}
	if (now_ns >= host->phase_ns && host->phase == DEBOUNCING) {
		sim_usb_reset(sim);
	} else if (now_ns >= host->phase_ns) {
		enter(sim, ASKING, 0);
		set_bus(sim, BUS_ACTIVE);
		sim_usb_hold(sim, RESET_RECOVERY_NS);
		ask(sim, USB_DIR_OUT, USB_REQ_SET_ADDRESS, ADDRESS, 0);
	}
	if (now_ns >= host->poll_ns) {
		host->poll_ns = SIM_NEVER;
		poll(sim);
	}
}
