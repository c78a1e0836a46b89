/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An Arduino Leonardo or Micro, or a Pro Micro for 5 V. MIDI comes in at D0, and leaves at D1. */
#ifndef DINMIDI_FIRMWARE_BOARDS_LEONARDO_H
#define DINMIDI_FIRMWARE_BOARDS_LEONARDO_H

#define BOARD_NAME		"leonardo"
#define F_CPU			16000000
/* On USB a speed is only a number. The computer allows for a frame's time at that speed. */
#define BOARD_TOP_SPEED		LINK_SPEED_1000000
#define BOARD_HAS_USB		1

/* D1. It is the UART's, but timer 1 makes the edges: a UART would start a byte up to 32 µs late. */
#define DIN_OUT_PORT		PORTD
#define DIN_OUT_DDR		DDRD
#define DIN_OUT_BIT		3

/* D13, which is marked L */
#define LED_PORT		PORTC
#define LED_DDR			DDRC
#define LED_BIT			7

/*
 * A Pro Micro has no L, so TX lights too. It goes to the supply there and on the
 * Leonardo, but to earth on the Micro: only a pin that is let go is dark on all.
 */
#define SINKING_LED_DDR		DDRD
#define SINKING_LED_BIT		5

/* All pins but those of the three LEDs, and HWB, which has a resistor. */
#define PULL_UPS_B		0xfe
#define PULL_UPS_C		0x40
#define PULL_UPS_D		0xdf
#define PULL_UPS_E		0x40
#define PULL_UPS_F		0xf3

#endif
