// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/link/command.h"
#include "firmware/timer.h"

static struct {
	u8 tag;
	u8 result;
	bool waiting;
	bool reply_due;
	struct command command;
} last;

void command_init(void)
{
	memset(&last, 0, sizeof(last));
}

void command_forget(void)
{
	last.tag = 0;
	last.reply_due = false;
}

void command_receive(const struct link_command *frame, u8 length)
{
	/* The computer asks again until it has a reply. */
	if (last.waiting || length < sizeof(*frame) || !frame->tag)
		return;
	last.reply_due = frame->tag == last.tag;
	if (last.reply_due)
		return;
	last.tag = frame->tag;
	last.command.code = frame->code;
	last.command.length = length - sizeof(*frame);
	memcpy(last.command.data, frame->data, last.command.length);
	last.waiting = true;
}

struct command *command_waiting(void)
{
	return last.waiting ? &last.command : NULL;
}

void command_reply(u8 result, u8 length)
{
	last.result = result;
	last.command.length = length;
	last.waiting = false;
	last.reply_due = last.tag;
	timer_stay_awake();
}

u8 command_frame(struct link_reply *frame)
{
	if (!last.reply_due)
		return 0;
	last.reply_due = false;
	frame->kind = LINK_REPLY;
	frame->tag = last.tag;
	frame->result = last.result;
	memcpy(frame->data, last.command.data, last.command.length);
	return sizeof(*frame) + last.command.length;
}
