/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the decoder's files share. Others use decoder.h. */
#ifndef DINMIDI_SYSEX_DECODE_DECODER_PARTS_H
#define DINMIDI_SYSEX_DECODE_DECODER_PARTS_H

#include "sysex/decode/decoder.h"

/* Gives the line whose words are in the decoder's description. */
static inline void decoder_give(struct decoder *decoder, uint64_t time_us, const uint8_t *bytes,
				size_t length)
{
	struct decoded line = { time_us, &decoder->description, bytes, length };

	decoder->line(decoder, &line);
}

void decoder_take_controller(struct decoder *decoder, const uint8_t message[3], uint64_t now_us);
/* Gives the line of the controllers that wait, if any do. Call it before any other line. */
void decoder_end_group(struct decoder *decoder);

/* Returns false if the message is no clock, quarter frame or active sensing. */
bool decoder_take_pulse(struct decoder *decoder, const struct midi_message *message,
			uint64_t now_us);
/* Ends those that have fallen silent by @now_us, and returns when the next one may. */
uint64_t decoder_end_pulses(struct decoder *decoder, uint64_t now_us);

#endif
