/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Puts together the controllers that make a 14-bit value or set a parameter. */
#ifndef DINMIDI_SYSEX_DECODE_DECODER_CONTROLLERS_H
#define DINMIDI_SYSEX_DECODE_DECODER_CONTROLLERS_H

#include "sysex/decode/decoder_state.h"

void decoder_take_controller(struct decoder *decoder, const uint8_t message[3], uint64_t now_us);
/* Gives the line of the controllers that wait, if any do. Call it before any other line. */
void decoder_end_group(struct decoder *decoder);

#endif
