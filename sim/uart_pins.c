// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A UART that has MIDI on its pins, bit by bit. The transmitter's bit clock runs
 * free, so a byte waits up to a bit for its start. The receiver looks 16 times a bit.
 */
#include "sim/parts.h"

#define BYTE_BITS	10
#define STOP_BIT	(1 << (BYTE_BITS - 1))
#define SAMPLES_PER_BIT	16

static u64 cycles_to_next(const struct uart *uart, u32 period)
{
	return period - (uart->sim->avr->cycle - uart->divisor_cycle) % period;
}

static avr_cycle_count_t send_bit(avr_t *avr, avr_cycle_count_t when, void *context)
{
	struct uart *uart = context;

	if (uart->bits_sent == BYTE_BITS) {
		uart->bits_sent = 0;
		if (!uart_shift_next(uart))
			return 0;
	}
	uart->pin_low = !((STOP_BIT | uart->shifting << 1) >> uart->bits_sent++ & 1);
	din_out_changed(uart->din);
	return when + uart_bit_cycles(uart);
}

void uart_pins_send(struct uart *uart)
{
	uart->bits_sent = 0;
	avr_cycle_timer_register(uart->sim->avr, cycles_to_next(uart, uart_bit_cycles(uart)),
				 send_bit, uart);
}

static avr_cycle_count_t sample_bit(avr_t *avr, avr_cycle_count_t when, void *context)
{
	struct uart *uart = context;
	bool level = uart->din->in_level;

	uart->sampled = uart->sampled >> 1 | (level ? STOP_BIT : 0);
	if (--uart->samples_left == BYTE_BITS - 1 && level)
		uart->samples_left = 0;
	else if (!uart->samples_left)
		uart_receive(uart, uart->sampled >> 1, !level);
	return uart->samples_left ? when + uart_bit_cycles(uart) : 0;
}

void uart_pins_fell(struct uart *uart)
{
	u32 bit = uart_bit_cycles(uart);

	if (uart->samples_left || !avr_regbit_get(uart->sim->avr, uart->io->rxen))
		return;
	uart->samples_left = BYTE_BITS;
	avr_cycle_timer_register(uart->sim->avr, cycles_to_next(uart, bit / SAMPLES_PER_BIT ?: 1) + bit / 2,
				 sample_bit, uart);
}
