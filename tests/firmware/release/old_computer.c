// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <sys/param.h>

#include "tests/firmware/release/old_computer.h"

static struct sim *sim;
static struct trace out, in;
static u64 deadline_ns;

void old_computer_poke(void)
{
	deadline_ns = old_core_run();
	sim_stop_by(sim, deadline_ns);
}

void old_computer_deliver(const u8 *bytes, u32 length)
{
	for (u32 i = 0; i < length; i++)
		trace_add(&in, bytes[i], sim_now(sim));
}

static void link_byte(void *context, u8 byte, u32 baud)
{
	old_core_receive(byte, baud);
	old_computer_poke();
}

static void din_byte(void *context, u8 byte, u64 start_ns)
{
	trace_add(&out, byte, start_ns);
}

struct pair pair_start(const char *board, double clock_error_ppm, unsigned int unused)
{
	struct sim_config config = {
		.board = board, .clock_error_ppm = clock_error_ppm, .link_byte = link_byte,
		.din_byte = din_byte,
	};
	unsigned int release;
	struct error error;

	sim = sim_new(&config, &error);
	if (!sim)
		errx(error.code, "%s", error.text);
	release = old_core_start(sim);
	old_computer_poke();
	return (struct pair){ release, sim, &out, &in };
}

void pair_free(void)
{
	old_core_free();
	sim_free(sim);
	trace_free(&out);
	trace_free(&in);
}

void pair_run(u64 ns)
{
	u64 end_ns = sim_now(sim) + ns;

	while (sim_now(sim) < end_ns) {
		sim_run(sim, MIN(deadline_ns, end_ns));
		if (sim_now(sim) >= deadline_ns)
			old_computer_poke();
	}
}
