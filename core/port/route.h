/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A route passes what comes to one MIDI IN on to some MIDI OUTs. This is the rule for what
 * passes and on which channel, for the driver and the firmware alike.
 *
 * Several routes can join the same IN and OUT. They are added up in one map, so that the
 * messages keep their order, and none that two routes pass is sent twice.
 */
#ifndef DINMIDI_CORE_PORT_ROUTE_H
#define DINMIDI_CORE_PORT_ROUTE_H

#include "core/midi/held.h"

#define MIDI_ROUTES_MAX		16

/* The kinds of messages that have no channel. A route can leave out the first three. */
#define MIDI_ROUTE_CLOCK	0x01	/* with Start, Continue, Stop and Song Position */
#define MIDI_ROUTE_SYSEX	0x02
#define MIDI_ROUTE_SENSING	0x04
#define MIDI_ROUTE_OTHER	0x08

/* As it travels on the link, and as a board stores it. A mask has its low byte first. */
struct midi_route {
	u8 from;		/* the port of the MIDI IN */
	u8 to[2];		/* a bit for the port of each MIDI OUT */
	u8 channels[2];		/* a bit for each channel that passes */
	u8 move_to;		/* the channel, from 1, on which they all leave; 0 for their own */
	u8 left_out;		/* MIDI_ROUTE_ bits */
};

/* All that passes from one IN to one OUT. All zero passes nothing. */
struct midi_route_map {
	u16 channels[MIDI_CHANNELS];	/* for each channel, a bit for each that it leaves on */
	u8 kinds;			/* MIDI_ROUTE_ bits */
};

bool midi_route_is_valid(const struct midi_route *route, u8 ports);
/* Adds a valid route to the map from port @from to port @to, if it joins those two. */
void midi_route_map_add(struct midi_route_map *map, u8 from, u8 to, const struct midi_route *route);
/* Adds a thru: the route that passes every channel as it is. */
void midi_route_map_add_thru(struct midi_route_map *map, u8 left_out);

/*
 * For a change from the map @old to @new, while the keys @held are down on MIDI IN. Adds to
 * @stranded each note and pedal of MIDI OUT that may never get its end now, and leaves out
 * those that a route which stays is holding. Returns false if there can be none.
 */
bool midi_route_strands(const struct midi_route_map *old, const struct midi_route_map *new,
			const struct midi_held *held, struct midi_held *stranded);

/* Every route passes something, so this tells whether the map has any. */
static inline bool midi_route_map_is_used(const struct midi_route_map *map)
{
	return map->kinds;
}

static inline u8 midi_route_kind(u8 first)
{
	if (midi_is_sysex_part(first))
		return MIDI_ROUTE_SYSEX;
	if (first == MIDI_SONG_POSITION || (first >= MIDI_CLOCK && first <= MIDI_STOP))
		return MIDI_ROUTE_CLOCK;
	return first == MIDI_ACTIVE_SENSING ? MIDI_ROUTE_SENSING : MIDI_ROUTE_OTHER;
}

/*
 * The copies that leave of a message, or a piece of a SysEx, that begins with @first.
 * It is 0 for none. Give it to midi_route_next_copy() until it is.
 */
static inline u16 midi_route_copies(const struct midi_route_map *map, u8 first)
{
	if (midi_is_channel_status(first))
		return map->channels[first & 0x0f];
	return !!(map->kinds & midi_route_kind(first));
}

/* Takes one copy out of @copies, and returns the byte that it has in place of @first. */
static inline u8 midi_route_next_copy(u16 *copies, u8 first)
{
	u16 rest = *copies;

	*copies &= rest - 1;
	if (!midi_is_channel_status(first))
		return first;
	for (first &= 0xf0; !(rest & 1); rest >>= 1)
		first++;
	return first;
}

#endif
