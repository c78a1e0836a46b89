/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * All the state of a port, which is one MIDI IN and one MIDI OUT. player.c
 * and listener.c each change only their own part of it.
 */
#ifndef DINMIDI_FIRMWARE_PORT_PORT_H
#define DINMIDI_FIRMWARE_PORT_PORT_H

#include "core/midi/held.h"
#include "core/midi/parser.h"
#include "firmware/hal/board.h"

/* Powers of two. A credit is the room for one byte in a queue. */
#define PLAYER_DATA_CREDITS	64
#define PLAYER_REALTIME_CREDITS	8
#define LISTENER_HISTORY	128

/* A byte for MIDI OUT, where it comes from, and the tick of its start bit. */
struct player_choice {
	u8 source;
	u8 byte;
	u16 start;
};

struct player {
	u8 data_head, data_tail;
	u8 realtime_head, realtime_tail;
	/* The credits that have come back, modulo 256: the tails, once the wire has finished. */
	u8 data_played, realtime_played;

	struct player_choice offer;
	bool changed;		/* there may be a better offer */
	bool wire_busy;
	u16 wire_free;
	bool expecting;
	u16 expected_by;
	bool finishing;
	u8 status_queued;	/* by player_queue_message() */

	const u8 *merge;
	u8 merge_length;
	bool status_lost;	/* the receiver's running status is not the parser's */
	struct midi_parser merge_parser;

	bool panicking;
	u8 releases;		/* by a panic, since the data queue last moved */
	struct midi_message release;

	struct midi_parser parser;	/* follows the data queue, as it is played */
	u8 data[PLAYER_DATA_CREDITS];
	u8 realtime[PLAYER_REALTIME_CREDITS];
	u16 realtime_stamps[PLAYER_REALTIME_CREDITS];
	struct midi_held held;
};

struct listener {
	bool forwarding;
	/* Offsets, in this order: sent <= ready <= written. */
	u16 sent, ready, written;
	u8 kept;		/* bytes of the history that came since the greeting */
	u16 pause_ends;
	struct midi_parser parser;
	u8 history[LISTENER_HISTORY];	/* router.c has it while no link is up */
};

/* They start at zero in each session, and wrap. */
struct port_counts {
	u16 framing_errors, overruns, late;
	bool changed;		/* since the computer was told */
};

struct port {
	/* The link sets these two. */
	bool steady;
	u8 played_told;		/* both queues' played counts added, as of the last STATUS */

	struct port_counts counts;
	struct player player;
	struct listener listener;
};

extern struct port ports[PORTS];

/*
 * With one port this is a constant, which the compiler carries into every
 * function that takes the port. At 8 MHz there is no time to follow a pointer.
 */
static inline struct port *port_at(u8 number)
{
	return &ports[PORTS > 1 ? number : 0];
}

static inline u8 port_number(const struct port *port)
{
	return PORTS > 1 ? (port != ports) + (port == ports + PORTS - 1) : 0;
}

_Static_assert(PORTS == 1 || PORTS == 3, "port_number() and for_all_ports() know no other count");

/*
 * Three ports leave no time for pointers either. A function that is marked FOR_SPEED
 * has all that it calls built into it, so for_all_ports() gives each port code of its own.
 */
#define for_all_ports(function) do {		\
	function(port_at(0));			\
	if (PORTS > 1) {			\
		function(port_at(1));		\
		function(port_at(2));		\
	}					\
} while (0)

#if PORTS > 1
#define FOR_SPEED	__attribute__((__flatten__))
#else
#define FOR_SPEED
#endif

void port_init(u8 number);
/* Adds MIDI IN's errors since the last call to the port's counts. */
void port_count_errors(struct port *port);

/* link/ provides these two. A computer has every port from its HELLO until its session ends. */
bool ports_have_computer(void);
/* The last byte of one of the port's queues has been played. */
void port_ran_empty(struct port *port);

#endif
