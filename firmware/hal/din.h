/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The wires of each port. @port is the port's number. */
#ifndef DINMIDI_FIRMWARE_HAL_DIN_H
#define DINMIDI_FIRMWARE_HAL_DIN_H

#include "core/types.h"

/*
 * MIDI OUT holds one byte on offer, and takes it at its start bit. @start is within
 * 2048 ticks of now, and not before the end of the byte that is on the wire.
 * Returns the tick at which the byte will start: later, if @start is too near.
 */
u16 din_out_offer(u8 port, u8 byte, u16 start);
bool din_out_taken(u8 port);
/* Returns false if it is too late, and the byte will be sent. */
bool din_out_withdraw(u8 port);

/* Returns false if no byte waits. A framing error or an overrun comes as MIDI_STREAM_BREAK. */
bool din_in_receive(u8 port, u8 *byte);
/* The tick at which the byte last received began. */
u16 din_in_start(u8 port);

/* These return the errors since their last call. */
u8 din_in_framing_errors(u8 port);
u8 din_in_overruns(u8 port);

#endif
