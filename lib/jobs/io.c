// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * There are two ways to know that a byte has left the wire.
 *
 * Our driver says so: its drain returns then. That can take as long as another
 * writer's SysEx, so it runs on a thread.
 *
 * Other drivers empty their buffer into a FIFO or a USB device long before, and
 * their drain sleeps for 50 ms or throws bytes away. There the time is reckoned:
 * bytes are written no faster than a cable takes them, and have left once a
 * cable would have sent them and the buffer is empty too.
 */
#include <alsa/asoundlib.h>
#include <sys/ioctl.h>

#include "core/midi/midi.h"
#include "lib/jobs/io.h"
#include "lib/jobs/io_device.h"

#define TICK_US			100000
/* A sender may be 1 % slow. */
#define RECKONED_BYTE_US	(MIDI_BYTE_US + 4)
/* A USB frame. */
#define RECKONED_START_US	1000
#define LAST_BYTE_MAX_US	5000
#define SLICE_BYTES		32
/* The driver's patience with an open SysEx, less a margin for its clock and ours. */
#define SYSEX_STALL_US		950000
/* So that a flood on one port leaves time for the others. */
#define READS_MAX		256

static void timer_expired(struct loop_timer *timer);

static bool driver_tells(const struct wire *wire)
{
	return wire->port.ours && wire->device->drain;
}

static void wake_at(struct wire *wire, uint64_t due_us)
{
	if (!wire->timer.active || due_us < wire->timer.due_us)
		loop_timer_set(&wire->timer, due_us, timer_expired);
}

static void unwatch(struct wire *wire)
{
	loop_unwatch(&wire->in_watch);
	loop_unwatch(&wire->out_watch);
}

/* Gives up on the port, for the reason in @wire->error. */
static void die(struct wire *wire)
{
	wire->dead = true;
	unwatch(wire);
	/* This also frees a drain, and spares the close from waiting. */
	if (wire->handle && wire->uses_out)
		wire->device->drop(wire->handle);
	wake_at(wire, 0);
	wire->events->failed(wire, &wire->error);
}

static void die_of(struct wire *wire, int errnum)
{
	if (errnum == -ENODEV || errnum == -ENXIO || errnum == -ENOENT)
		error_format(&wire->error, ERR_NO_PORT, "the port was unplugged or detached");
	else
		error_format_errno(&wire->error, ERR_TRANSFER, errnum, "the port failed");
	die(wire);
}

static bool usable(const struct wire *wire)
{
	return !wire->dead && !wire->closing;
}

/* ALSA cannot fail a write afterwards, so our driver counts losses. True for one on the input. */
static bool read_counters(struct wire *wire, uint64_t now_us)
{
	typeof(wire->status.counters) old = wire->status.counters, *new = &wire->status.counters;

	if (wire->hwdep < 0)
		return false;
	if (ioctl(wire->hwdep, DINMIDI_IOCTL_STATUS, &wire->status)) {
		die_of(wire, -errno);
		return false;
	}
	if (new->out_bytes != old.out_bytes && driver_tells(wire))
		wire->moved_us = now_us;

	if (wire->uses_out && new->out_lost != old.out_lost) {
		error_format(&wire->error, ERR_TRANSFER,
			     "the interface reset or stalled, and lost %llu bytes of output",
			     (unsigned long long)(new->out_lost - old.out_lost));
		wire->events->failed(wire, &wire->error);
	} else if (new->sysex_cut != old.sysex_cut && wire->sysex_out &&
		   now_us - wire->fed_us > SYSEX_STALL_US) {
		error_format(&wire->error, ERR_TRANSFER,
			     "the transfer was held up for a second, and the driver ended its SysEx");
		wire->events->failed(wire, &wire->error);
	}
	return new->overruns != old.overruns || new->framing_errors != old.framing_errors ||
	       new->breaks != old.breaks || new->link_losses != old.link_losses ||
	       (new->sensing_losses != old.sensing_losses && wire->sysex_in);
}

/* Whether a SysEx is open after @bytes. */
static bool sysex_open(bool open, const uint8_t *bytes, size_t length)
{
	while (length--) {
		if (midi_is_status(bytes[length]) && !midi_is_realtime(bytes[length]))
			return bytes[length] == MIDI_SYSEX;
	}
	return open;
}

void wire_read(struct wire *wire)
{
	bool lost = false;
	ssize_t got = 1;

	for (int i = 0; got > 0 && usable(wire); i++) {
		const uint8_t *bytes = NULL;

		got = 0;
		if (i == READS_MAX)
			wake_at(wire, 0);
		else if (wire->in_watch.active)
			got = wire->device->read(wire->handle, &bytes, &lost);
		if (got < 0) {
			die_of(wire, got);
			return;
		}
		/* The counters go second, so that they cover these bytes. */
		lost |= read_counters(wire, clock_now_us());
		wire->sysex_in = sysex_open(wire->sysex_in, bytes, got);
		if ((got || lost) && wire->uses_in && !wire->closing)
			wire->events->input(wire, bytes, got, lost);
	}
}

static void end_write(struct wire *wire)
{
	wire->busy = false;
	wire->length = 0;
	wire->written = 0;
	wire->queued = 0;
	wire->events->sent(wire);
}

static void close_work(struct task *task)
{
	struct wire *wire = container_of(task, struct wire, task);

	if (wire->handle)
		wire->device->close(wire->handle);
	if (wire->hwdep >= 0)
		close(wire->hwdep);
}

static void close_done(struct task *task)
{
	struct wire *wire = container_of(task, struct wire, task);

	wire->events->closed(wire);
}

static void drain_work(struct task *task)
{
	struct wire *wire = container_of(task, struct wire, task);

	wire->task_result = wire->device->drain(wire->handle);
}

static void drain_done(struct task *task)
{
	struct wire *wire = container_of(task, struct wire, task);

	if (wire->closing) {
		task_start(task, close_work, close_done);
		return;
	}
	if (wire->task_result && !wire->dead)
		die_of(wire, wire->task_result);
	wire_read(wire);
	if (wire->closing)
		return;
	/* A cut since this drain began needs another, for its F7. */
	if (wire->drained)
		end_write(wire);
	else
		wake_at(wire, 0);
}

static bool put(struct wire *wire, size_t most)
{
	const uint8_t *bytes = wire->bytes + wire->written;
	size_t left = wire->length - wire->written;
	ssize_t taken = wire->device->write(wire->handle, bytes, left < most ? left : most);
	uint64_t now_us = clock_now_us();

	if (taken < 0) {
		die_of(wire, taken);
		return false;
	}
	if (!taken)
		return true;
	wire->sysex_out = sysex_open(wire->sysex_out, bytes, taken);
	wire->exposed |= wire->sysex_out && wire->device == &wire_sequencer && !wire->port.ours;
	wire->written += taken;
	wire->queued += taken;
	wire->fed_us = now_us;
	wire->moved_us = now_us;
	if (wire->idle_us < now_us)
		wire->idle_us = now_us + RECKONED_START_US;
	wire->idle_us += taken * RECKONED_BYTE_US;
	return true;
}

static void pump_told(struct wire *wire, uint64_t now_us)
{
	if (wire->written < wire->length && !put(wire, wire->length))
		return;
	if (wire->queued > 1) {
		wire->out_watch.events = POLLOUT;
	} else if (wire->queued) {
		/*
		 * alsa-lib cannot poll for the last byte, and a drain that waits for
		 * it ignores a drop. It stays for as long as we wait for another
		 * writer, so look less often as time goes by.
		 */
		uint64_t wait_us = MIDI_BYTE_US + (now_us - wire->started_us) / 128;

		wake_at(wire, now_us + (wait_us < LAST_BYTE_MAX_US ? wait_us : LAST_BYTE_MAX_US));
	} else if (wire->written == wire->length) {
		/* After a drop, the buffer is empty before the F7 is out. */
		wire->drained = true;
		task_start(&wire->task, drain_work, drain_done);
	}
}

static size_t reckoned_ahead(const struct wire *wire, uint64_t now_us)
{
	return wire->idle_us > now_us ? (wire->idle_us - now_us) / RECKONED_BYTE_US : 0;
}

static void pump_reckoned(struct wire *wire, uint64_t now_us)
{
	size_t lead = wire->device->lead_bytes, ahead;

	/* What the driver has not taken cannot have left, so a slow port moves the time on. */
	if (wire->queued) {
		uint64_t earliest_us = now_us + wire->queued * RECKONED_BYTE_US;

		if (wire->idle_us < earliest_us)
			wire->idle_us = earliest_us;
		wake_at(wire, now_us + (wire->queued < SLICE_BYTES ? wire->queued : SLICE_BYTES) *
			      RECKONED_BYTE_US);
		if (wire->written == wire->length || wire->queued > SLICE_BYTES)
			return;
	}
	if (wire->written == wire->length) {
		if (now_us >= wire->idle_us)
			end_write(wire);
		else
			wake_at(wire, wire->idle_us);
		return;
	}
	ahead = reckoned_ahead(wire, now_us);
	if (ahead + SLICE_BYTES / 2 <= lead && !put(wire, lead - ahead))
		return;
	wake_at(wire, now_us + SLICE_BYTES / 2 * RECKONED_BYTE_US);
	if (wire->written == wire->length)
		wake_at(wire, wire->idle_us);
}

static void pump(struct wire *wire)
{
	uint64_t now_us = clock_now_us();
	ssize_t queued;

	wire->out_watch.events = 0;
	if (wire->dead || !wire->uses_out) {
		if (wire->busy && !wire->task.running)
			end_write(wire);
		return;
	}
	if (!wire->busy)
		return;

	queued = wire->device->queued(wire->handle);
	if (queued < 0) {
		die_of(wire, queued);
		return;
	}
	if ((size_t)queued < wire->queued)
		wire->moved_us = now_us;
	if (queued)
		wire->fed_us = now_us;
	wire->queued = queued;

	if ((queued || wire->task.running) && now_us - wire->moved_us > WIRE_STALL_MS * 1000) {
		error_format(&wire->error, ERR_TIMEOUT, "the port has taken no byte for %d s",
			     WIRE_STALL_MS / 1000);
		die(wire);
	} else if (!driver_tells(wire)) {
		pump_reckoned(wire, now_us);
	} else if (!wire->task.running) {
		pump_told(wire, now_us);
	}
}

static void serve(struct wire *wire)
{
	wire_read(wire);
	if (!wire->closing)
		pump(wire);
	if (usable(wire))
		wake_at(wire, clock_now_us() + TICK_US);
}

static void timer_expired(struct loop_timer *timer)
{
	serve(container_of(timer, struct wire, timer));
}

static void out_ready(struct loop_watch *watch, short revents)
{
	struct wire *wire = container_of(watch, struct wire, out_watch);

	if (revents & ~POLLOUT)
		die_of(wire, -ENODEV);
	else
		serve(wire);
}

static void in_ready(struct loop_watch *watch, short revents)
{
	struct wire *wire = container_of(watch, struct wire, in_watch);

	wire_read(wire);
	if (revents & ~POLLIN && usable(wire))
		die_of(wire, -ENODEV);
}

void wire_write(struct wire *wire, const uint8_t *bytes, size_t length)
{
	wire->bytes = bytes;
	wire->length = length;
	wire->written = 0;
	wire->busy = true;
	wire->drained = false;
	wire->started_us = clock_now_us();
	wire->moved_us = wire->started_us;
	wake_at(wire, 0);
}

size_t wire_progress(const struct wire *wire)
{
	size_t waiting = wire->queued;

	if (wire->written && !driver_tells(wire))
		waiting = reckoned_ahead(wire, clock_now_us());
	return wire->written > waiting ? wire->written - waiting : 0;
}

/* Returns how many bytes that took from the driver's queue. The driver ends an open SysEx. */
static size_t drop_told(struct wire *wire)
{
	struct dinmidi_status before = { 0 }, after = { 0 };

	ioctl(wire->hwdep, DINMIDI_IOCTL_STATUS, &before);
	wire->device->drop(wire->handle);
	ioctl(wire->hwdep, DINMIDI_IOCTL_STATUS, &after);
	wire->sysex_out = false;
	/* A card that is going has no status, and then all that it was given may have left. */
	if (after.counters.out_dropped < before.counters.out_dropped)
		return 0;
	return after.counters.out_dropped - before.counters.out_dropped;
}

size_t wire_cut(struct wire *wire)
{
	static const uint8_t sysex_end = MIDI_SYSEX_END;
	size_t went = wire->dead ? wire_progress(wire) : wire->written;

	if (!wire->dead && wire->uses_out && driver_tells(wire)) {
		size_t dropped = drop_told(wire);

		went -= dropped < went ? dropped : went;
	}
	wire_write(wire, &sysex_end, wire->sysex_out);
	return went;
}

/* A busy port is no fault, and a fault gets a message of ours. */
static void no_message(const char *file, int line, const char *function, int errnum,
		       const char *format, va_list arguments)
{
}

static void open_work(struct task *task)
{
	struct wire *wire = container_of(task, struct wire, task);
	struct error *err = &wire->error;
	struct port port = wire->port;
	int ret;

	/* While the job waited, a replug may have given the card another number. */
	if (port.card >= 0 && port_find(wire->port.name, &port, err)) {
		if (err->code == ERR_NO_PORT)
			error_format(err, ERR_NO_PORT, "the port was unplugged or detached");
		return;
	}
	wire->port = port;
	if (port.ours && port_open_hwdep(&port, O_RDONLY, &wire->hwdep, err))
		return;
	if (port.ours)
		ioctl(wire->hwdep, DINMIDI_IOCTL_STATUS, &wire->status);

	snd_lib_error_set_local(no_message);
	ret = wire->device->open(&wire->handle, &port, wire->uses_in, wire->uses_out);
	if (ret == -EBUSY || ret == -EAGAIN) {
		wire->device = &wire_sequencer;
		ret = wire->device->open(&wire->handle, &port, wire->uses_in, wire->uses_out);
	}
	snd_lib_error_set_local(NULL);
	if (ret == -EBUSY)
		error_format(err, ERR_BUSY, "another program has the port to itself: close that one");
	else if (ret)
		error_format_errno(err, ERR_NO_PORT, ret, "cannot open the port for %s",
				   !wire->uses_in ? "output" :
				   wire->uses_out ? "input and output" : "input");
}

static void open_done(struct task *task)
{
	struct wire *wire = container_of(task, struct wire, task);
	int in, out;

	if (wire->closing) {
		task_start(task, close_work, close_done);
		return;
	}
	if (!wire->handle) {
		die(wire);
		return;
	}
	in = wire->device->descriptor(wire->handle, POLLIN);
	out = wire->device->descriptor(wire->handle, POLLOUT);
	if (in >= 0)
		loop_watch(&wire->in_watch, in, POLLIN, in_ready);
	if (out >= 0)
		loop_watch(&wire->out_watch, out, 0, out_ready);
	wake_at(wire, 0);
	wire->events->opened(wire);
}

void wire_open(struct wire *wire, const struct port *port, bool uses_in, bool uses_out,
	       const struct wire_events *events)
{
	*wire = (struct wire){
		.port = *port, .uses_in = uses_in, .uses_out = uses_out, .events = events,
		.device = &wire_rawmidi, .hwdep = -1,
	};
	task_start(&wire->task, open_work, open_done);
}

void wire_close(struct wire *wire)
{
	wire->closing = true;
	unwatch(wire);
	loop_timer_cancel(&wire->timer);
	if (!wire->task.running)
		task_start(&wire->task, close_work, close_done);
}
