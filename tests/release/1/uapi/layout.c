// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Prints each constant, size and offset of this release's header. The tests build it on today's
 * header. Reserved fields are left out, since a later release may give them a use.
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
#define COUNTER(name)	FIELD(dinmidi_status, counters.name);

static void print_constants(void)
{
	NUMBER(DINMIDI_LDISC);
	TEXT(DINMIDI_DRIVER);
	TEXT(DINMIDI_DEFAULT_ID);
	NUMBER(DINMIDI_MODE_LINK);
	NUMBER(DINMIDI_MODE_DIN);
	NUMBER(DINMIDI_MODE_SERIAL);
	TEXT(DINMIDI_CTL_SEND_SENSING);
	TEXT(DINMIDI_CTL_PASS_SENSING);
	TEXT(DINMIDI_CTL_WATCH_SENSING);
	TEXT(DINMIDI_CTL_RUNNING_STATUS);
	TEXT(DINMIDI_CTL_SOFT_THRU);
	TEXT(DINMIDI_CTL_STEADY);
	TEXT(DINMIDI_CTL_PANIC);
	TEXT(DINMIDI_CTL_SENDER_SENSING);
	TEXT(DINMIDI_CTL_SENSING_LOST);
	TEXT(DINMIDI_CTL_CONNECTED);
	NUMBER(DINMIDI_STATE_CONNECTED);
	NUMBER(DINMIDI_STATE_SENDER_SENSING);
	NUMBER(DINMIDI_STATE_SENSING_LOST);
	NUMBER(DINMIDI_STATE_STEADY);
	NUMBER(DINMIDI_FEATURE_STEADY);
	NUMBER(DINMIDI_FEATURE_PRESETS);
	NUMBER(DINMIDI_IOCTL_ATTACH);
	NUMBER(DINMIDI_IOCTL_STATUS);
	NUMBER(DINMIDI_IOCTL_COMMAND);
}

static void print_structures(void)
{
	SIZE(dinmidi_attach);
	FIELD(dinmidi_attach, mode);
	FIELD(dinmidi_attach, baud);
	FIELD(dinmidi_attach, id);
	FIELD(dinmidi_attach, card);

	SIZE(dinmidi_status);
	FIELD(dinmidi_status, mode);
	FIELD(dinmidi_status, baud);
	FIELD(dinmidi_status, card);
	FIELD(dinmidi_status, state);
	FIELD(dinmidi_status, link_version);
	FIELD(dinmidi_status, firmware_version);
	FIELD(dinmidi_status, features);
	FIELD(dinmidi_status, board);
	FIELD(dinmidi_status, tty);
	FIELD(dinmidi_status, out_queued);
	FIELD(dinmidi_status, room);
	DINMIDI_COUNTERS(COUNTER)

	SIZE(dinmidi_command);
	FIELD(dinmidi_command, code);
	FIELD(dinmidi_command, length);
	FIELD(dinmidi_command, data);

	SIZE(dinmidi_sent);
	FIELD(dinmidi_sent, time_ns);
	FIELD(dinmidi_sent, missed);
	FIELD(dinmidi_sent, length);
	FIELD(dinmidi_sent, bytes);
}

int main(void)
{
	print_constants();
	print_structures();
	return 0;
}
