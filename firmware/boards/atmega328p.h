/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the Uno and the Nano have in common. Documentation/reference/boards.md has their wiring. */
#ifndef DINMIDI_FIRMWARE_BOARDS_ATMEGA328P_H
#define DINMIDI_FIRMWARE_BOARDS_ATMEGA328P_H

#define F_CPU			16000000
#define BOARD_TOP_SPEED		LINK_SPEED_1000000

/* D9 */
#define DIN_OUT_PORT		PORTB
#define DIN_OUT_DDR		DDRB
#define DIN_OUT_BIT		1

/* D8. It has to be ICP1. */
#define DIN_IN_PIN		PINB
#define DIN_IN_BIT		0

/* D13, which is marked L */
#define LED_PORT		PORTB
#define LED_DDR			DDRB
#define LED_BIT			5

/* All pins but the clock's, the LED's and RESET. */
#define PULL_UPS_B		0x1f
#define PULL_UPS_C		0x3f
#define PULL_UPS_D		0xff

#endif
