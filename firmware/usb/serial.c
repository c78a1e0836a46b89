// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/hal/link.h"
#include "firmware/timer.h"
#include "firmware/usb/descriptors.h"
#include "firmware/usb/serial.h"

/* A power of two, with room for the longest frame. */
#define RING	128

static struct {
	u8 received[USB_PACKET];
	u8 length, taken;
	bool may_fetch;		/* the port is in use, and this pass has had no packet */
	bool realtime_coming;

	u8 ring[RING];
	/* In this order: sent <= ready <= written. Up to @ready, the frames are whole. */
	u8 sent, ready, written;
} serial;

void serial_reset(void)
{
	serial.length = 0;
	serial.taken = 0;
	serial.may_fetch = false;
	serial.realtime_coming = false;
	link_await_greeting();
}

void link_await_greeting(void)
{
	serial.sent = serial.written;
	serial.ready = serial.written;
}

bool link_begin_session(u8 speed)
{
	return true;
}

static bool fetch(void)
{
	s8 length;

	if (!serial.may_fetch)
		return false;
	serial.may_fetch = false;
	length = usb_receive(ENDPOINT_SERIAL_OUT, serial.received, sizeof(serial.received));
	if (length < 0)
		return false;
	serial.length = length;
	serial.taken = 0;
	/* Decoding a frame takes long enough for a dump's next byte to start in a clock's way. */
	serial.realtime_coming = length && serial.received[0] == LINK_REALTIME;
	timer_stay_awake();
	return length;
}

/*
 * A pass begins here, so a packet that wakes the board is read at once, and always
 * equally soon. The bus is faster than the loop, so a pass takes only one.
 */
bool link_receive(u8 *byte)
{
	if (serial.taken == serial.length && !fetch())
		return false;
	*byte = serial.received[serial.taken++];
	return true;
}

/* The computer has to wait until there is room. */
u8 link_overruns(void)
{
	return 0;
}

bool link_realtime_coming(void)
{
	return serial.realtime_coming;
}

void link_realtime_clear(void)
{
	serial.realtime_coming = false;
}

/* No packet is full, so each ends the computer's read at once, with no empty one after it. */
static void send(void)
{
	u8 count;

	if (serial.sent == serial.ready || !usb_can_send(ENDPOINT_SERIAL_IN))
		return;
	for (count = 0; count < USB_PACKET - 1 && serial.sent != serial.ready; count++)
		usb_put(serial.ring[serial.sent++ % RING]);
	usb_send();
	timer_stay_awake();
}

void serial_step(void)
{
	serial.may_fetch = true;
	send();
}

bool link_can_send(void)
{
	if ((u8)(serial.written - serial.sent) < RING)
		return true;
	send();
	return false;
}

void link_send(u8 byte)
{
	serial.ring[serial.written++ % RING] = byte;
	if (byte == LINK_END)
		serial.ready = serial.written;
}
