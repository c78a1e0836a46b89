/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A UART reports the speed that was asked of it. This works out the one that it makes. */
#ifndef DINMIDI_LIB_SERIAL_SPEED_H
#define DINMIDI_LIB_SERIAL_SPEED_H

#include "lib/serial/settings.h"

enum uart_kind {
	UART_UNKNOWN,
	UART_8250,	/* divides by a whole number */
	UART_PL011,	/* in 64ths */
	UART_FT232,	/* in eighths */
};

/**
 * struct uart - how an adapter makes its speed
 * @kind: its divider
 * @clock_hz: as the kernel believes it to be, 16 times the highest speed
 * @custom_divisor: what setserial's spd_cust uses for 38400 baud, or 0
 * @bend: the true clock as a share of @clock_hz if it is bent, or 0
 */
struct uart {
	enum uart_kind kind;
	unsigned int clock_hz;
	unsigned int custom_divisor;
	double bend;
};

/* Gives 0 where it cannot be worked out. */
double speed_made(const struct uart *uart, unsigned int baud);

/* Fails with ERR_UNSUPPORTED if the speed is known to be over 1 % off. @settings are complete. */
int speed_check(const struct uart *uart, const struct settings *settings, struct error *err);

#endif
