// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/port/outlet.h"
#include "firmware/port/router.h"
#include "firmware/timer.h"

#define STALL_BEATS	MS_TO_BEATS(MIDI_SYSEX_STALL_MS)
#define SILENT_BEATS	MS_TO_BEATS(MIDI_SENSING_LOST_MS)

/* What the router keeps for one MIDI IN. */
struct inlet {
	struct midi_route_map maps[PORTS];	/* to each OUT */
	u8 still_beats;		/* since the last message that was not real-time */
	u8 silent_beats;	/* since the last of any kind */
	bool sensing;		/* the sender uses active sensing */
	bool announced;		/* the outlets know of the message that is coming in */
};

static enum { STOPPED, WITHOUT_ROUTES, WITH_ROUTES } state;

/* The ATmega16 has no RAM left for it, and only a link uses the listener's history. */
static struct inlet *inlet_of(struct port *port)
{
	_Static_assert(sizeof(struct inlet) <= sizeof(port->listener.history), "no room for routes");

	return (struct inlet *)port->listener.history;
}

void router_start(bool with_thru)
{
	u8 n;

	for (n = 0; n < PORTS; n++)
		memset(inlet_of(port_at(n)), 0, sizeof(struct inlet));
	if (with_thru)
		midi_route_map_add_thru(&inlet_of(port_at(0))->maps[0], 0);
	outlets_init();
	state = WITHOUT_ROUTES;
}

void router_add(const struct midi_route *route)
{
	struct inlet *inlet = inlet_of(port_at(route->from));
	u8 to;

	for (to = 0; to < PORTS; to++)
		midi_route_map_add(&inlet->maps[to], route->from, to, route);
	state = WITH_ROUTES;
}

void router_stop(void)
{
	state = STOPPED;
}

bool router_runs(void)
{
	return state != STOPPED;
}

bool router_has_routes(void)
{
	return state == WITH_ROUTES;
}

void router_message(struct port *from, const struct midi_message *message)
{
	struct inlet *inlet = inlet_of(from);
	u8 first = message->bytes[0], to;
	struct midi_message copy;

	if (!router_runs())
		return;
	inlet->silent_beats = 0;
	/* The thru alone passes FE on, and leaves it to the instrument to notice a silence. */
	if (first == MIDI_ACTIVE_SENSING)
		inlet->sensing = router_has_routes();
	if (!midi_is_realtime(first)) {
		inlet->still_beats = 0;
		inlet->announced = false;
	}
	timer_stay_awake();
	if (PORTS > 1 && !midi_is_status(first)) {
		for (to = 0; to < PORTS; to++)
			if (midi_route_copies(&inlet->maps[to], first))
				outlet_put_sysex_data(port_at(to), port_number(from), message);
		return;
	}
	copy = *message;
	for (to = 0; to < PORTS; to++) {
		u16 copies = midi_route_copies(&inlet->maps[to], first);

		while (copies) {
			copy.bytes[0] = midi_route_next_copy(&copies, first);
			outlet_put(port_at(to), port_number(from), &copy);
		}
	}
}

/* Tells the outlets of a message of three bytes that lacks only its last. */
static void announce(struct port *from)
{
	const struct midi_message *partial = &from->listener.parser.partial;
	struct inlet *inlet = inlet_of(from);
	u8 to;

	if (partial->length != 2 || inlet->announced)
		return;
	inlet->announced = true;
	for (to = 0; to < PORTS; to++) {
		u16 copies = midi_route_copies(&inlet->maps[to], partial->bytes[0]);

		if (copies)
			outlet_announce(port_at(to), port_number(from),
					midi_route_next_copy(&copies, partial->bytes[0]));
	}
}

void router_step(void)
{
	if (!router_runs())
		return;
	outlets_step();
	for_all_ports(announce);
}

void router_beat(struct port *from)
{
	struct inlet *inlet = inlet_of(from);
	bool stalled, lost;
	u8 to;

	if (!router_runs())
		return;
	stalled = inlet->still_beats == STALL_BEATS;
	inlet->still_beats += !stalled;
	lost = inlet->sensing && inlet->silent_beats++ > SILENT_BEATS;
	if (!lost && !stalled)
		return;
	if (lost)
		inlet->sensing = false;
	for (to = 0; to < PORTS; to++) {
		if (lost)
			outlet_release(port_at(to), port_number(from));
		if (stalled)
			outlet_stalled(port_at(to), port_number(from));
	}
}
