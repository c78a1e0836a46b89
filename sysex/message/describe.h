/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A message in words. For one that has a name, message_from_text() takes them back. */
#ifndef DINMIDI_SYSEX_MESSAGE_DESCRIBE_H
#define DINMIDI_SYSEX_MESSAGE_DESCRIBE_H

#include "sysex/message/description.h"

/* @message is whole, as dump_message_length() has it. */
void describe_message(struct description *description, const uint8_t *message, size_t length);

#endif
