/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The commands of a board with LINK_FEATURE_ROUTES. Documentation/internals/link.md is their text.
 */
#ifndef DINMIDI_CORE_PROTOCOL_ROUTES_H
#define DINMIDI_CORE_PROTOCOL_ROUTES_H

#include "core/protocol/layouts.h"

/* A route is the seven bytes of a struct midi_route. */
#define LINK_ROUTES_A_COMMAND	4

enum link_routes_command {
	LINK_ROUTES_READ	= 0x10,	/* an index; the reply is the count, and routes from there */
	LINK_ROUTES_STAGE	= 0x11,	/* an index, and routes for the next table */
	LINK_ROUTES_COMMIT	= 0x12,	/* a struct link_routes_commit */
};

struct link_routes_commit {
	u8 count;
	u8 crc[2];	/* of that many staged routes, as a frame's is made */
};

#endif
