/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The bytes from MIDI IN, between an interrupt handler and the main loop. */
#ifndef DINMIDI_FIRMWARE_AVR_DIN_IN_H
#define DINMIDI_FIRMWARE_AVR_DIN_IN_H

#include "firmware/avr/chip.h"
#include "firmware/hal/board.h"

struct din_in_ring {
	u8 bytes[DIN_IN_RING];
	u8 stop_low[DIN_IN_RING];	/* the count at which the stop bit was sampled */
	u8 stop_high[DIN_IN_RING];
};

/* The handler writes these three. The head is the newest entry's index. */
extern volatile struct din_in_ring din_in_ring[PORTS];
extern volatile u8 din_in_head[PORTS];
extern volatile u8 din_in_bad_stop_bits[PORTS];

/* For the handler of a UART. Inline, since a call would make it save every register. */
static inline __attribute__((__always_inline__)) void din_in_keep(u8 port, u8 byte)
{
	u16 count = TCNT1;
	u8 index = ++din_in_head[port] % DIN_IN_RING;

	din_in_ring[port].bytes[index] = byte;
	din_in_ring[port].stop_low[index] = count;
	din_in_ring[port].stop_high[index] = count >> 8;
	fixed_set(NO_EVENTS, 0);
}

/* The same, given what the UART has in UCSRA and UDR. Each UART has those bits in the same place. */
static inline __attribute__((__always_inline__)) void din_in_take(u8 port, u8 flags, u8 byte)
{
#ifdef FE1
	if (flags & (_BV(FE1) | _BV(DOR1))) {
		byte = MIDI_STREAM_BREAK;
		din_in_bad_stop_bits[port]++;
	}
#endif
	din_in_keep(port, byte);
}

#endif
