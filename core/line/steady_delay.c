// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/line/steady_delay.h"
#include "core/midi/midi.h"
#include "core/timeouts.h"

/* The longest waits of this many spells are put down to stalls of the computer. */
#define SPELLS_IGNORED	2
/* A delay is rounded up to a multiple of this, since people read it and type it in. */
#define STEP_US		50
/*
 * The delay rises only if at least 3 messages, and one in 200, were late. Fewer are taken for
 * an accident, which is no reason to delay all later music.
 */
#define LATE_MIN	3
#define LATE_ONE_IN	200

void wait_meter_add(struct wait_meter *meter, s64 wait_ns, u64 now_ns)
{
	u32 wait_ns_max = MIDI_US(STEADY_DELAY_FOUND_MAX_US);
	u32 wait_us = wait_ns < 0 ? 0 : (u32)midi_earlier(wait_ns, wait_ns_max) / 1000;

	if (now_ns >= meter->spell_ends_ns) {
		meter->spell = (meter->spell + 1) % WAIT_METER_SPELLS;
		meter->longest_us[meter->spell] = 0;
		meter->spell_ends_ns = now_ns + STEADY_SPELL_NS;
	}
	if (wait_us > meter->longest_us[meter->spell])
		meter->longest_us[meter->spell] = wait_us;
}

/* Finds the third longest. With so few spells, counting is simpler than sorting. */
u32 wait_meter_longest_us(const struct wait_meter *meter)
{
	u32 best_us = 0;
	int i, j;

	for (i = 0; i < WAIT_METER_SPELLS; i++) {
		int as_long = 0;

		for (j = 0; j < WAIT_METER_SPELLS; j++)
			as_long += meter->longest_us[j] >= meter->longest_us[i];
		if (as_long > SPELLS_IGNORED && meter->longest_us[i] > best_us)
			best_us = meter->longest_us[i];
	}
	return best_us;
}

void steady_delay_use(struct steady_delay *delay, u8 last_byte, u64 now_ns)
{
	delay->messages++;
	if (last_byte != MIDI_ACTIVE_SENSING)
		delay->music_ns = now_ns;
}

static void set(struct steady_delay *delay, u32 us)
{
	if (us > STEADY_DELAY_FOUND_MAX_US)
		us = STEADY_DELAY_FOUND_MAX_US;
	delay->us = (us + STEP_US - 1) / STEP_US * STEP_US;
}

void steady_delay_review(struct steady_delay *delay, u32 needed_us, u64 now_ns)
{
	/* Changes are of a quarter at least, so that the delay does not creep in many steps. */
	u32 quarter_us = delay->us / 4;

	if (!delay->music_ns) {
		if (!delay->us || needed_us < delay->us - quarter_us)
			set(delay, needed_us);
	} else if (now_ns < delay->music_ns + STEADY_PAUSE_NS) {
		return;
	} else if (delay->late >= LATE_MIN && delay->late >= delay->messages / LATE_ONE_IN) {
		set(delay, needed_us > delay->us + quarter_us ? needed_us : delay->us + quarter_us);
	}
	delay->messages = 0;
	delay->late = 0;
}
