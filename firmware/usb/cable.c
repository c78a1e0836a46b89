// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An event is four bytes: a cable's number with a code, and up to three of MIDI. Both
 * ways they keep their order. MIDI OUT holds the computer back, and so loses nothing.
 */
#include "firmware/port/alone.h"
#include "firmware/port/player.h"
#include "firmware/port/router.h"
#include "firmware/timer.h"
#include "firmware/usb/cable.h"
#include "firmware/usb/control.h"
#include "firmware/usb/descriptors.h"

#define CABLE_PORT	port_at(0)

#define EVENT_SIZE	4
/* A power of two. It lasts for 20 ms of the densest MIDI, and for 60 ms of notes or a dump. */
#define EVENTS_KEPT	64
/* A computer that fetches nothing for so long is not listening, and must not get it later. */
#define UNREAD_BEATS	MS_TO_BEATS(500)
/* An F7 for a SysEx that is cut, and three messages of which only the first was begun before. */
#define EVENT_ROOM	8

/* A channel message's code is the high half of its status. */
enum code {
	CODE_COMMON_2 = 2,
	CODE_COMMON_3,
	CODE_SYSEX,
	CODE_END_1,	/* of a SysEx, or a system common message of one byte */
	CODE_END_2,
	CODE_END_3,
	CODE_BYTE = 15,
};

static const IN_FLASH u8 code_lengths[16] = { 0, 0, 2, 3, 3, 1, 2, 3, 3, 3, 3, 3, 2, 2, 3, 1 };

static struct {
	u8 packet[USB_PACKET];
	u8 length, taken;
	struct midi_parser parser;
} out;

static struct {
	u8 events[EVENTS_KEPT][EVENT_SIZE];
	u8 head, tail;
	u8 unread_beats;
	bool in_sysex;			/* the computer has been given its F0 */
	struct midi_message sysex;	/* bytes that do not fill an event yet */
} in;

static void play(struct port *port, const u8 *event)
{
	struct midi_message messages[MIDI_PARSE_MAX];
	u8 length = event[0] < sizeof(code_lengths) ? code_lengths[event[0]] : 0, count, i;

	while (length--) {
		count = midi_parse(&out.parser, *++event, messages);
		for (i = 0; i < count; i++)
			player_queue_message(port, &messages[i]);
	}
}

static void receive(struct port *port)
{
	if (out.length - out.taken < EVENT_SIZE) {
		s8 length = usb_receive(ENDPOINT_MIDI_OUT, out.packet, sizeof(out.packet));

		if (length < 0)
			return;
		out.length = length;
		out.taken = 0;
	} else if (ports_have_computer()) {
		out.length = 0;
	} else {
		if (player_finishing(port) || player_data_room(port) < EVENT_ROOM)
			return;
		play(port, out.packet + out.taken);
		out.taken += EVENT_SIZE;
	}
	timer_stay_awake();
}

/* No packet is full, so each ends the computer's read at once, with no empty one after it. */
static void send(void)
{
	u8 count, i;

	if (in.head == in.tail || !usb_can_send(ENDPOINT_MIDI_IN))
		return;
	for (count = 0; count < USB_PACKET / EVENT_SIZE - 1 && in.head != in.tail; count++) {
		for (i = 0; i < EVENT_SIZE; i++)
			usb_put(in.events[in.tail % EVENTS_KEPT][i]);
		in.tail++;
	}
	usb_send();
	in.unread_beats = 0;
	timer_stay_awake();
}

void cable_step(void)
{
	receive(CABLE_PORT);
	send();
}

static void forget_input(void)
{
	in.tail = in.head;
	in.in_sysex = false;
	in.sysex.length = 0;
	in.unread_beats = 0;
	if (control_is_configured())
		usb_discard(ENDPOINT_MIDI_IN);
}

static void keep(u8 code, const struct midi_message *message)
{
	u8 *event = in.events[in.head++ % EVENTS_KEPT];

	memset(event, 0, EVENT_SIZE);
	event[0] = code;
	memcpy(event + 1, message->bytes, message->length);
}

static void keep_sysex(u8 byte)
{
	if (byte != MIDI_SYSEX && !in.in_sysex)
		return;
	in.in_sysex = byte != MIDI_SYSEX_END;
	in.sysex.bytes[in.sysex.length++] = byte;
	if (in.in_sysex && in.sysex.length < sizeof(in.sysex.bytes))
		return;
	keep(in.in_sysex ? CODE_SYSEX : CODE_END_1 + in.sysex.length - 1, &in.sysex);
	in.sysex.length = 0;
}

bool alone_has_cable(void)
{
	return control_is_configured();
}

void alone_message(struct port *port, const struct midi_message *message)
{
	u8 first = message->bytes[0];

	router_message(port, message);
	if (ports_have_computer() || !control_is_configured())
		return;
	if ((u8)(in.head - in.tail) == EVENTS_KEPT)
		forget_input();
	if (midi_is_sysex_part(first))
		keep_sysex(first);
	else if (midi_is_channel_status(first))
		keep(first >> 4, message);
	else if (midi_is_realtime(first))
		keep(CODE_BYTE, message);
	else
		keep(message->length == 1 ? CODE_END_1 : CODE_COMMON_2 + message->length - 2, message);
}

void alone_beat(struct port *port)
{
	router_beat(port);
	if (!control_is_configured() || usb_can_send(ENDPOINT_MIDI_IN))
		in.unread_beats = 0;
	else if (++in.unread_beats >= UNREAD_BEATS)
		forget_input();
}

void alone_restart(struct port *port)
{
	router_stop();
	memset(&out, 0, sizeof(out));
	forget_input();
}
