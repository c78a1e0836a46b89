// SPDX-License-Identifier: GPL-2.0-or-later
/* The hardware UART, which carries the link. */
#include "firmware/avr/chip.h"

#define DIVISOR(baud)	((F_CPU + 8UL * (baud)) / (16UL * (baud)))

/* The handler writes these three. */
FOR_HANDLERS volatile u8 uart_ring[UART_RING];
FOR_HANDLERS volatile u8 uart_realtime_begun;
FOR_HANDLERS volatile u8 uart_was_overrun;

static u8 tail;

_Static_assert(ASM_LINK_END == LINK_END && ASM_LINK_REALTIME == LINK_REALTIME &&
	       ASM_STREAM_BREAK == MIDI_STREAM_BREAK, "interrupts.S has other numbers than core/");

void uart_init(void)
{
	fixed_set(UART_HEAD, 0);
	/* 8N1 is the default, but a boot loader may have left double speed on. */
	UCSR0A = 0;
	UBRR0H = 0;
	UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
}

void uart_set_speed(u8 speed)
{
	u8 divisor = DIVISOR(38400);

	if (speed != LINK_SPEED_38400)
		divisor = DIVISOR(link_baud(LINK_SPEED_250000)) >> (speed - LINK_SPEED_250000);
	/* A write restarts the baud rate generator, which would damage a byte on its way. */
	if (divisor - 1 != UBRR0L)
		UBRR0L = divisor - 1;
}

bool uart_receive(u8 *byte)
{
	u8 waiting = fixed_get(UART_HEAD) - tail;

	if (!waiting)
		return false;
	/* The frame that loses bytes here fails its CRC. */
	if (waiting > UART_RING) {
		tail += waiting - 1;
		uart_was_overrun = true;
	}
	*byte = uart_ring[++tail % UART_RING];
	return true;
}

bool uart_realtime_coming(void)
{
	return uart_realtime_begun;
}

void uart_realtime_clear(void)
{
	uart_realtime_begun = false;
}

u8 uart_overruns(void)
{
	if (!uart_was_overrun)
		return 0;
	uart_was_overrun = false;
	return 1;
}

bool uart_can_send(void)
{
	return UCSR0A & _BV(UDRE0);
}

void uart_send(u8 byte)
{
	/* Together, or a handler could outlast the byte and its TXC would be cleared. */
	cli();
	UDR0 = byte;
	UCSR0A = _BV(TXC0);
	sei();
}

bool uart_all_sent(void)
{
	return UCSR0A & _BV(TXC0);
}
