/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the interrupt handlers and the C code share, and one name for each register. */
#ifndef DINMIDI_FIRMWARE_AVR_CHIP_H
#define DINMIDI_FIRMWARE_AVR_CHIP_H

#include <avr/io.h>

#include BOARD_HEADER

/* A board's header names only what it has. */
#ifndef BOARD_HAS_PANEL
#define BOARD_HAS_PANEL			0
#endif
#ifndef BOARD_HAS_USB
#define BOARD_HAS_USB			0
#endif
#ifndef BOARD_FEARS_WATCHDOG_RESET
#define BOARD_FEARS_WATCHDOG_RESET	0
#endif

/* The ATmega328P's names, for the ATmega16. Its timers share a mask register. */
#ifdef TIMSK
#define TIMSK1		TIMSK
#define TIFR1		TIFR
#define ICIE1		TICIE1
#define TCCR0B		TCCR0
#define MCUSR		MCUCSR
#define UDR0		UDR
#define UCSR0A		UCSRA
#define UCSR0B		UCSRB
#define UBRR0L		UBRRL
#define UBRR0H		UBRRH
#define RXCIE0		RXCIE
#define RXEN0		RXEN
#define TXEN0		TXEN
#define TXC0		TXC
#define UDRE0		UDRE
#define DOR0		DOR
#define USART_RX_vect	USART_RXC_vect
#define TIMSK1_ALWAYS	(_BV(OCIE1A) | _BV(TOIE0))
#else
#define TIMSK1_ALWAYS	_BV(OCIE1A)
#endif

#ifdef USART0_RX_vect
#define USART_RX_vect	USART0_RX_vect
#endif

/* MIDI IN either waits for a start bit or samples a byte. */
#define TIMSK1_WAITING	(TIMSK1_ALWAYS | _BV(ICIE1))
#define TIMSK1_SAMPLING	(TIMSK1_ALWAYS | _BV(OCIE1B))

/* Timer 1 runs free, at one count in 8 cycles. */
#define COUNTS_PER_US	(F_CPU / 8000000)
#define BIT_COUNTS	(32 * COUNTS_PER_US)

/* MIDI OUT's interrupt comes so early that other handlers can run before the edge. */
#if BOARD_HAS_USB
#define OUT_EARLY_COUNTS	14	/* USB's handler comes ahead of it */
#else
#define OUT_EARLY_COUNTS	9
#endif

#ifndef DIN_IN_BIT
/* A UART has a byte just after the middle of the stop bit, and the handler takes a moment. */
#define IN_SAMPLE_COUNTS	(BIT_COUNTS / 2 + 5 * COUNTS_PER_US)
#else
/* Other handlers delay a sample by 2 to 20 counts, so it is aimed ahead of the middle. */
#define IN_SAMPLE_COUNTS	(BIT_COUNTS / 2 - 11)
/* A low that is over by then was a spike, and no start bit. */
#define IN_CHECK_COUNTS		(BIT_COUNTS / 4)
#endif
#define STOP_SAMPLE_COUNTS	(9 * BIT_COUNTS + IN_SAMPLE_COUNTS)

/* Powers of two. */
#if defined(PORTS) && PORTS > 1
#define UART_RING	256
#elif defined(LINK_WINDOW) && LINK_WINDOW > 48
#define UART_RING	128
#else
#define UART_RING	64
#endif
#define DIN_IN_RING	8

/*
 * Registers that the compiler is told to leave alone (-ffixed), so that a
 * handler has nothing to push. Handlers do not nest, and share the first four.
 * Those that are written in C use only NO_EVENTS.
 */
#define SAVED_SREG	r2
#define SCRATCH		r3
#define SAVED_Z		r4	/* and r5 */
#define OUT_EDGES	r6	/* a bit for each bit time to come: 1 if it begins with an edge */
#define IN_BITS		r7
#define IN_SAMPLES	r8	/* still to take, after the start bit's */
#define NO_EVENTS	r9	/* a handler clears it when the main loop has work */
#define UART_HEAD	r10	/* the index of the ring's newest byte, counting on freely */
#define UART_BYTE	r11	/* the byte there */

/* The assembler cannot read core/. */
#define ASM_LINK_END		0xf9
#define ASM_LINK_REALTIME	0x09
#define ASM_LINK_KIND_BITS	0x1f
#define ASM_STREAM_BREAK	0xf4

#ifndef __ASSEMBLER__

#include <avr/interrupt.h>

#include "core/protocol/layouts.h"

#define COUNTS_PER_TICK	(LINK_TICK_US * COUNTS_PER_US)

/* For a variable that interrupts.S uses, out of the optimiser's sight. */
#define FOR_HANDLERS	__attribute__((__used__))

#define QUOTE(text)	#text
#define fixed_get(name) ({						\
	u8 value;							\
									\
	asm volatile("mov %0, " QUOTE(name) : "=r" (value));		\
	value;								\
})
#define fixed_set(name, value) asm volatile("mov " QUOTE(name) ", %0" : : "r" ((u8)(value)))

void clock_init(void);
/* Sleeps until events_pending(), or until @tick, which is at most NAP_MAX_TICKS ahead. */
void clock_nap(u16 tick);
void link_init(void);
void din_init(void);
/* Until the next din_init(), with interrupts off. Only a board with USB has it. */
void din_stop(void);

#endif
#endif
