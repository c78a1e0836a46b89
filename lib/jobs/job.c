// SPDX-License-Identifier: GPL-2.0-or-later
/* Joins a transfer, which knows what to say, to an io and the clock. */
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/alsa/hwdep.h"
#include "lib/jobs/io_device.h"
#include "lib/jobs/job.h"

static void deadline_came(struct loop_timer *timer);
static const struct io_events side_events;

static struct job *job_of(struct io *io)
{
	if (io->events == &side_events)
		return container_of(io, struct job, side);
	return container_of(io, struct job, io);
}

static bool replies_aside(const struct job *job)
{
	return !transfer_uses_out(job->request.options.kind);
}

/* The io that has the transfer's output, if any has. */
static struct io *writer_of(struct job *job)
{
	return replies_aside(job) && job->side_state == SIDE_OPEN ? &job->side : &job->io;
}

static void open_side(struct job *job)
{
	job->side_state = SIDE_OPENING;
	io_open(&job->side, &job->request.endpoint, !replies_aside(job), replies_aside(job),
		job->made_us, &side_events);
}

static void close_io(struct job *job)
{
	job->state = JOB_CLOSING;
	loop_timer_cancel(&job->timer);
	job->closing = 1 + (job->side_state != SIDE_CLOSED);
	io_close(&job->io);
	if (job->side_state != SIDE_CLOSED)
		io_close(&job->side);
}

/* Does what the transfer wants next. */
static void follow(struct job *job)
{
	struct transfer *transfer = job->transfer;

	if (job->state != JOB_RUNNING)
		return;
	if (transfer_over(transfer)) {
		close_io(job);
		return;
	}
	if (transfer->out_length && replies_aside(job) && job->side_state != SIDE_OPEN) {
		if (job->side_state == SIDE_CLOSED)
			open_side(job);
	} else if (transfer->out_length && !job->writing) {
		job->writing = true;
		io_write(writer_of(job), transfer->out, transfer->out_length);
	}
	if (transfer->deadline_us == TRANSFER_NEVER)
		loop_timer_cancel(&job->timer);
	else
		loop_timer_set(&job->timer, transfer->deadline_us, deadline_came);
}

static void deadline_came(struct loop_timer *timer)
{
	struct job *job = container_of(timer, struct job, timer);
	uint64_t now_us = clock_now_us();

	io_read(&job->io);
	if (job->side_state == SIDE_OPEN)
		io_read(&job->side);
	if (job->state == JOB_RUNNING)
		transfer_expire(job->transfer, now_us);
	follow(job);
}

static void begin(struct job *job)
{
	job->state = JOB_RUNNING;
	transfer_start(job->transfer, clock_now_us());
	follow(job);
}

/* Another driver's port is ours alone, unless we share it through the sequencer. */
static int keep_clock_out(struct job *job, struct error *err)
{
	const struct endpoint *endpoint = &job->io.endpoint;

	if (!endpoint->ours && job->io.device == &io_sequencer)
		return error_set(err, ERR_BUSY,
				 "another program has the port too, and its driver cannot hold back a clock: close that program");
	if (!endpoint->ours)
		return 0;
	if (hwdep_open(endpoint, O_RDWR, &job->pure_hwdep, err))
		return err->code;
	if (!ioctl(job->pure_hwdep, DINMIDI_IOCTL_PURE_SYSEX))
		return 0;
	if (errno == ENOTTY)
		return error_set(err, ERR_UNSUPPORTED,
				 "the module that is loaded is too old to keep clock out of a SysEx: reload snd-dinmidi, or reboot");
	return error_errno(err, ERR_FAILED, errno, "cannot keep clock out of the SysEx");
}

static void opened(struct io *io)
{
	struct job *job = job_of(io);
	struct error error;

	if (job->request.options.flags & TRANSFER_NO_CLOCK && keep_clock_out(job, &error))
		job_stop(job, error.code, error.text);
	else if (job->transfer->listens)
		open_side(job);
	else
		begin(job);
}

static void side_opened(struct io *io)
{
	struct job *job = job_of(io);

	job->side_state = SIDE_OPEN;
	if (job->state == JOB_OPENING)
		begin(job);
	else
		follow(job);
}

static void sent(struct io *io)
{
	struct job *job = job_of(io);

	job->writing = false;
	if (job->state == JOB_CUTTING)
		transfer_abort(job->transfer, job->error.code, job->error.text, job->cut_at,
			       clock_now_us());
	else
		transfer_sent(job->transfer, clock_now_us());
	job->state = JOB_RUNNING;
	follow(job);
}

static void input(struct io *io, const uint8_t *bytes, size_t length, bool lost)
{
	struct job *job = job_of(io);

	if (job->state != JOB_RUNNING)
		return;
	transfer_input(job->transfer, bytes, length, clock_now_us());
	/* What is buffered came before the loss, and is worth keeping. */
	if (length && job->transfer->result == TRANSFER_RUNNING)
		lost = false;
	if (lost && !transfer_input_lost(job->transfer))
		job_stop(job, ERR_TRANSFER,
			 "bytes were lost or damaged on MIDI IN: check the cable, and try again");
	follow(job);
}

static void failed(struct io *io, const struct error *error)
{
	job_stop(job_of(io), error->code, error->text);
}

/* A sender goes on without MIDI IN. A receiver cannot do without its replies. */
static void side_failed(struct io *io, const struct error *error)
{
	struct job *job = job_of(io);
	bool opening = job->side_state == SIDE_OPENING;
	struct error reason;

	job->deaf |= opening && !replies_aside(job);
	if (replies_aside(job)) {
		error_format(&reason, error->code, "cannot answer the instrument's handshake: %s",
			     error->text);
		job_stop(job, reason.code, reason.text);
	}
	if (opening)
		side_opened(io);
}

static void closed(struct io *io)
{
	struct job *job = job_of(io);
	const struct transfer *transfer = job->transfer;

	if (--job->closing)
		return;
	if (job->pure_hwdep >= 0)
		close(job->pure_hwdep);
	if (!job->error.code) {
		job->error.code = transfer->result;
		snprintf(job->error.text, sizeof(job->error.text), "%s", transfer->text);
	}
	if (!job->error.code && job->deaf)
		error_append(&job->error,
			     "%sthe port's MIDI IN could not be opened, so a refusal would not have been heard",
			     job->error.text[0] ? "; " : "");
	if (!job->error.code && job->io.exposed)
		error_append(&job->error,
			     "%sthe port is shared, and a SysEx had to go in pieces: a note from another program at that moment would have cut it",
			     job->error.text[0] ? "; " : "");
	job->over(job);
}

static const struct io_events events = { opened, sent, input, failed, closed };
static const struct io_events side_events = { side_opened, sent, input, side_failed, closed };

void job_start(struct job *job)
{
	uint32_t kind = job->request.options.kind;

	job->state = JOB_OPENING;
	job->pure_hwdep = -1;
	io_open(&job->io, &job->request.endpoint, transfer_uses_in(kind), transfer_uses_out(kind),
		job->made_us, &events);
}

static void never_started(struct loop_timer *timer)
{
	struct job *job = container_of(timer, struct job, timer);

	job->over(job);
}

void job_stop(struct job *job, enum error_code code, const char *reason)
{
	if (job->error.code || job->state == JOB_CLOSING)
		return;
	error_format(&job->error, code, "%s", reason);
	if (job->state == JOB_WAITING) {
		loop_timer_set(&job->timer, 0, never_started);
	} else if (job->state == JOB_OPENING) {
		close_io(job);
	} else {
		job->state = JOB_CUTTING;
		loop_timer_cancel(&job->timer);
		job->cut_at = io_cut(writer_of(job));
	}
}

struct transfer_progress job_progress(const struct job *job)
{
	struct transfer_progress progress = job->transfer->progress;

	if (job->request.options.kind == TRANSFER_SEND && job->writing)
		progress.bytes += job->state == JOB_CUTTING ? job->cut_at :
							      io_progress(&job->io);
	return progress;
}
