/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives a new card with no board the routes that were kept for it. A board keeps its own. */
#ifndef DINMIDI_DAEMON_DEVICES_SAVED_ROUTES_H
#define DINMIDI_DAEMON_DEVICES_SAVED_ROUTES_H

/* @name is the device's. A failure is logged. */
void saved_routes_restore(int card, const char *name);

#endif
