/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sums up clock, quarter frames and active sensing, which would bury all other lines. */
#ifndef DINMIDI_SYSEX_DECODE_DECODER_PULSES_H
#define DINMIDI_SYSEX_DECODE_DECODER_PULSES_H

#include "sysex/decode/decoder_state.h"

/* Returns false if the message is no clock, quarter frame or active sensing. */
bool decoder_take_pulse(struct decoder *decoder, const struct midi_message *message,
			uint64_t now_us);
/* Ends those that have fallen silent by @now_us, and returns when the next one may. */
uint64_t decoder_end_pulses(struct decoder *decoder, uint64_t now_us);

#endif
