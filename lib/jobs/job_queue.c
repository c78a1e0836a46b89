// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/jobs/job_queue.h"
#include "lib/store/config.h"

struct job_list job_queue = TAILQ_HEAD_INITIALIZER(job_queue);
static uint32_t last_id;

bool job_queue_kinds_conflict(uint32_t kind, uint32_t other)
{
	return (transfer_uses_in(kind) && transfer_uses_in(other)) ||
	       (transfer_uses_out(kind) && transfer_uses_out(other));
}

static bool conflict(const struct job *one, const struct job *other)
{
	return endpoint_same_port(&one->request.endpoint, &other->request.endpoint) &&
	       job_queue_kinds_conflict(one->request.options.kind, other->request.options.kind);
}

static uint32_t jobs_ahead(const struct job *job)
{
	uint32_t count = 0;

	for (const struct job *other = TAILQ_FIRST(&job_queue); other != job;
	     other = TAILQ_NEXT(other, link))
		count += conflict(job, other);
	return count;
}

static void start_jobs(void)
{
	struct job *job;

	for_each_job(job)
		if (job->state == JOB_WAITING && !job->error.code && !jobs_ahead(job))
			job_start(job);
}

static void free_job(struct job *job)
{
	transfer_free(job->transfer);
	free(job);
}

static void job_over(struct job *job)
{
	TAILQ_REMOVE(&job_queue, job, link);
	if (job->ended)
		job->ended(job);
	free_job(job);
	start_jobs();
}

static int check_room(size_t length, struct error *err)
{
	const struct job *job;
	size_t count = 0;

	for_each_job(job) {
		count++;
		length += job->request.length + job->request.options.script_length;
	}
	if (count >= JOB_QUEUE_JOBS_MAX || length > JOB_QUEUE_BYTES_MAX)
		return error_set(err, ERR_LIMIT,
				 "the queue holds at most %d jobs and %d MiB: wait, or cancel some",
				 JOB_QUEUE_JOBS_MAX, JOB_QUEUE_BYTES_MAX >> 20);
	return 0;
}

int job_queue_add(const struct job_request *request, struct job **added, struct error *err)
{
	struct job *job;

	if (check_room(request->length + request->options.script_length, err))
		return err->code;
	job = calloc(1, sizeof(*job) + request->length);
	if (!job)
		return error_no_memory(err);
	job->request = *request;
	job->request.data = (uint8_t *)(job + 1);
	if (request->length)
		memcpy(job + 1, request->data, request->length);
	job->pauses = config.pauses;
	job->transfer = transfer_new(&request->options, &job->pauses, job->request.data,
				     request->length);
	if (!job->transfer || transfer_over(job->transfer)) {
		int ret = job->transfer ?
			  error_set(err, job->transfer->result, "%s", job->transfer->text) :
			  error_no_memory(err);

		free_job(job);
		return ret;
	}
	job->id = ++last_id;
	job->made_us = clock_now_us();
	job->uid = JOB_ANY_USER;
	job->over = job_over;
	TAILQ_INSERT_TAIL(&job_queue, job, link);
	start_jobs();
	*added = job;
	return 0;
}

void job_queue_status(const struct job *job, struct job_status *status)
{
	*status = (struct job_status){
		.id = job->id,
		.kind = job->request.options.kind,
		/* Not before the endpoint is open: a script may start a dump on seeing this. */
		.running = job->state > JOB_OPENING,
		.ahead = job->state == JOB_WAITING && !job->error.code ? jobs_ahead(job) : 0,
		.progress = job_progress(job),
		.uid = job->uid,
		.pid = job->pid,
	};
	memcpy(status->endpoint, job->request.endpoint.name, sizeof(status->endpoint));
	memcpy(status->label, job->request.label, sizeof(status->label));
}
