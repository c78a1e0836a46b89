/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A time code in words, for a field and for the decoder's quarter frames. */
#ifndef DINMIDI_SYSEX_MESSAGE_FIELD_TIME_H
#define DINMIDI_SYSEX_MESSAGE_FIELD_TIME_H

#include "sysex/message/description.h"

/* Adds hours with the rate, minutes, seconds, frames and perhaps subframes; false if no time. */
bool describe_time(struct description *out, const char *key, const uint8_t *bytes, size_t length);

#endif
