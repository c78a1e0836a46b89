// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/hal/link.h"
#include "firmware/interface.h"
#include "firmware/link/command.h"
#include "firmware/link/gather.h"
#include "firmware/link/report.h"
#include "firmware/link/session.h"
#include "firmware/port/alone.h"
#include "firmware/port/listener.h"
#include "firmware/port/player.h"
#include "firmware/port/router.h"

#define PASSES_CUT_MAX 4

struct timer timer;
static u8 passes_cut;
static u16 next_beat;

void interface_init(u8 reset_cause)
{
	u8 n;

	timer.now = clock_ticks();
	next_beat = timer.now;
	for (n = 0; n < PORTS; n++)
		port_init(n);
	router_stop();
	command_init();
	report_init();
	session_init(reset_cause);
}

void interface_panic(void)
{
	u8 n;

	for (n = 0; n < PORTS; n++)
		player_panic(port_at(n));
	report_panic();
}

FOR_SPEED void interface_step(void)
{
	bool receiving;
	u8 n;

	events_clear();
	timer.now = clock_ticks();
	timer.nap = NAP_MAX_TICKS;

	receiving = session_step();
	for_all_ports(player_step);
	/* A clock may be next on the link, and the rest can wait for a few passes. */
	if (receiving) {
		timer_stay_awake();
		if (++passes_cut < PASSES_CUT_MAX)
			return;
	}
	passes_cut = 0;
	for_all_ports(listener_step);
	router_step();
	if (timer_due(next_beat)) {
		next_beat += MS_TO_TICKS(BEAT_MS);
		timer.beats++;
		session_beat();
		report_beat();
		for (n = 0; n < PORTS; n++)
			alone_beat(port_at(n));
	}
	/* Making a frame takes long, and can wait for a pass. */
	if ((players_need_step() || link_realtime_coming()) && !gather_in_is_behind())
		return;
	report_step();
}
