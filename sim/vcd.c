// SPDX-License-Identifier: GPL-2.0-or-later
/* A trace of the DIN pins. simavr's writer would stamp it by the board's own clock. */
#include <inttypes.h>

#include "sim/parts.h"

#define STEP_NS 100

static const char *const ids[] = { [VCD_OUT] = "opq", [VCD_IN] = "ijk" };
static const char *const suffixes[SIM_PORTS_MAX] = { "", "_2", "_3" };

void vcd_begin(struct sim *sim)
{
	FILE *vcd = sim->config.vcd;

	if (!vcd)
		return;
	fprintf(vcd, "$timescale %d ns $end\n$scope module %s $end\n", STEP_NS, sim->model->name);
	for (unsigned int port = 0; port < sim_ports(sim); port++)
		fprintf(vcd, "$var wire 1 %c midi_out%s $end\n$var wire 1 %c midi_in%s $end\n",
			ids[VCD_OUT][port], suffixes[port], ids[VCD_IN][port], suffixes[port]);
	fputs("$upscope $end\n$enddefinitions $end\n#0\n", vcd);
	for (unsigned int port = 0; port < sim_ports(sim); port++)
		fprintf(vcd, "1%c\n1%c\n", ids[VCD_OUT][port], ids[VCD_IN][port]);
}

static void stamp(struct sim *sim)
{
	u64 time = (sim_now(sim) + STEP_NS / 2) / STEP_NS;

	if (time != sim->vcd_time)
		fprintf(sim->config.vcd, "#%" PRIu64 "\n", time);
	sim->vcd_time = time;
}

void vcd_change(const struct din *din, enum vcd_signal signal, bool level)
{
	struct sim *sim = din->sim;

	if (!sim->config.vcd)
		return;
	stamp(sim);
	fprintf(sim->config.vcd, "%d%c\n", level, ids[signal][din - sim->din]);
}

/* A reader needs a time after the last edge to see the last stop bit. */
void sim_vcd_flush(struct sim *sim)
{
	if (!sim->config.vcd)
		return;
	stamp(sim);
	fflush(sim->config.vcd);
}
