// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/avr/din_in.h"
#include "firmware/avr/led.h"
#include "firmware/hal/clock.h"
#include "firmware/hal/din.h"

FOR_HANDLERS volatile struct din_in_ring din_in_ring[PORTS];
FOR_HANDLERS volatile u8 din_in_head[PORTS];
FOR_HANDLERS volatile u8 din_in_bad_stop_bits[PORTS];

static u8 in_tail[PORTS], in_overruns[PORTS], bad_stop_bits_told[PORTS];

bool din_in_receive(u8 port, u8 *byte)
{
	u8 waiting = din_in_head[port] - in_tail[port];

	if (!waiting)
		return false;
	/* One entry short of full, since the handler may fill one more while this is read. */
	if (waiting >= DIN_IN_RING) {
		in_tail[port] += waiting - 1;
		in_overruns[port]++;
		*byte = MIDI_STREAM_BREAK;
		return true;
	}
	*byte = din_in_ring[port].bytes[++in_tail[port] % DIN_IN_RING];
	led_show(*byte);
	return true;
}

u16 din_in_start(u8 port)
{
	u8 index = in_tail[port] % DIN_IN_RING;
	u16 start = (din_in_ring[port].stop_high[index] << 8 | din_in_ring[port].stop_low[index]) -
		    STOP_SAMPLE_COUNTS;
	u16 now = clock_ticks();

	return now - (u16)(now * COUNTS_PER_TICK - start + COUNTS_PER_TICK / 2) / COUNTS_PER_TICK;
}

u8 din_in_overruns(u8 port)
{
	u8 count = in_overruns[port];

	in_overruns[port] = 0;
	return count;
}

u8 din_in_framing_errors(u8 port)
{
	u8 count = din_in_bad_stop_bits[port] - bad_stop_bits_told[port];

	bad_stop_bits_told[port] += count;
	return count;
}
