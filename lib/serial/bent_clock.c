// SPDX-License-Identifier: GPL-2.0-or-later
#include <endian.h>
#include <glob.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "core/midi/midi.h"
#include "lib/serial/bent_clock.h"

#define MIDI_BEND		((double)MIDI_BAUD / ALIAS_BAUD)
/* Until April 2024, the Pi 5's overlays stated this rate. They took its clock for twice as fast. */
#define PI5_MISTAKEN_HZ		122880000
#define PI5_TRUE_HZ		50000000

/* The first number of a property, or 0 if it has none. */
static uint32_t first_cell(const char *node, const char *property)
{
	char path[PATH_MAX];
	uint32_t cell;
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", node, property);
	file = fopen(path, "re");
	if (!file)
		return 0;
	if (fread(&cell, sizeof(cell), 1, file) != 1)
		cell = 0;
	fclose(file);
	return be32toh(cell);
}

static double bend_of(const char *clock)
{
	uint64_t multiplier = first_cell(clock, "clock-mult");
	uint64_t divisor = first_cell(clock, "clock-div");
	uint32_t stated_hz = first_cell(clock, "clock-frequency");

	/* One way is a multiplier that no hardware has, between the true clock and the UART. */
	if (divisor && multiplier * MIDI_BAUD == divisor * ALIAS_BAUD)
		return MIDI_BEND;
	/* The other is a fixed rate in place of the true clock. Only its name gives it away. */
	if (!stated_hz || strncmp(strrchr(clock, '/'), "/midi", strlen("/midi")))
		return 0;
	return stated_hz == PI5_MISTAKEN_HZ ? (double)PI5_TRUE_HZ / stated_hz : MIDI_BEND;
}

double clock_bend(const char *tree, const char *uart)
{
	uint32_t phandle = first_cell(uart, "clocks");
	char pattern[PATH_MAX];
	double bend = 0;
	glob_t nodes;

	/* A clock with no registers stands in one of these two places. */
	snprintf(pattern, sizeof(pattern), "%s/{*,clocks/*}", tree);
	if (!phandle || glob(pattern, GLOB_BRACE, NULL, &nodes))
		return 0;
	for (size_t i = 0; i < nodes.gl_pathc; i++)
		if (first_cell(nodes.gl_pathv[i], "phandle") == phandle)
			bend = bend_of(nodes.gl_pathv[i]);
	globfree(&nodes);
	return bend;
}
