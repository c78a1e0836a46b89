// SPDX-License-Identifier: GPL-2.0-or-later
/* mega MEASUREMENT HOST fast|slow COUNT SEED: one of `make bench`'s runs of the Mega. */
#include <err.h>
#include <stdlib.h>

#include "tests/bench/lib/bench.h"
#include "tests/bench/lib/mega.h"

/* A figure's name begins with its host's, but for the first. */
static const char *const hosts[] = {
	[MEGA_QUIET] = "quiet", [MEGA_POLLING] = "polling", [MEGA_ONE_PACKET] = "one_packet",
};

static struct mega_setup setup;

static void print_figure(const char *name, double value)
{
	printf("figure %s%s%s %.2f\n", setup.host ? hosts[setup.host] : "", setup.host ? "_" : "", name,
	       value);
}

static void print_worst(const char *name, struct delays delays)
{
	print_figure(name, delays_summarize(&delays).max_us);
	delays_free(&delays);
}

/* The table takes the worst of a name's lines. */
static void print_wire_use(const char *name)
{
	for (enum mega_load load = 0; load < MEGA_LOADS; load++)
		print_figure(name, mega_wire_use_percent(&setup, load));
}

int main(int argc, char **argv)
{
	if (argc != 6)
		errx(2, "usage: mega MEASUREMENT HOST fast|slow COUNT SEED");
	while (strcmp(hosts[setup.host], argv[2]))
		if (++setup.host == ARRAY_SIZE(hosts))
			errx(2, "there is no host '%s'", argv[2]);
	setup.clock_error_ppm = bench_tolerance_ppm("mega") * (strcmp(argv[3], "slow") ? 1 : -1);
	setup.count = atoi(argv[4]);
	setup.seed = atoi(argv[5]);
	setup.steady = strstr(argv[1], "steady") || !strcmp(argv[1], "skew");

	if (!strcmp(argv[1], "wire_use"))
		print_wire_use("mega_wire_use_percent");
	else if (!strcmp(argv[1], "steady_wire_use"))
		print_wire_use("mega_steady_wire_use_percent");
	else if (!strcmp(argv[1], "clock"))
		print_worst("mega_clock_behind_dumps_us", mega_clock_behind_dumps(&setup, false));
	else if (!strcmp(argv[1], "clock_full_ins"))
		print_worst("mega_clock_behind_six_dumps_us", mega_clock_behind_dumps(&setup, true));
	else if (!strcmp(argv[1], "steady_clock"))
		print_worst("mega_steady_clock_behind_six_dumps_us", mega_clock_behind_dumps(&setup, true));
	else if (!strcmp(argv[1], "skew"))
		print_worst("ports_skew_us", mega_skew(&setup));
	else
		errx(2, "there is no measurement '%s'", argv[1]);
	return 0;
}
