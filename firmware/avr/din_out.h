/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MIDI OUT on a pin, whose edges the handler of timer 1's compare A makes. */
#ifndef DINMIDI_FIRMWARE_AVR_DIN_OUT_H
#define DINMIDI_FIRMWARE_AVR_DIN_OUT_H

#include "firmware/avr/chip.h"

/* The caller then enables that interrupt. */
void din_out_init(void);

#endif
