// SPDX-License-Identifier: GPL-2.0-or-later
#include "firmware/hal/din.h"
#include "firmware/port/port.h"

struct port ports[PORTS];

void port_init(u8 number)
{
	memset(port_at(number), 0, sizeof(struct port));
}

void port_count_errors(struct port *port)
{
	u8 framing_errors = din_in_framing_errors(port_number(port));
	u8 overruns = din_in_overruns(port_number(port));

	if (!(framing_errors | overruns))
		return;
	port->counts.framing_errors += framing_errors;
	port->counts.overruns += overruns;
	port->counts.changed = true;
}
