/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An Arduino Mega 2560 or a copy of it. The link is on UART 0, and the ports on UARTs 1 to 3. */
#ifndef DINMIDI_FIRMWARE_BOARDS_MEGA_H
#define DINMIDI_FIRMWARE_BOARDS_MEGA_H

#define BOARD_NAME		"mega"
#define F_CPU			16000000
#define BOARD_TOP_SPEED		LINK_SPEED_1000000

/* The boot loader of 2011, which many boards still have, does not stop the watchdog. */
#define BOARD_FEARS_WATCHDOG_RESET	1

/* D13, which is marked L */
#define LED_PORT		PORTB
#define LED_DDR			DDRB
#define LED_BIT			7

/* All pins but the LED's. */
#define PULL_UPS_A		0xff
#define PULL_UPS_B		0x7f
#define PULL_UPS_C		0xff
#define PULL_UPS_D		0xff
#define PULL_UPS_E		0xff
#define PULL_UPS_F		0xff
#define PULL_UPS_G		0x3f
#define PULL_UPS_H		0xff
#define PULL_UPS_J		0xff
#define PULL_UPS_K		0xff
#define PULL_UPS_L		0xff

#endif
