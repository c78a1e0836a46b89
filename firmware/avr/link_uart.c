// SPDX-License-Identifier: GPL-2.0-or-later
/* The link on a serial line, through the hardware UART. */
#include "firmware/avr/chip.h"
#include "firmware/hal/board.h"
#include "firmware/hal/link.h"

#define DIVISOR(baud)	((F_CPU + 8UL * (baud)) / (16UL * (baud)))

/* The handler writes these three. */
FOR_HANDLERS volatile u8 uart_ring[UART_RING];
FOR_HANDLERS volatile u8 uart_realtime_begun;	/* that frame's first byte, or 0 */
FOR_HANDLERS volatile u8 uart_was_overrun;

static u8 tail;

_Static_assert(ASM_LINK_END == LINK_END && ASM_LINK_REALTIME == LINK_REALTIME &&
	       ASM_STREAM_BREAK == MIDI_STREAM_BREAK, "interrupts.S has other numbers than core/");
_Static_assert(UART_RING - (PORTS > 1 ? LINK_WIDE_WINDOW : LINK_WINDOW) >= 16,
	       "the ring is too small for the window");

void link_init(void)
{
	fixed_set(UART_HEAD, 0);
	/* 8N1 is the default, but a boot loader may have left double speed on. */
	UCSR0A = 0;
	UBRR0H = 0;
	UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
}

static void set_speed(u8 speed)
{
	u8 divisor = DIVISOR(38400);

	if (speed != LINK_SPEED_38400)
		divisor = DIVISOR(link_baud(LINK_SPEED_250000)) >> (speed - LINK_SPEED_250000);
	/* A write restarts the baud rate generator, which would damage a byte on its way. */
	if (divisor - 1 != UBRR0L)
		UBRR0L = divisor - 1;
}

void link_await_greeting(void)
{
	set_speed(LINK_SPEED_38400);
}

/* The WELCOME's last bit has to go at the greeting's speed. */
bool link_begin_session(u8 speed)
{
	if (!(UCSR0A & _BV(TXC0)))
		return false;
	set_speed(speed);
	return true;
}

bool link_receive(u8 *byte)
{
	u8 waiting = fixed_get(UART_HEAD) - tail;

	if (!waiting)
		return false;
	/* The frame that loses bytes here fails its CRC. A ring of 256 runs over unseen. */
	if (UART_RING < 256 && waiting > (u8)UART_RING) {
		tail += waiting - 1;
		uart_was_overrun = true;
	}
	*byte = uart_ring[++tail % UART_RING];
	return true;
}

bool link_realtime_coming(void)
{
	return uart_realtime_begun;
}

u8 link_realtime_port(void)
{
	return link_port_of(uart_realtime_begun);
}

void link_realtime_clear(void)
{
	uart_realtime_begun = false;
}

u8 link_overruns(void)
{
	if (!uart_was_overrun)
		return 0;
	uart_was_overrun = false;
	return 1;
}

bool link_can_send(void)
{
	return UCSR0A & _BV(UDRE0);
}

void link_send(u8 byte)
{
	/* Together, or a handler could outlast the byte and its TXC would be cleared. */
	cli();
	UDR0 = byte;
	UCSR0A = _BV(TXC0);
	sei();
}
