/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Offers the job queue to the daemon's clients on the socket. */
#ifndef DINMIDI_DAEMON_SERVER_JOB_REQUESTS_H
#define DINMIDI_DAEMON_SERVER_JOB_REQUESTS_H

void job_requests_start(void);
/* Cancels every job, and runs the loop until all have ended. Call it before server_stop(). */
void job_requests_stop(void);

#endif
