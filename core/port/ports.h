/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The ports of one interface, which one line serves. */
#ifndef DINMIDI_CORE_PORT_PORTS_H
#define DINMIDI_CORE_PORT_PORTS_H

#include "core/port/port.h"

#define MIDI_PORTS_MAX	16

/* All zero is a set with no ports. It may grow between two runs, and never shrinks. */
struct midi_ports {
	struct midi_port *at[MIDI_PORTS_MAX + 1];	/* ended by NULL */
	u8 count;
};

#define midi_for_each_port(port, ports) \
	for ((port) = (ports)->at[0]; (port); (port) = (ports)->at[(port)->number + 1])

/* Gives @port the next number. The ports then divide the work that one run may do. */
void midi_ports_add(struct midi_ports *ports, struct midi_port *port);
/*
 * Does midi_output_panic() on @port. If its note offs may not wait, and another port's SysEx
 * holds the wire that they share, that port gets MIDI_PANIC_NOW too.
 */
void midi_ports_panic(struct midi_ports *ports, struct midi_port *port, u32 flags, u64 now_ns);
/* Whether midi_input_is_behind() holds for any of them. */
bool midi_ports_input_is_behind(const struct midi_ports *ports, u64 now_ns);

#endif
