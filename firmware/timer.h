/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Deadlines of the main loop. These are all that there are:
 *
 * port/player.c	the end of the byte on the wire; a stamped byte's tick
 * port/listener.c	the pause after which a piece of a message is forwarded
 * port/merger.c	the wait for the last byte of a message whose status has gone ahead
 * link/report.c	the STATUS that is owed, and the random one of steady mode
 * interface.c		the beat, for the link's silence, COUNTERS, alone.h and the buttons
 * usb/device.c		the wait between a close at 1200 baud and the boot loader
 * avr/led.c		the end of a blink
 * avr/main.c		the end of a wait for the display or an EEPROM
 */
#ifndef DINMIDI_FIRMWARE_TIMER_H
#define DINMIDI_FIRMWARE_TIMER_H

#include "core/protocol/layouts.h"
#include "firmware/hal/clock.h"

#define US_TO_TICKS(us)	((u16)((us) / LINK_TICK_US))
#define MS_TO_TICKS(ms)	US_TO_TICKS((ms) * 1000UL)
#define BYTE_TICKS	US_TO_TICKS(MIDI_BYTE_US)

#define BEAT_MS		4
#define MS_TO_BEATS(ms)	((ms) / BEAT_MS)

#define NAP_MAX_TICKS	250

struct timer {
	u16 now;	/* when this pass of the loop began */
	u8 nap;		/* ticks from then until the next pass is needed */
	u8 beats;
};

extern struct timer timer;

static inline bool tick_before(u16 a, u16 b)
{
	return (s16)(a - b) < 0;
}

static inline u16 tick_later(u16 a, u16 b)
{
	return tick_before(a, b) ? b : a;
}

/* Whether @tick has come. If it has not, the loop will be awake when it does. */
static inline bool timer_due(u16 tick)
{
	s16 ahead = tick - timer.now;

	if (ahead <= 0)
		return true;
	if (ahead < timer.nap)
		timer.nap = ahead;
	return false;
}

static inline void timer_stay_awake(void)
{
	timer.nap = 0;
}

#endif
