/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Several ports on one plain serial line, as the "to host" socket of a sound module has
 * them. The two bytes F5 nn choose port nn, counted from 1, until the next F5. Each
 * direction has its own choice.
 *
 * A line with one port has no F5, and passes through here unchanged.
 */
#ifndef DINMIDI_CORE_LINE_PORT_SELECT_H
#define DINMIDI_CORE_LINE_PORT_SELECT_H

#include "core/port/ports.h"

#define PORT_SELECT		0xf5
#define PORT_SELECT_SIZE	2
/* A pull can give this many bytes more than there is room for. */
#define PORT_SELECT_EXCESS	(PORT_SELECT_SIZE + 2)

/* All zero is a line on which nothing has passed. */
struct port_select_in {
	u8 port;
	bool selecting;			/* an F5 has come, and its number has not */
	u8 first_port_number;		/* the nn, less 1, whose bytes port 0 got last */
};

struct port_select_out {
	u8 selected;			/* the port of the last byte */
	u64 selected_until_ns;		/* after this, F5 is sent again even for the same port */
	bool in_sysex;			/* no F5 may go, since it would end the SysEx */

	u8 turn;			/* the port whose data goes next, if it has any */
	u32 turn_bytes;			/* that it has sent in this turn */
	u32 owed_bytes[MIDI_PORTS_MAX];	/* by which a port's next turn is longer */

	/* The ports that have had nothing to give, since port_select_begin(). */
	u32 no_realtime, no_data;
};

/* What goes on the line next. */
struct port_select_unit {
	struct midi_port *port;
	u8 select_length;		/* PORT_SELECT_SIZE if the bytes begin with an F5, or 0 */
	u8 length;			/* with those */
	u8 bytes[PORT_SELECT_SIZE + 3];
};

/* Gives bytes from the line to their ports. */
void port_select_receive(struct port_select_in *in, struct midi_ports *ports, const u8 *bytes,
			 size_t length, u64 now_ns);
/* A byte was damaged. Returns the port that it was probably for. */
struct midi_port *port_select_damage(struct port_select_in *in, struct midi_ports *ports);

/* A run calls the first, then pulls for as long as it has room and gets bytes, then the last. */
void port_select_begin(struct port_select_out *out);
bool port_select_pull(struct port_select_out *out, struct midi_ports *ports, u32 room, u64 now_ns,
		      struct port_select_unit *unit);
void port_select_end(struct port_select_out *out, struct midi_ports *ports);

#endif
