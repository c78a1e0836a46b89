// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/interface.h"
#include "firmware/link/command.h"
#include "firmware/link/report.h"
#include "firmware/link/session.h"
#include "firmware/port/listener.h"
#include "firmware/port/player.h"
#include "firmware/port/thru.h"

#define PASSES_CUT_MAX 4

struct timer timer;
static u8 passes_cut;
static u16 next_beat;

void interface_init(void)
{
	timer.now = clock_ticks();
	next_beat = timer.now;
	command_init();
	player_init();
	listener_init();
	thru_init();
	report_init();
	session_init();
}

void interface_step(void)
{
	bool receiving;

	events_clear();
	timer.now = clock_ticks();
	timer.nap = NAP_MAX_TICKS;

	receiving = session_step();
	player_step();
	/* A clock may be next on the link, and the rest can wait for a few passes. */
	if (receiving) {
		timer_stay_awake();
		if (++passes_cut < PASSES_CUT_MAX)
			return;
	}
	passes_cut = 0;
	listener_step();
	if (timer_due(next_beat)) {
		next_beat += MS_TO_TICKS(BEAT_MS);
		timer.beats++;
		session_beat();
		report_beat();
		thru_beat();
	}
	/* Making a frame takes long, and can wait for a pass. */
	if (player_needs_step() || uart_realtime_coming())
		return;
	report_step();
}
