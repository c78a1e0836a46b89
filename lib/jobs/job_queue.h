/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The jobs of this process, in the order that they came. A job starts when no
 * earlier one needs the same direction of the same port.
 */
#ifndef DINMIDI_LIB_JOBS_JOB_QUEUE_H
#define DINMIDI_LIB_JOBS_JOB_QUEUE_H

#include "lib/jobs/job.h"

#define JOB_QUEUE_JOBS_MAX	64
#define JOB_QUEUE_BYTES_MAX	(128 << 20)

TAILQ_HEAD(job_list, job);
extern struct job_list job_queue;

#define for_each_job(job) TAILQ_FOREACH(job, &job_queue, link)

/* Copies @request and its data. The caller may then set the job's owner, user and hook. */
int job_queue_add(const struct job_request *request, struct job **job, struct error *err);
void job_queue_status(const struct job *job, struct job_status *status);
/* Whether jobs of these kinds take turns, when they are for one port. */
bool job_queue_kinds_conflict(uint32_t kind, uint32_t other);

#endif
