// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "sysex/file/tempo.h"

/* With this bit, the division is frames a second, negated, and ticks a frame. */
#define DIVISION_IN_FRAMES	0x8000
#define DROP_FRAME_RATE		29

struct change {
	uint64_t tick;
	uint32_t number;
	uint32_t beat_us;
	double time_us;
};

static size_t change_count(const struct tempo_map *map)
{
	return map->changes.length / sizeof(struct change);
}

void tempo_add(struct tempo_map *map, uint64_t tick, uint32_t beat_us)
{
	struct change change = { tick, change_count(map), beat_us };

	bytes_append(&map->changes, &change, sizeof(change));
}

static int by_tick(const void *left, const void *right)
{
	const struct change *a = left, *b = right;

	if (a->tick != b->tick)
		return a->tick < b->tick ? -1 : 1;
	return (a->number > b->number) - (a->number < b->number);
}

/* The time of @tick, which comes after the first @count changes and before the others. */
static double time_after(const struct tempo_map *map, size_t count, uint64_t tick)
{
	struct change last = { .beat_us = TEMPO_DEFAULT_US };

	if (count)
		last = ((const struct change *)map->changes.data)[count - 1];
	return last.time_us + (double)(tick - last.tick) * last.beat_us / (map->division ?: 1);
}

void tempo_finish(struct tempo_map *map)
{
	struct change *changes = (struct change *)map->changes.data;

	if (changes)
		qsort(changes, change_count(map), sizeof(*changes), by_tick);
	for (size_t i = 0; i < change_count(map); i++)
		changes[i].time_us = time_after(map, i, changes[i].tick);
}

double tempo_time_us(const struct tempo_map *map, uint64_t tick)
{
	const struct change *changes = (const struct change *)map->changes.data;
	size_t low = 0, high = change_count(map);

	if (map->division & DIVISION_IN_FRAMES) {
		unsigned int rate = 256 - (map->division >> 8), ticks = map->division & 0xff;

		return tick * 1e6 / (rate == DROP_FRAME_RATE ? 29.97 : rate) / (ticks ?: 1);
	}
	while (low < high) {
		size_t middle = (low + high) / 2;

		if (changes[middle].tick <= tick)
			low = middle + 1;
		else
			high = middle;
	}
	return time_after(map, low, tick);
}
