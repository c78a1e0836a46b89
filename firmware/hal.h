/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * All that the files of this folder ask of the hardware. avr/ provides it on a
 * board; they also compile for the host. Nothing here waits, and no interrupt
 * handler calls back: all of the C code runs in one loop.
 */
#ifndef DINMIDI_FIRMWARE_HAL_H
#define DINMIDI_FIRMWARE_HAL_H

#include "core/protocol/layouts.h"

struct board {
	u8 speeds;		/* a mask of enum link_speed */
	u8 features;
	char name[sizeof(((struct link_welcome *)0)->board)];
};

/* The AVR keeps constants in its scarce RAM, unless told. */
#ifdef __AVR__
#define IN_FLASH __flash
#else
#define IN_FLASH
#endif

extern const IN_FLASH struct board board;

/* Ticks of LINK_TICK_US. It has to be called at least every 30 ms. */
u16 clock_ticks(void);

/* Whether a byte has come, an offer was taken or a nap ran out, since events_clear(). */
bool events_pending(void);
void events_clear(void);

/* The link. */
void uart_set_speed(u8 speed);
bool uart_receive(u8 *byte);
/* Whether a REALTIME frame has begun to arrive since the last clearing, perhaps behind others. */
bool uart_realtime_coming(void);
void uart_realtime_clear(void);
bool uart_can_send(void);
void uart_send(u8 byte);
bool uart_all_sent(void);

/*
 * MIDI OUT holds one offer, and takes it at its start bit. @start is within
 * 2048 ticks of now, and not before the end of the byte that is on the wire.
 * Returns the tick at which the byte will start: later, if @start is too near.
 */
u16 din_out_offer(u8 byte, u16 start);
bool din_out_taken(void);
/* Returns false if the offer has been taken. */
bool din_out_withdraw(void);

/* MIDI IN. A framing error or an overrun comes as MIDI_STREAM_BREAK. */
bool din_in_receive(u8 *byte);
/* The tick at which the byte last received began. */
u16 din_in_start(void);

/* Adds the errors since the last call to @counts. Returns whether there were any. */
bool errors_collect(u16 counts[LINK_COUNTS]);

#endif
