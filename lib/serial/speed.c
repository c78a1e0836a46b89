// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdbool.h>

#include "lib/serial/bent_clock.h"
#include "lib/serial/speed.h"

#define TOLERANCE_PERCENT	1.0

static double divisor_for(const struct uart *uart, unsigned int baud)
{
	double steps = uart->kind == UART_PL011 ? 64 : uart->kind == UART_FT232 ? 8 : 1;
	double divisor = round(uart->clock_hz / 16.0 / baud * steps) / steps;

	if (baud == ALIAS_BAUD && uart->custom_divisor)
		return uart->custom_divisor;
	/* Below 2, an FT232 has only 1 and 1.5. */
	if (uart->kind == UART_FT232 && divisor < 2)
		divisor = round(divisor * 2) / 2;
	return fmax(divisor, 1);
}

double speed_made(const struct uart *uart, unsigned int baud)
{
	/* A bend is far larger than a divider's error, so it tells even where that is unknown. */
	if (uart->kind == UART_UNKNOWN || !uart->clock_hz || !baud)
		return baud * uart->bend;
	return uart->clock_hz * (uart->bend ?: 1) / 16 / divisor_for(uart, baud);
}

static double off_percent(double made, unsigned int wanted)
{
	return fabs(made - wanted) * 100 / wanted;
}

int speed_check(const struct uart *uart, const struct settings *settings, struct error *err)
{
	bool din = settings->mode == DINMIDI_MODE_DIN;
	double made = speed_made(uart, settings->baud);
	double off;

	/* A link finds its own speed, and shows when it has none. */
	if (!made || settings->mode == DINMIDI_MODE_LINK)
		return 0;
	if (din && off_percent(made, MIDI_BAUD) <= TOLERANCE_PERCENT)
		return 0;
	/* For din at another speed this trusts the person: a clock can be bent unseen. */
	off = off_percent(made, settings->baud);
	if (off <= TOLERANCE_PERCENT)
		return 0;
	error_format(err, ERR_UNSUPPORTED, "asked for %u baud, this UART makes %.0f, %.1f %% off: ",
		     settings->baud, made, off);
	if (din && off_percent(speed_made(uart, ALIAS_BAUD), MIDI_BAUD) <= TOLERANCE_PERCENT)
		return error_append(err, "its clock is bent for MIDI, so give --baud %d", ALIAS_BAUD);
	if (uart->bend)
		return error_append(err, "its clock is bent, so take its midi-uart overlay away");
	return error_append(err, "use another %s", din ? "port, such as a USB adapter" : "speed");
}
