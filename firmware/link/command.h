/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The computer's command, from its frame to its reply. */
#ifndef DINMIDI_FIRMWARE_LINK_COMMAND_H
#define DINMIDI_FIRMWARE_LINK_COMMAND_H

#include "core/protocol/layouts.h"

struct command {
	u8 code;
	u8 length;
	u8 data[LINK_COMMAND_DATA_MAX];
};

void command_init(void);
/* At the end of a session. A command under way goes on, but gets no reply. */
void command_forget(void);
void command_receive(const struct link_command *frame, u8 length);
/* Makes the REPLY and returns its length, or 0 if none is due. */
u8 command_frame(struct link_reply *frame);

/*
 * The command that waits to be carried out, or NULL. It is the caller's until
 * command_reply(), which sends the first @length bytes of its data back.
 */
struct command *command_waiting(void);
void command_reply(u8 result, u8 length);

#endif
