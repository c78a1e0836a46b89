/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Offers the queue to the daemon's clients on the socket. */
#ifndef DINMIDI_DAEMON_SERVER_JOB_REQUESTS_H
#define DINMIDI_DAEMON_SERVER_JOB_REQUESTS_H

void jobs_start(void);
/* Cancels every job, and runs the loop until their wires are clear. Call it before server_stop(). */
void jobs_stop(void);

#endif
