/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tells the answer to a request from what other devices on the cable say. */
#ifndef DINMIDI_SYSEX_TRANSFER_ANSWER_H
#define DINMIDI_SYSEX_TRANSFER_ANSWER_H

#include "sysex/instrument/pauses.h"

/* What the answers to @request, a whole SysEx, start with. */
struct pattern answer_pattern(const uint8_t *request, size_t length);

#endif
