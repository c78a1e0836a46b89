// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/timer.h"
#include "firmware/usb/control.h"
#include "firmware/usb/descriptors.h"

/* A request's first byte is the sum of a direction, a kind and a recipient. */
#define CLASS		0x20
#define OF_DEVICE	0
#define OF_INTERFACE	1
#define OF_ENDPOINT	2

#define REQUEST(type, code)	((u16)(type) << 8 | (code))

#define GET_STATUS(of)		REQUEST(USB_IN | (of), 0)
#define CLEAR_FEATURE		REQUEST(OF_ENDPOINT, 1)
#define SET_FEATURE		REQUEST(OF_ENDPOINT, 3)
#define SET_ADDRESS		REQUEST(OF_DEVICE, 5)
#define GET_DESCRIPTOR		REQUEST(USB_IN | OF_DEVICE, 6)
#define GET_CONFIGURATION	REQUEST(USB_IN | OF_DEVICE, 8)
#define SET_CONFIGURATION	REQUEST(OF_DEVICE, 9)
#define GET_INTERFACE		REQUEST(USB_IN | OF_INTERFACE, 10)
#define SET_INTERFACE		REQUEST(OF_INTERFACE, 11)
#define SET_LINE_CODING		REQUEST(CLASS | OF_INTERFACE, 0x20)
#define GET_LINE_CODING		REQUEST(USB_IN | CLASS | OF_INTERFACE, 0x21)
#define SET_LINE_STATE		REQUEST(CLASS | OF_INTERFACE, 0x22)

#define FEATURE_HALT		0
#define LINE_STATE_DTR		1
#define BOOT_LOADER_BAUD	1200
#define REFUSED			(-1)

/* The AVR has the bus's byte order, and pads nothing. */
struct request {
	u8 type, code;
	u16 value, index, length;
};

struct line_coding {
	u32 baud;
	u8 stop_bits, parity, data_bits;
};

enum stage {
	IDLE,
	RECEIVING,	/* a line coding, which is the only data that comes */
	SENDING,	/* the reply, which is empty if it is the status stage */
	SENT,
};

static struct {
	u8 stage;
	struct request request;
	u8 length, sent;
	u8 reply[DESCRIPTOR_MAX];

	u8 configuration;
	struct line_coding line_coding;
	bool wants_boot_loader;
} control;

static const struct endpoint {
	u8 address, type, interface;
} endpoints[] = {
	{ ENDPOINT_MIDI_OUT, USB_BULK, INTERFACE_MIDI },
	{ ENDPOINT_MIDI_IN, USB_BULK, INTERFACE_MIDI },
	{ ENDPOINT_SERIAL_STATE, USB_INTERRUPT, INTERFACE_SERIAL_CONTROL },
	{ ENDPOINT_SERIAL_OUT, USB_BULK, INTERFACE_SERIAL_DATA },
	{ ENDPOINT_SERIAL_IN, USB_BULK, INTERFACE_SERIAL_DATA },
};

#define ENDPOINTS	(sizeof(endpoints) / sizeof(endpoints[0]))
#define for_each_endpoint(at) \
	for (const struct endpoint *at = endpoints; at < endpoints + ENDPOINTS; at++)

void control_reset(void)
{
	memset(&control, 0, sizeof(control));
	control.line_coding = (struct line_coding){ .baud = 9600, .data_bits = 8 };
	control_reconfigured();
}

bool control_is_configured(void)
{
	return control.configuration;
}

bool control_wants_boot_loader(void)
{
	return control.wants_boot_loader;
}

/* Each of these returns the length of its reply, or REFUSED. */

static int configure(u16 value)
{
	if (value > CONFIGURATION)
		return REFUSED;
	control.configuration = value;
	usb_close_all();
	for_each_endpoint(endpoint)
		if (value)
			usb_open(endpoint->address, endpoint->type);
	control_reconfigured();
	return 0;
}

static int device_request(u16 what, u16 value)
{
	switch (what) {
	case GET_STATUS(OF_DEVICE):
		return 2;
	case SET_ADDRESS:
		if (value > 127)
			return REFUSED;
		usb_prepare_address(value);
		return 0;
	case GET_DESCRIPTOR:
		return descriptor_get(value >> 8, value, control.reply) ?: REFUSED;
	case GET_CONFIGURATION:
		control.reply[0] = control.configuration;
		return 1;
	case SET_CONFIGURATION:
		return configure(value);
	}
	return REFUSED;
}

static int serial_request(u16 what, u16 value)
{
	switch (what) {
	case SET_LINE_CODING:
		control.stage = RECEIVING;
		return 0;
	case GET_LINE_CODING:
		memcpy(control.reply, &control.line_coding, sizeof(control.line_coding));
		return sizeof(control.line_coding);
	case SET_LINE_STATE:
		control.wants_boot_loader = control.line_coding.baud == BOOT_LOADER_BAUD &&
					    !(value & LINE_STATE_DTR);
		return 0;
	}
	return REFUSED;
}

static int interface_request(u16 what, u16 value, u16 interface)
{
	if (!control.configuration || interface >= INTERFACES)
		return REFUSED;
	switch (what) {
	case GET_STATUS(OF_INTERFACE):
		return 2;
	case GET_INTERFACE:
		return 1;
	case SET_INTERFACE:
		if (value)
			return REFUSED;
		for_each_endpoint(endpoint)
			if (endpoint->interface == interface)
				usb_resume(endpoint->address);
		return 0;
	}
	return interface == INTERFACE_SERIAL_CONTROL ? serial_request(what, value) : REFUSED;
}

static bool is_open(u16 address)
{
	for_each_endpoint(endpoint)
		if (endpoint->address == address)
			return control.configuration;
	return false;
}

static int endpoint_request(u16 what, u16 value, u16 address)
{
	if (what == GET_STATUS(OF_ENDPOINT) && !(address & ~USB_IN))
		return 2;
	if (!is_open(address) || value != FEATURE_HALT)
		return REFUSED;
	switch (what) {
	case GET_STATUS(OF_ENDPOINT):
		control.reply[0] = usb_is_halted(address);
		return 2;
	case SET_FEATURE:
		usb_halt(address);
		return 0;
	case CLEAR_FEATURE:
		usb_resume(address);
		return 0;
	}
	return REFUSED;
}

static int obey(const struct request *request)
{
	u16 what = REQUEST(request->type, request->code);

	if (!(request->type & USB_IN) &&
	    request->length != (what == SET_LINE_CODING ? sizeof(struct line_coding) : 0))
		return REFUSED;
	switch (request->type & ~(USB_IN | CLASS)) {
	case OF_DEVICE:
		return device_request(what, request->value);
	case OF_INTERFACE:
		return interface_request(what, request->value, request->index);
	case OF_ENDPOINT:
		return endpoint_request(what, request->value, request->index);
	}
	return REFUSED;
}

static void begin(const struct request *request)
{
	int length;

	/* A status, and an interface's setting, are zero unless said otherwise. */
	memset(control.reply, 0, 2);
	control.stage = SENDING;
	length = obey(request);
	if (length == REFUSED) {
		usb_halt(0);
		control.stage = IDLE;
		return;
	}
	control.length = (u16)length < request->length ? (u16)length : request->length;
	control.sent = 0;
}

/* A reply ends with a short packet, if need be an empty one, or with all that was asked for. */
static void send_packet(void)
{
	u8 count;

	for (count = 0; count < USB_CONTROL_PACKET && control.sent < control.length; count++) {
		usb_put(control.reply[control.sent++]);
		/* A SETUP has taken the endpoint: the computer has given this request up. */
		if (!usb_can_send(0))
			return;
	}
	usb_send();
	if (count < USB_CONTROL_PACKET || control.sent == control.request.length)
		control.stage = SENT;
}

/* Returns false if the stage has to wait. */
static bool advance(void)
{
	const struct request *request = &control.request;

	if (control.stage == RECEIVING) {
		if (usb_receive(0, (u8 *)&control.line_coding, sizeof(control.line_coding)) < 0)
			return false;
		control.stage = SENDING;
	} else if (control.length && usb_receive(0, NULL, 0) >= 0) {
		/* The computer's status stage, which may cut the reply short. */
		control.stage = IDLE;
	} else if (control.stage == SENDING && usb_can_send(0)) {
		send_packet();
	} else if (control.stage == SENT && !control.length && usb_can_send(0)) {
		if (REQUEST(request->type, request->code) == SET_ADDRESS)
			usb_use_address();
		control.stage = IDLE;
	} else {
		return false;
	}
	return true;
}

void control_step(void)
{
	if (usb_receive_setup(&control.request)) {
		begin(&control.request);
		timer_stay_awake();
	}
	if (control.stage != IDLE && advance())
		timer_stay_awake();
}
