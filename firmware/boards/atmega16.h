/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The reference board. Documentation/reference/boards.md has its wiring. */
#ifndef DINMIDI_FIRMWARE_BOARDS_ATMEGA16_H
#define DINMIDI_FIRMWARE_BOARDS_ATMEGA16_H

#define BOARD_NAME		"atmega16"
#define F_CPU			8000000
#define BOARD_TOP_SPEED		LINK_SPEED_500000
#define BOARD_HAS_PANEL		1

#define DIN_OUT_PORT		PORTA
#define DIN_OUT_DDR		DDRA
#define DIN_OUT_BIT		7

/* It has to be ICP1. */
#define DIN_IN_PIN		PIND
#define DIN_IN_BIT		6

/* D4 to D7 are bits 0 to 3. E is on no pin of the programmer's, and R/W is earthed. */
#define DISPLAY_PORT		PORTB
#define DISPLAY_DDR		DDRB
#define DISPLAY_E_BIT		4
#define DISPLAY_RS_BIT		5

/* Each button closes to earth, against the chip's own pull-up. */
#define BUTTON_PIN		PINC
#define BUTTON_UP_BIT		5
#define BUTTON_DOWN_BIT		6
#define BUTTON_SEND_BIT		7

/* The pins of the TWI. */
#define I2C_DDR			DDRC
#define I2C_PIN			PINC
#define I2C_SCL_BIT		0
#define I2C_SDA_BIT		1

/* The pins that have no resistor on the board to hold them. */
#define PULL_UPS_A		0xff
#define PULL_UPS_B		(0xff ^ _BV(DISPLAY_E_BIT))
#define PULL_UPS_C		(0xff ^ _BV(I2C_SCL_BIT) ^ _BV(I2C_SDA_BIT))
#define PULL_UPS_D		0xff

#endif
