// SPDX-License-Identifier: GPL-2.0-or-later
/* A trace of the DIN pins. simavr's writer would stamp it by the board's own clock. */
#include <inttypes.h>

#include "sim/parts.h"

#define STEP_NS 100

static const char ids[] = { [VCD_OUT] = 'o', [VCD_IN] = 'i' };

void vcd_begin(struct sim *sim)
{
	if (!sim->config.vcd)
		return;
	fprintf(sim->config.vcd,
		"$timescale %d ns $end\n"
		"$scope module %s $end\n"
		"$var wire 1 o midi_out $end\n"
		"$var wire 1 i midi_in $end\n"
		"$upscope $end\n"
		"$enddefinitions $end\n"
		"#0\n1o\n1i\n", STEP_NS, sim->model->name);
}

static void stamp(struct sim *sim)
{
	u64 time = (sim_now(sim) + STEP_NS / 2) / STEP_NS;

	if (time != sim->vcd_time)
		fprintf(sim->config.vcd, "#%" PRIu64 "\n", time);
	sim->vcd_time = time;
}

void vcd_change(struct sim *sim, enum vcd_signal signal, bool level)
{
	if (!sim->config.vcd)
		return;
	stamp(sim);
	fprintf(sim->config.vcd, "%d%c\n", level, ids[signal]);
}

/* A reader needs a time after the last edge to see the last stop bit. */
void sim_vcd_flush(struct sim *sim)
{
	if (!sim->config.vcd)
		return;
	stamp(sim);
	fflush(sim->config.vcd);
}
