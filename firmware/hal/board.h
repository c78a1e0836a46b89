/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What a board says of itself.
 *
 * The headers of this folder are all that link/ and port/ ask of the hardware.
 * avr/ provides it on a board, and a fuzzer on the host. Only eeprom.h waits,
 * and no interrupt handler calls back: all of the C code runs in one loop.
 */
#ifndef DINMIDI_FIRMWARE_HAL_BOARD_H
#define DINMIDI_FIRMWARE_HAL_BOARD_H

#include "core/protocol/layouts.h"

/* A port is one MIDI IN and one MIDI OUT. Their numbers start at 0. The build may give more. */
#ifndef PORTS
#define PORTS	1
#endif

struct board {
	u8 speeds;		/* a mask of enum link_speed */
	u8 features;
	char name[sizeof(((struct link_welcome *)0)->board)];
};

/* The AVR keeps constants in its scarce RAM, unless told. */
#ifdef __AVR__
#define IN_FLASH __flash
#else
#define IN_FLASH
#endif

extern const IN_FLASH struct board board;

#endif
