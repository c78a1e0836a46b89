// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Prints each constant, size and offset that this release added to the header. The tests build it
 * on today's header. Reserved fields are left out, since a later release may give them a use.
 */
#include <stddef.h>
#include <stdio.h>

#include <dinmidi.h>

#define NUMBER(name)	printf("%s = %#lx\n", #name, (unsigned long)(name))
#define TEXT(name)	printf("%s = %s\n", #name, name)
#define SIZE(type)	printf("%s has %zu bytes\n", #type, sizeof(struct type))
#define FIELD(type, field)								\
	printf("%s.%s has %zu bytes at %zu\n", #type, #field,				\
	       sizeof(((struct type *)0)->field), offsetof(struct type, field))

static void print_constants(void)
{
	TEXT(DINMIDI_CARDS_DEVICE);
	TEXT(DINMIDI_CTL_END_ON_CLOSE);
	NUMBER(DINMIDI_SUBDEVICES_MAX);
	NUMBER(DINMIDI_ATTACH_TO_CARD);
	NUMBER(DINMIDI_STATE_STAYS);
	NUMBER(DINMIDI_STATE_UNPLUGGED);
	NUMBER(DINMIDI_RESET_UNKNOWN);
	NUMBER(DINMIDI_RESET_NONE);
	NUMBER(DINMIDI_RESET_POWER);
	NUMBER(DINMIDI_RESET_PIN);
	NUMBER(DINMIDI_RESET_BROWN_OUT);
	NUMBER(DINMIDI_RESET_WATCHDOG);
	NUMBER(DINMIDI_PLAYING_ENDING);
	NUMBER(DINMIDI_PLAYING_SYSEX);
	NUMBER(DINMIDI_PANIC_ALL);
	NUMBER(DINMIDI_PANIC_NOW);
	NUMBER(DINMIDI_SEQ_PORT_SENDERS);
	NUMBER(DINMIDI_EVENT_LISTEN);
	NUMBER(DINMIDI_EVENT_GONE);
	NUMBER(DINMIDI_GONE_CLOSED);
	NUMBER(DINMIDI_GONE_DISCONNECTED);
	NUMBER(DINMIDI_GONE_DEAD);
	NUMBER(DINMIDI_GONE_ALL_PORTS);
	NUMBER(DINMIDI_IOCTL_PLAYING);
	NUMBER(DINMIDI_IOCTL_PANIC);
	NUMBER(DINMIDI_IOCTL_MAKE_CARD);
	NUMBER(DINMIDI_IOCTL_RELEASE_CARD);
}

static void print_structures(void)
{
	FIELD(dinmidi_attach, flags);
	FIELD(dinmidi_attach, subdevices);
	FIELD(dinmidi_status, subdevices);
	FIELD(dinmidi_status, reset_cause);
	FIELD(dinmidi_status, counters.notes_dropped);
	FIELD(dinmidi_status, counters.panics);
	FIELD(dinmidi_status, counters.unplugs);

	SIZE(dinmidi_held);
	FIELD(dinmidi_held, notes);
	FIELD(dinmidi_held, pedals);

	SIZE(dinmidi_playing);
	FIELD(dinmidi_playing, in);
	FIELD(dinmidi_playing, out);
	FIELD(dinmidi_playing, state);
	FIELD(dinmidi_playing, queued_ms);
	FIELD(dinmidi_playing, panic_ns);
	FIELD(dinmidi_playing, panic_now_ns);

	SIZE(dinmidi_gone);
	FIELD(dinmidi_gone, how);
	FIELD(dinmidi_gone, client);
	FIELD(dinmidi_gone, port);
}

int main(void)
{
	print_constants();
	print_structures();
	return 0;
}
