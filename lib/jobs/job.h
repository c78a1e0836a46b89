/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A transfer on an endpoint. Jobs are made, started and freed by lib/jobs/job_queue.c. */
#ifndef DINMIDI_LIB_JOBS_JOB_H
#define DINMIDI_LIB_JOBS_JOB_H

#include <sys/types.h>

#include "lib/jobs/io.h"
#include "sysex/transfer/transfer.h"

#define JOB_LABEL_MAX	127
/* The user of a job that anyone may cancel. */
#define JOB_ANY_USER	((uid_t)-1)

/* What is to be done. @label is for people, and comes from a client as it is. */
struct job_request {
	struct endpoint endpoint;
	struct transfer_options options;
	const uint8_t *data;
	size_t length;
	char label[JOB_LABEL_MAX + 1];
};

/* How a job stands. @ahead is how many jobs it waits for. */
struct job_status {
	uint32_t id;
	uint32_t kind;
	bool running;
	uint32_t ahead;
	struct transfer_progress progress;
	char endpoint[sizeof(((struct endpoint *)0)->name)];
	char label[JOB_LABEL_MAX + 1];
	uid_t uid;
	pid_t pid;
};

enum job_state {
	JOB_WAITING,
	JOB_OPENING,
	JOB_RUNNING,
	JOB_CUTTING,	/* stopped from outside, and the wire is not clear yet */
	JOB_CLOSING,
};

enum job_side {
	SIDE_CLOSED,
	SIDE_OPENING,
	SIDE_OPEN,	/* or it has failed to open; either way it has to be closed */
};

/**
 * struct job - a job
 * @id: from 1
 * @request: with a copy of the data
 * @uid: of whoever asked for it
 * @pid: likewise
 * @ended: unless NULL, called from the loop just before the job is freed
 * @owner: for that call
 * @transfer: the owner takes what it has received
 * @error: once it has ended: the code, or 0 and maybe a warning
 * @state: the rest is private
 * @made_us: when it was queued
 * @pauses: as they were when it was queued
 * @io: while it is not waiting
 * @side: the direction that @io lacks, where a sender listens or a receiver replies
 * @side_state: it is opened only when it is needed, since other programs may want it
 * @deaf: a sender could not open it
 * @closing: how many of those two have yet to close
 * @pure_hwdep: the open device that keeps clock out of our SysEx, or -1
 * @writing: the transfer's output is with one of the two
 * @cut_at: how much of that went before a cut
 * @timer: for the transfer's deadline
 * @over: the job queue's hook
 * @link: in the job queue
 */
struct job {
	uint32_t id;
	struct job_request request;
	uid_t uid;
	pid_t pid;
	void (*ended)(struct job *job);
	void *owner;
	struct transfer *transfer;
	struct error error;

	enum job_state state;
	uint64_t made_us;
	struct pause_table pauses;
	struct io io;
	struct io side;
	enum job_side side_state;
	bool deaf;
	unsigned int closing;
	int pure_hwdep;
	bool writing;
	size_t cut_at;
	struct loop_timer timer;
	void (*over)(struct job *job);

	TAILQ_ENTRY(job) link;
};

void job_start(struct job *job);
/* Ends it cleanly, whatever its state. The first reason stands. */
void job_stop(struct job *job, enum error_code code, const char *reason);
struct transfer_progress job_progress(const struct job *job);

#endif
