// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Opening a Mega's tty resets it. Its boot loader takes any byte as the start of a programming
 * session, and then stays until it has had 9 s of silence. HELLOs would keep it there for
 * ever, and waiting that long would delay every other board. So between two unanswered HELLOs
 * we send it the command to leave, at its own speed. That needs no DTR line, and any other
 * boot loader or firmware ignores it as noise.
 */
#include "core/line/link_greeting.h"

/* An Uno that has just been reset answers by the third HELLO, and so never sees that command. */
#define HELLOS_BEFORE_LOADER	3
/* If the last board on this tty had one port, it is unlikely to be a Mega now. So try seldom. */
#define HELLOS_FOR_ONE_PORT	16

enum step {
	SAY_HELLO,
	TAKE_LOADER_SPEED,
	END_LOADER,
	TAKE_OWN_SPEED,
};

/* STK500v2's start byte, sequence number, length, token, CMD_LEAVE_PROGMODE_ISP and checksum. */
static const u8 leave_loader[] = { 0x1b, 0x01, 0x00, 0x01, 0x0e, 0x11, 0x04 };

void link_greeting_begin(struct link *link)
{
	struct link_greeting *greeting = &link->greeting;

	greeting->step = SAY_HELLO;
	greeting->unanswered = 0;
	greeting->due_ns = greeting->hello_due_ns;
	link_set_baud(link, link_baud(LINK_SPEED_38400));
}

static void say_hello(struct link *link, u64 now_ns)
{
	struct link_greeting *greeting = &link->greeting;
	struct link_hello hello = {
		.kind = LINK_HELLO,
		.nonce = ++link->nonce,
		.version = link->highest_version,
		.speeds = link->offered_speeds,
	};

	memcpy(hello.magic, LINK_MAGIC, sizeof(hello.magic));
	link_send(link, &hello, sizeof(hello), now_ns);
	greeting->hello_due_ns = now_ns + LINK_HELLO_NS;
	greeting->due_ns = greeting->hello_due_ns;
	if (++greeting->unanswered <
	    (link->board.ports == 1 ? HELLOS_FOR_ONE_PORT : HELLOS_BEFORE_LOADER))
		return;
	greeting->unanswered = 0;
	greeting->step = TAKE_LOADER_SPEED;
	greeting->due_ns = now_ns + LINK_WELCOME_NS;
}

u64 link_greeting_run(struct link *link, u64 now_ns)
{
	struct link_greeting *greeting = &link->greeting;

	if (now_ns < greeting->due_ns)
		return greeting->due_ns;
	greeting->due_ns = now_ns + LINK_LOADER_STEP_NS;
	switch (greeting->step) {
	case TAKE_LOADER_SPEED:
		link_set_baud(link, LINK_LOADER_BAUD);
		greeting->step = END_LOADER;
		break;
	case END_LOADER:
		link_send_unless_stuck(link, leave_loader, sizeof(leave_loader));
		greeting->step = TAKE_OWN_SPEED;
		break;
	case TAKE_OWN_SPEED:
		link_set_baud(link, link_baud(LINK_SPEED_38400));
		greeting->step = SAY_HELLO;
		greeting->due_ns = midi_later(greeting->due_ns, greeting->hello_due_ns);
		break;
	default:
		say_hello(link, now_ns);
	}
	return greeting->due_ns;
}
