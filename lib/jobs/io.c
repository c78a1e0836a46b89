// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * There are two ways to know that a byte has been played.
 *
 * Our driver says so: its drain returns then. That can take as long as another
 * writer's SysEx, so it runs on a thread. The sequencer has no drain, so
 * there the bytes are found in the driver's copy of the output.
 *
 * Other drivers empty their buffer into a FIFO or a USB device long before, and
 * their drain sleeps for 50 ms or throws bytes away. There the time is reckoned:
 * bytes are written no faster than a cable takes them, and count as played once
 * a cable would have sent them and the buffer is empty too.
 */
#include <alsa/asoundlib.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "lib/alsa/hwdep.h"
#include "lib/jobs/io.h"
#include "lib/jobs/io_device.h"
#include "lib/jobs/io_faults.h"

#define TICK_US			100000
/* A sender may be 1 % slow. */
#define RECKONED_BYTE_US	(MIDI_BYTE_US + 4)
/* A USB frame. */
#define RECKONED_START_US	1000
#define LAST_BYTE_MAX_US	5000
#define SLICE_BYTES		32
/* So that a flood on one endpoint leaves time for the others. */
#define READS_MAX		256

static void timer_expired(struct loop_timer *timer);

static bool drain_tells(const struct io *io)
{
	return io->endpoint.ours && io->device->drain;
}

static void wake_at(struct io *io, uint64_t due_us)
{
	if (!io->timer.active || due_us < io->timer.due_us)
		loop_timer_set(&io->timer, due_us, timer_expired);
}

static void unwatch(struct io *io)
{
	loop_unwatch(&io->in_watch);
	loop_unwatch(&io->out_watch);
}

/* Gives up on the endpoint, for the reason in @io->error. */
static void die(struct io *io)
{
	io->dead = true;
	unwatch(io);
	/* This also frees a drain, and spares the close from waiting. */
	if (io->handle && io->uses_out)
		io->device->drop(io->handle);
	wake_at(io, 0);
	io->events->failed(io, &io->error);
}

static void die_of(struct io *io, int errnum)
{
	if (errnum == -ENODEV || errnum == -ENXIO || errnum == -ENOENT)
		error_format(&io->error, ERR_NO_PORT, "the port was unplugged or detached");
	else
		error_format_errno(&io->error, ERR_TRANSFER, errnum, "the port failed");
	die(io);
}

static bool usable(const struct io *io)
{
	return !io->dead && !io->closing;
}

static struct io_activity activity_of(const struct io *io)
{
	return (struct io_activity){
		.hwdep = io->hwdep, .status = &io->status, .made_us = io->made_us,
		.uses_out = io->uses_out, .bytes = io->bytes, .length = io->length,
		.sysex_unfed_us = io->output.in_sysex ? clock_now_us() - io->fed_us : 0,
		.reads_sysex = io->input.in_sysex,
	};
}

/* The ports of a to-host cable wait for each other's SysEx. The driver knows if the cable moves. */
static bool shared_cable_moves(const struct dinmidi_status *status)
{
	return status->mode == DINMIDI_MODE_SERIAL && status->ports > 1 &&
	       status->state & DINMIDI_STATE_CONNECTED;
}

/* Tells the owner of any new fault. Returns true if input was lost. */
static bool read_counters(struct io *io, uint64_t now_us)
{
	struct io_activity activity = activity_of(io);
	struct dinmidi_status old = io->status;

	if (io->hwdep < 0)
		return false;
	if (ioctl(io->hwdep, DINMIDI_IOCTL_STATUS, &io->status)) {
		die_of(io, -errno);
		return false;
	}
	if (io->status.counters.out_bytes != old.counters.out_bytes || shared_cable_moves(&io->status))
		io->moved_us = now_us;
	if (io_faults_since(&activity, &old, &io->error))
		io->events->failed(io, &io->error);
	return io_faults_lost_input(&activity, &old);
}

/* Only the parser's state is wanted, which tells whether a SysEx is open. */
static void follow(struct midi_parser *parser, const uint8_t *bytes, size_t length)
{
	struct midi_message unused[MIDI_PARSE_MAX];

	for (size_t i = 0; i < length; i++)
		midi_parse(parser, bytes[i], unused);
}

void io_read(struct io *io)
{
	bool lost = false;
	ssize_t got = 1;

	for (int i = 0; got > 0 && usable(io); i++) {
		const uint8_t *bytes = NULL;

		got = 0;
		if (i == READS_MAX)
			wake_at(io, 0);
		else if (io->in_watch.active)
			got = io->device->read(io->handle, &bytes, &lost);
		if (got < 0) {
			die_of(io, got);
			return;
		}
		/* The counters go second, so that they cover these bytes. */
		lost |= read_counters(io, clock_now_us());
		follow(&io->input, bytes, got);
		if ((got || lost) && io->uses_in && !io->closing)
			io->events->input(io, bytes, got, lost);
	}
}

static void end_write(struct io *io)
{
	io->busy = false;
	io->length = 0;
	io->written = 0;
	io->queued = 0;
	io->events->sent(io);
}

static void close_work(struct task *task)
{
	struct io *io = container_of(task, struct io, task);

	if (io->handle)
		io->device->close(io->handle);
	if (io->hwdep >= 0)
		close(io->hwdep);
}

static void close_done(struct task *task)
{
	struct io *io = container_of(task, struct io, task);

	io->events->closed(io);
}

/* A close cannot be given up, so with no thread to be had it is tried again. */
static void close_due(struct loop_timer *timer)
{
	struct io *io = container_of(timer, struct io, timer);

	if (!io->handle && io->hwdep < 0)
		io->events->closed(io);
	else if (task_start(&io->task, close_work, close_done, &io->error))
		loop_timer_set(timer, clock_now_us() + TICK_US, close_due);
}

static void drain_work(struct task *task)
{
	struct io *io = container_of(task, struct io, task);

	io->task_result = io->device->drain(io->handle);
}

static void drain_done(struct task *task)
{
	struct io *io = container_of(task, struct io, task);

	if (io->closing) {
		io_close(io);
		return;
	}
	if (io->task_result && !io->dead)
		die_of(io, io->task_result);
	io_read(io);
	if (io->closing)
		return;
	/* A cut since this drain began needs another, for its F7. */
	if (io->drained)
		end_write(io);
	else
		wake_at(io, 0);
}

static bool put(struct io *io, size_t most)
{
	const uint8_t *bytes = io->bytes + io->written;
	size_t rest = io->length - io->written;
	ssize_t taken = io->device->write(io->handle, bytes, rest < most ? rest : most);
	uint64_t now_us = clock_now_us();

	if (taken < 0) {
		die_of(io, taken);
		return false;
	}
	if (!taken)
		return true;
	follow(&io->output, bytes, taken);
	io->exposed |= io->output.in_sysex && io->device == &io_sequencer && !io->endpoint.ours;
	io->written += taken;
	io->queued += taken;
	io->fed_us = now_us;
	io->moved_us = now_us;
	if (io->idle_us < now_us)
		io->idle_us = now_us + RECKONED_START_US;
	io->idle_us += taken * RECKONED_BYTE_US;
	return true;
}

static void pump_told(struct io *io, uint64_t now_us)
{
	if (io->written < io->length && !put(io, io->length))
		return;
	if (io->queued > 1) {
		io->out_watch.events = POLLOUT;
	} else if (io->queued) {
		/*
		 * alsa-lib cannot poll for the last byte, and a drain that waits for
		 * it ignores a drop. It stays for as long as we wait for another
		 * writer, so look less often as time goes by.
		 */
		uint64_t wait_us = MIDI_BYTE_US + (now_us - io->started_us) / 128;

		wake_at(io, now_us + (wait_us < LAST_BYTE_MAX_US ? wait_us : LAST_BYTE_MAX_US));
	} else if (io->written == io->length) {
		/* After a drop, the buffer is empty before the F7 is out. */
		io->drained = true;
		if (task_start(&io->task, drain_work, drain_done, &io->error))
			die(io);
	}
}

/* The counters are read once more, since bytes that were lost also leave the queue. */
static void end_awaited(struct io *io)
{
	io->drained = true;
	io_read(io);
	/* As after a drain, the owner may have answered such news with a cut. */
	if (!io->closing && io->drained)
		end_write(io);
}

static void pump_awaited(struct io *io, uint64_t now_us)
{
	size_t lead = io->device->lead_bytes;

	if (io->written < io->length && io->queued <= lead / 2 && !put(io, lead - io->queued))
		return;
	if (io->queued)
		wake_at(io, now_us + MIN(io->queued, SLICE_BYTES / 2) * MIDI_BYTE_US);
	else
		end_awaited(io);
}

static size_t reckoned_ahead(const struct io *io, uint64_t now_us)
{
	return io->idle_us > now_us ? (io->idle_us - now_us) / RECKONED_BYTE_US : 0;
}

static void pump_reckoned(struct io *io, uint64_t now_us)
{
	size_t lead = io->device->lead_bytes, ahead;

	/* What the driver has not taken is not yet played, so a slow one moves the time on. */
	if (io->queued) {
		uint64_t earliest_us = now_us + io->queued * RECKONED_BYTE_US;

		if (io->idle_us < earliest_us)
			io->idle_us = earliest_us;
		wake_at(io, now_us + (io->queued < SLICE_BYTES ? io->queued : SLICE_BYTES) *
			      RECKONED_BYTE_US);
		if (io->written == io->length || io->queued > SLICE_BYTES)
			return;
	}
	if (io->written == io->length) {
		if (now_us >= io->idle_us)
			end_write(io);
		else
			wake_at(io, io->idle_us);
		return;
	}
	ahead = reckoned_ahead(io, now_us);
	if (ahead + SLICE_BYTES / 2 <= lead && !put(io, lead - ahead))
		return;
	wake_at(io, now_us + SLICE_BYTES / 2 * RECKONED_BYTE_US);
	if (io->written == io->length)
		wake_at(io, io->idle_us);
}

static void pump(struct io *io)
{
	uint64_t now_us = clock_now_us();
	ssize_t queued;

	io->out_watch.events = 0;
	if (io->dead || !io->uses_out) {
		if (io->busy && !io->task.running)
			end_write(io);
		return;
	}
	if (!io->busy)
		return;

	queued = io->device->queued(io->handle);
	if (queued < 0) {
		die_of(io, queued);
		return;
	}
	if ((size_t)queued < io->queued)
		io->moved_us = now_us;
	if (queued)
		io->fed_us = now_us;
	io->queued = queued;

	if ((queued || io->task.running) && now_us - io->moved_us > IO_STALL_MS * 1000) {
		error_format(&io->error, ERR_TIMEOUT, "the port has taken no byte for %d s",
			     IO_STALL_MS / 1000);
		die(io);
	} else if (!io->endpoint.ours) {
		pump_reckoned(io, now_us);
	} else if (!drain_tells(io)) {
		pump_awaited(io, now_us);
	} else if (!io->task.running) {
		pump_told(io, now_us);
	}
}

static void heed_panics(struct io *io)
{
	struct io_activity activity = activity_of(io);

	if (io_faults_of_panics(&activity, &io->error))
		io->events->failed(io, &io->error);
}

static void serve(struct io *io)
{
	io_read(io);
	if (!io->closing && io->length && !io->written)
		heed_panics(io);
	if (!io->closing)
		pump(io);
	if (usable(io))
		wake_at(io, clock_now_us() + TICK_US);
}

static void timer_expired(struct loop_timer *timer)
{
	serve(container_of(timer, struct io, timer));
}

static void out_ready(struct loop_watch *watch, short revents)
{
	struct io *io = container_of(watch, struct io, out_watch);

	if (revents & ~POLLOUT)
		die_of(io, -ENODEV);
	else
		serve(io);
}

static void in_ready(struct loop_watch *watch, short revents)
{
	struct io *io = container_of(watch, struct io, in_watch);

	io_read(io);
	if (revents & ~POLLIN && usable(io))
		die_of(io, -ENODEV);
}

void io_write(struct io *io, const uint8_t *bytes, size_t length)
{
	io->bytes = bytes;
	io->length = length;
	io->written = 0;
	io->busy = true;
	io->drained = false;
	io->started_us = clock_now_us();
	io->moved_us = io->started_us;
	wake_at(io, 0);
}

size_t io_progress(const struct io *io)
{
	size_t waiting = io->queued;

	if (io->written && !io->endpoint.ours)
		waiting = reckoned_ahead(io, clock_now_us());
	return io->written > waiting ? io->written - waiting : 0;
}

/* Returns how many bytes that took from the driver's queue. The driver ends an open SysEx. */
static size_t drop_told(struct io *io)
{
	struct dinmidi_status before = { 0 }, after = { 0 };

	ioctl(io->hwdep, DINMIDI_IOCTL_STATUS, &before);
	io->device->drop(io->handle);
	ioctl(io->hwdep, DINMIDI_IOCTL_STATUS, &after);
	io->output = (struct midi_parser){ 0 };
	/* A card that is going has no status, and may have played all that it was given. */
	if (after.counters.out_dropped < before.counters.out_dropped)
		return 0;
	return after.counters.out_dropped - before.counters.out_dropped;
}

size_t io_cut(struct io *io)
{
	static const uint8_t sysex_end = MIDI_SYSEX_END;
	size_t went = io->dead ? io_progress(io) : io->written;

	if (!io->dead && io->uses_out && drain_tells(io)) {
		size_t dropped = drop_told(io);

		went -= dropped < went ? dropped : went;
	}
	io_write(io, &sysex_end, io->output.in_sysex);
	return went;
}

static void open_work(struct task *task)
{
	struct io *io = container_of(task, struct io, task);
	struct error *err = &io->error;
	struct endpoint endpoint = io->endpoint;
	struct io_activity activity;
	int ret;

	/* While the job waited, a replug may have given the card another number. */
	if (endpoint.card >= 0 &&
	    (endpoint_find(io->endpoint.name, &endpoint, err) || strcmp(endpoint.id, io->endpoint.id))) {
		if (!err->code || err->code == ERR_NO_PORT)
			error_format(err, ERR_NO_PORT, "the port was unplugged or detached");
		return;
	}
	io->endpoint = endpoint;
	if (endpoint.ours && hwdep_open(&endpoint, O_RDONLY, &io->hwdep, err))
		return;
	if (endpoint.ours)
		ioctl(io->hwdep, DINMIDI_IOCTL_STATUS, &io->status);
	activity = activity_of(io);
	if (io_faults_at_open(&activity, err))
		return;

	ret = io->device->open(&io->handle, &endpoint, io->uses_in, io->uses_out);
	if (ret == -EBUSY || ret == -EAGAIN) {
		io->device = &io_sequencer;
		ret = io->device->open(&io->handle, &endpoint, io->uses_in, io->uses_out);
	}
	if (ret == -EBUSY)
		error_format(err, ERR_BUSY, "another program has the port to itself: close that one");
	else if (ret)
		error_format_errno(err, ERR_NO_PORT, ret, "cannot open the port for %s",
				   !io->uses_in ? "output" :
				   io->uses_out ? "input and output" : "input");
}

static void open_done(struct task *task)
{
	struct io *io = container_of(task, struct io, task);
	int in, out;

	if (io->closing) {
		io_close(io);
		return;
	}
	if (!io->handle) {
		die(io);
		return;
	}
	in = io->device->descriptor(io->handle, POLLIN);
	out = io->device->descriptor(io->handle, POLLOUT);
	if (in >= 0)
		loop_watch(&io->in_watch, in, POLLIN, in_ready);
	if (out >= 0)
		loop_watch(&io->out_watch, out, 0, out_ready);
	wake_at(io, 0);
	io->events->opened(io);
}

static void open_failed(struct loop_timer *timer)
{
	die(container_of(timer, struct io, timer));
}

void io_open(struct io *io, const struct endpoint *endpoint, bool uses_in, bool uses_out,
	     uint64_t made_us, const struct io_events *events)
{
	*io = (struct io){
		.endpoint = *endpoint, .uses_in = uses_in, .uses_out = uses_out, .events = events,
		.device = io_device_for(endpoint), .hwdep = -1, .made_us = made_us,
	};
	if (task_start(&io->task, open_work, open_done, &io->error))
		loop_timer_set(&io->timer, 0, open_failed);
}

void io_close(struct io *io)
{
	io->closing = true;
	unwatch(io);
	loop_timer_cancel(&io->timer);
	if (!io->task.running)
		loop_timer_set(&io->timer, 0, close_due);
}
