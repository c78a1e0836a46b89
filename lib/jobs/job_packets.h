/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The socket's packets about jobs, as Documentation/internals/socket.md specifies them. No I/O. */
#ifndef DINMIDI_LIB_JOBS_JOB_PACKETS_H
#define DINMIDI_LIB_JOBS_JOB_PACKETS_H

#include "lib/jobs/job.h"
#include "lib/socket/protocol.h"

enum {
	PACKET_JOB_ADD = PACKET_JOBS_FIRST,	/* gets statuses and data until it ends */
	PACKET_JOB_STATUS,
	PACKET_JOB_DATA,
	PACKET_JOB_LIST,			/* gets a status for each job */
	PACKET_JOB_CANCEL,
};

/* The only fields of PACKET_JOB_DATA and PACKET_JOB_CANCEL, and of an add's PACKET_DONE. */
#define JOB_FIELD_DATA		1
#define JOB_FIELD_ID		1
#define JOB_FIELD_WARNING	1

void job_request_encode(struct draft *draft, const struct job_request *request);
/* Of the endpoint, this fills in only the numbers. The data and the script stay in @packet. */
int job_request_decode(const struct packet *packet, struct job_request *request, struct error *err);

void job_status_encode(struct draft *draft, const struct job_status *status);
void job_status_decode(const struct packet *packet, struct job_status *status);

#endif
