/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The handlers of the software UARTs and the link, highest priority first.
 * A MIDI bit is 256 cycles at 8 MHz, and an edge may be 25 off, so every cycle
 * here is one that another handler can be late by. In C, saving registers alone
 * would take that long.
 */
#include "firmware/avr/chip.h"

.macro load reg, address
	.if \address < 0x60
	in	\reg, \address - __SFR_OFFSET
	.else
	lds	\reg, \address
	.endif
.endm

.macro store address, reg
	.if \address < 0x60
	out	\address - __SFR_OFFSET, \reg
	.else
	sts	\address, \reg
	.endif
.endm

.macro add_z value
	subi	ZL, lo8(-(\value))
	sbci	ZH, hi8(-(\value))
.endm

/* Z = the address of a ring's entry ZL. */
.macro ring_entry ring, size
	andi	ZL, \size - 1
	ldi	ZH, 0
	add_z	\ring
.endm

.macro enter
	load	SAVED_SREG, SREG
	movw	SAVED_Z, ZL
.endm

.macro handler vector
	.global	\vector
\vector:
	enter
.endm

.macro leave
	movw	ZL, SAVED_Z
	store	SREG, SAVED_SREG
	reti
.endm

	.text

#ifdef DIN_IN_BIT

/*
 * The chip puts the capture first, but it has a bit's time and MIDI OUT's edge
 * has none. No other handler can come between a reti and the next instruction.
 */
out_goes_first:
	mov	SCRATCH, ZL
	ldi	ZL, _BV(OCF1A)
	store	TIFR1, ZL
	mov	ZL, SCRATCH
	rcall	TIMER1_COMPA_vect
	cli
	rjmp	in_captured

/* MIDI IN has fallen: a start bit, unless it is gone when it is checked. */
	.global	TIMER1_CAPT_vect
TIMER1_CAPT_vect:
	load	SCRATCH, TIFR1
	sbrc	SCRATCH, OCF1A
	rjmp	out_goes_first
in_captured:
	enter
	load	ZL, ICR1L
	load	ZH, ICR1H
	load	SCRATCH, TCNT1L
	sub	SCRATCH, ZL
	mov	IN_BITS, ZL
	ldi	ZL, IN_CHECK_COUNTS - 2
	cp	SCRATCH, ZL
	brge	2f
	clr	IN_SAMPLES
	mov	ZL, IN_BITS
	add_z	IN_CHECK_COUNTS
1:	store	OCR1BH, ZH
	store	OCR1BL, ZL
	ldi	ZL, _BV(OCF1B)
	store	TIFR1, ZL
	ldi	ZL, TIMSK1_SAMPLING
	store	TIMSK1, ZL
3:	leave

	/* Another handler has made this one so late that the check is due. */
2:	sbic	_SFR_IO_ADDR(DIN_IN_PIN), DIN_IN_BIT
	rjmp	3b
	ldi	ZL, 9
	mov	IN_SAMPLES, ZL
	mov	ZL, IN_BITS
	add_z	BIT_COUNTS + IN_SAMPLE_COUNTS
	rjmp	1b

#endif
#ifdef DIN_OUT_BIT

/* MIDI OUT has an edge to make. The last edge of a byte always rises. */
handler TIMER1_COMPA_vect
	load	SCRATCH, DIN_OUT_PORT
	sbrs	SCRATCH, DIN_OUT_BIT
	rjmp	1f
	lds	ZL, din_out_offered
	or	ZL, OUT_EDGES
	breq	4f
1:	ldi	ZL, _BV(DIN_OUT_BIT)
	eor	SCRATCH, ZL
	load	ZH, OCR1AL
	subi	ZH, -OUT_EARLY_COUNTS
2:	load	ZL, TCNT1L
	sub	ZL, ZH
	brmi	2b
	store	DIN_OUT_PORT, SCRATCH

	load	ZL, OCR1AL
	load	ZH, OCR1AH
	tst	OUT_EDGES
	breq	out_between_bytes
out_next_edge:
	add_z	BIT_COUNTS
	lsr	OUT_EDGES
	brcc	out_next_edge
out_set:
	store	OCR1AH, ZH
	store	OCR1AL, ZL
4:	leave

out_between_bytes:
	sbrs	SCRATCH, DIN_OUT_BIT
	rjmp	out_take_offer
	/* With no offer this is a stale time, at which the handler does nothing. */
	lds	ZL, din_out_compare
	lds	ZH, din_out_compare + 1
	rjmp	out_set

out_take_offer:
	clr	NO_EVENTS
	sts	din_out_offered, NO_EVENTS
	add_z	BIT_COUNTS
	/* Each bit against the one before it. The carry takes the stop bit's edge. */
	lds	OUT_EDGES, din_out_byte
	com	OUT_EDGES
	mov	SCRATCH, OUT_EDGES
	rol	SCRATCH
	eor	OUT_EDGES, SCRATCH
	ror	OUT_EDGES
	brcc	out_next_edge
	rjmp	out_set

#endif
#ifdef DIN_IN_BIT

in_start_bit:
	sbic	_SFR_IO_ADDR(DIN_IN_PIN), DIN_IN_BIT
	rjmp	in_wait
	ldi	ZL, 9
	mov	IN_SAMPLES, ZL
	load	ZL, OCR1BL
	load	ZH, OCR1BH
	add_z	BIT_COUNTS + IN_SAMPLE_COUNTS - IN_CHECK_COUNTS
	store	OCR1BH, ZH
	store	OCR1BL, ZL
	leave

/* The middle of a bit of MIDI IN. */
handler TIMER1_COMPB_vect
	load	SCRATCH, DIN_IN_PIN
	dec	IN_SAMPLES
	brmi	in_start_bit
	breq	in_stop_bit
	lsr	IN_BITS
	bst	SCRATCH, DIN_IN_BIT
	bld	IN_BITS, 7
	load	ZL, OCR1BL
	load	ZH, OCR1BH
	add_z	BIT_COUNTS
	store	OCR1BH, ZH
	store	OCR1BL, ZL
	leave

in_stop_bit:
	/* The data bits' edges are forgotten at once, since the next start bit may be near. */
	ldi	ZL, _BV(ICF1)
	store	TIFR1, ZL
	sbrs	SCRATCH, DIN_IN_BIT
	rjmp	in_framing_error
in_keep:
	lds	ZL, din_in_head
	inc	ZL
	sts	din_in_head, ZL
	ring_entry din_in_ring, DIN_IN_RING
	st	Z, IN_BITS
	load	SCRATCH, OCR1BL
	std	Z + DIN_IN_RING, SCRATCH
	load	SCRATCH, OCR1BH
	std	Z + 2 * DIN_IN_RING, SCRATCH
	clr	NO_EVENTS
in_wait:
	ldi	ZL, TIMSK1_WAITING
	store	TIMSK1, ZL
	leave

in_framing_error:
	ldi	ZL, ASM_STREAM_BREAK
	mov	IN_BITS, ZL
	lds	ZL, din_in_bad_stop_bits
	inc	ZL
	sts	din_in_bad_stop_bits, ZL
	rjmp	in_keep

#endif

/* A nap has run out. */
handler TIMER0_OVF_vect
	clr	NO_EVENTS
	leave

#if BOARD_HAS_USB

/* An endpoint wants the main loop, which asks for its interrupt again when it has to wait. */
handler USB_COM_vect
	load	SCRATCH, UENUM
	load	ZH, UEINT
	clr	NO_EVENTS
	.irp	endpoint, 0, 1, 2, 3, 4, 5, 6
	sbrs	ZH, \endpoint
	rjmp	1f
	ldi	ZL, \endpoint
	store	UENUM, ZL
	store	UEIENX, NO_EVENTS
1:
	.endr
	store	UENUM, SCRATCH
	leave

/* A byte from MIDI IN, as din_in_take() keeps it. */
handler USART1_RX_vect
	load	ZL, UCSR1A
	load	SCRATCH, UDR1
	andi	ZL, _BV(FE1) | _BV(DOR1)
	breq	1f
	lds	ZL, din_in_bad_stop_bits
	inc	ZL
	sts	din_in_bad_stop_bits, ZL
	ldi	ZL, ASM_STREAM_BREAK
	mov	SCRATCH, ZL
1:	lds	ZL, din_in_head
	inc	ZL
	sts	din_in_head, ZL
	ring_entry din_in_ring, DIN_IN_RING
	st	Z, SCRATCH
	load	SCRATCH, TCNT1L
	std	Z + DIN_IN_RING, SCRATCH
	load	SCRATCH, TCNT1H
	std	Z + 2 * DIN_IN_RING, SCRATCH
	clr	NO_EVENTS
	leave

#else

/* A byte from the line. The main loop finds out if the ring has run over. */
handler USART_RX_vect
	load	ZL, UCSR0A
	sbrc	ZL, DOR0
	sts	uart_was_overrun, ZL
	mov	ZL, UART_BYTE
	load	UART_BYTE, UDR0
	cpi	ZL, ASM_LINK_END
	brne	1f
#if defined(PORTS) && PORTS > 1
	mov	ZL, UART_BYTE
	andi	ZL, ASM_LINK_KIND_BITS
	cpi	ZL, ASM_LINK_REALTIME
#else
	ldi	ZL, ASM_LINK_REALTIME
	cp	ZL, UART_BYTE
#endif
	brne	1f
	sts	uart_realtime_begun, UART_BYTE
1:	inc	UART_HEAD
	mov	ZL, UART_HEAD
	ring_entry uart_ring, UART_RING
	st	Z, UART_BYTE
	clr	NO_EVENTS
	leave

#endif
