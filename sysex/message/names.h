/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What musicians call MIDI's numbers. Each gives NULL for a number with no name. */
#ifndef DINMIDI_SYSEX_MESSAGE_NAMES_H
#define DINMIDI_SYSEX_MESSAGE_NAMES_H

#include "util/bytes.h"

/* Controller n + CC_PAIRS is the LSB of controller n, for each n below CC_PAIRS. */
#define CC_PAIRS		32
#define CC_BANK_SELECT		0
#define CC_DATA_ENTRY		6
#define CC_DATA_INCREMENT	96
#define CC_DATA_DECREMENT	97
#define CC_UNREGISTERED_LOW	98
#define CC_REGISTERED_LOW	100
#define CC_REGISTERED_HIGH	101

#define GM_DRUM_CHANNEL 10

/* Channels count from 1 here, and the other numbers are as the wire has them. */
const char *name_of_controller(unsigned int controller, unsigned int channel);
const char *name_of_program(unsigned int program, unsigned int channel);
const char *name_of_drum(unsigned int note, unsigned int channel);
const char *name_of_registered_parameter(unsigned int parameter);

/* Appends a name such as "C#4". Note 60 is C4. */
void add_note_name(struct bytes *text, uint8_t note);

#endif
