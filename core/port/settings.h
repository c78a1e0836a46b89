/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a user can choose for a port. Documentation/reference/driver.md describes each choice. */
#ifndef DINMIDI_CORE_PORT_SETTINGS_H
#define DINMIDI_CORE_PORT_SETTINGS_H

#include "core/types.h"

struct midi_settings {
	bool send_sensing;
	bool pass_sensing;
	bool watch_sensing;
	bool running_status;
	bool end_on_close;
	bool steady;
	bool pure_sysex;	/* no real-time byte goes inside a SysEx */
	u32 steady_delay_us;	/* 0 leaves it to the line */
	u32 delay_us;		/* by which all output is held back */
};

#endif
