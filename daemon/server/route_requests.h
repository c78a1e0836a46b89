/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The request to keep the routes of a card that has no board. */
#ifndef DINMIDI_DAEMON_SERVER_ROUTE_REQUESTS_H
#define DINMIDI_DAEMON_SERVER_ROUTE_REQUESTS_H

void route_requests_start(void);

#endif
