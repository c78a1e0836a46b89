// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/port/route.h"

#define MAY_BE_LEFT_OUT	(MIDI_ROUTE_CLOCK | MIDI_ROUTE_SYSEX | MIDI_ROUTE_SENSING)
#define ALL_CHANNELS	0xffff

static u16 mask_of(const u8 bytes[2])
{
	return bytes[0] | (u16)bytes[1] << 8;
}

bool midi_route_is_valid(const struct midi_route *route, u8 ports)
{
	u16 to = mask_of(route->to);

	/* In two steps, since the AVR cannot shift an int by 16. */
	return route->from < ports && to && !(to >> (ports - 1) >> 1) &&
	       route->move_to <= MIDI_CHANNELS && !(route->left_out & ~MAY_BE_LEFT_OUT);
}

static void add(struct midi_route_map *map, u16 channels, u8 move_to, u8 left_out)
{
	u16 own = 1, moved = move_to ? 1U << (move_to - 1) : 0;
	u8 channel;

	for (channel = 0; channel < MIDI_CHANNELS; channel++, own <<= 1)
		if (channels & own)
			map->channels[channel] |= moved ?: own;
	map->kinds |= (MAY_BE_LEFT_OUT | MIDI_ROUTE_OTHER) & ~left_out;
}

void midi_route_map_add(struct midi_route_map *map, u8 from, u8 to, const struct midi_route *route)
{
	if (route->from == from && (mask_of(route->to) >> to & 1))
		add(map, mask_of(route->channels), route->move_to, route->left_out);
}

void midi_route_map_add_thru(struct midi_route_map *map, u8 left_out)
{
	add(map, ALL_CHANNELS, 0, left_out);
}

static void strand_channel(u8 out, const struct midi_route_map *old, const struct midi_route_map *new,
			   const struct midi_held *held, struct midi_held *stranded)
{
	u8 notes[MIDI_NOTES / 8] = { }, pedals = 0, in, i;

	for (in = 0; in < MIDI_CHANNELS; in++) {
		if (!((old->channels[in] & new->channels[in]) >> out & 1))
			continue;
		for (i = 0; i < MIDI_NOTES / 8; i++)
			notes[i] |= held->notes[in][i];
		pedals |= held->pedals[in];
	}
	for (i = 0; i < MIDI_NOTES / 8; i++)
		stranded->notes[out][i] |= ~notes[i];
	stranded->pedals[out] |= ~pedals;
}

bool midi_route_strands(const struct midi_route_map *old, const struct midi_route_map *new,
			const struct midi_held *held, struct midi_held *stranded)
{
	u16 losing = 0;
	u8 channel;

	for (channel = 0; channel < MIDI_CHANNELS; channel++)
		losing |= old->channels[channel] & ~new->channels[channel];
	for (channel = 0; channel < MIDI_CHANNELS; channel++)
		if (losing >> channel & 1)
			strand_channel(channel, old, new, held, stranded);
	return losing;
}
