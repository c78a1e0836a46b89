/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The routes in the EEPROM. These wait for it, and so belong to the main loop. */
#ifndef DINMIDI_FIRMWARE_LINK_ROUTES_H
#define DINMIDI_FIRMWARE_LINK_ROUTES_H

#include "firmware/link/command.h"

/* Starts the router, if no computer is attached and it does not run yet. */
void routes_start(bool with_thru);
/* Carries the command out and replies, also if the board has no such command. */
void routes_obey(struct command *command);

#endif
