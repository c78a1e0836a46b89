// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/port/alone.h"
#include "firmware/port/router.h"

bool alone_has_cable(void)
{
	return false;
}

void alone_message(struct port *port, const struct midi_message *message)
{
	router_message(port, message);
}

void alone_beat(struct port *port)
{
	router_beat(port);
}

void alone_restart(struct port *port)
{
	router_stop();
}
