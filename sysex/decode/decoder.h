/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Puts a stream of MIDI into lines for a person. Messages that belong together
 * make one line, and those that come many times a second make few.
 */
#ifndef DINMIDI_SYSEX_DECODE_DECODER_H
#define DINMIDI_SYSEX_DECODE_DECODER_H

#include "sysex/decode/decoder_state.h"

void decoder_feed(struct decoder *decoder, const uint8_t *bytes, size_t length, uint64_t now_us);

/* Gives the lines that are due, and returns when to call again, or DECODER_NEVER. */
uint64_t decoder_run(struct decoder *decoder, uint64_t now_us);

/* The stream has a hole here, or ends: gives the lines of what is unfinished. */
void decoder_break(struct decoder *decoder);

void decoder_free(struct decoder *decoder);

#endif
