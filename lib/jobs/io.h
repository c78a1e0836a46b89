/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A job's hold on a port. It tells when bytes have left the wire, and when any
 * were lost. No call blocks, and no callback comes from inside one, but for
 * wire_read().
 */
#ifndef DINMIDI_LIB_JOBS_IO_H
#define DINMIDI_LIB_JOBS_IO_H

#include "lib/alsa/endpoint.h"
#include "util/task.h"

/* How long a port may take no byte, from any writer. The driver gives up after 5 s. */
#define WIRE_STALL_MS 10000

struct wire;

/**
 * struct wire_events - what a wire tells its owner
 * @opened: the port is ready
 * @sent: the last byte of a write, or the F7 of a cut, has left
 * @input: bytes came; @lost says that others were lost, and stays so up to a call with none
 * @failed: output was lost, or the port is gone. Cuts and writes still end in @sent.
 * @closed: the wire may be freed
 */
struct wire_events {
	void (*opened)(struct wire *wire);
	void (*sent)(struct wire *wire);
	void (*input)(struct wire *wire, const uint8_t *bytes, size_t length, bool lost);
	void (*failed)(struct wire *wire, const struct error *error);
	void (*closed)(struct wire *wire);
};

/**
 * struct wire - all private, but for @exposed
 * @exposed: a SysEx went out in pieces that another program's notes could part
 * @port: what is opened
 * @uses_in: the input is
 * @uses_out: the output is
 * @events: the owner's
 * @device: the way to the port, and @handle is its state
 * @handle: NULL until it is open
 * @hwdep: of a card of ours, or -1
 * @status: of that card, when it was last read
 * @task: an open, a drain or a close
 * @task_result: of a drain
 * @error: of an open, or the latest fault
 * @in_watch: for input
 * @out_watch: for an empty buffer
 * @timer: for the next write, and to look for losses
 * @bytes: of the write
 * @length: of the write
 * @written: how much of it the device has taken
 * @queued: how much of that it still held, when last asked
 * @busy: a write or a cut has yet to end in the event sent
 * @drained: a drain has been started for it
 * @sysex_out: a SysEx is open on the output
 * @sysex_in: and on the input
 * @dead: the port is gone or stuck
 * @closing: wire_close() was called
 * @idle_us: when the wire is reckoned to have sent all that was written
 * @started_us: when the write began
 * @moved_us: when a byte was last seen to move
 * @fed_us: when the driver was last seen to have a byte of ours to send
 */
struct wire {
	bool exposed;

	struct port port;
	bool uses_in, uses_out;
	const struct wire_events *events;
	const struct wire_device *device;
	void *handle;
	int hwdep;
	struct dinmidi_status status;
	struct task task;
	int task_result;
	struct error error;
	struct loop_watch in_watch, out_watch;
	struct loop_timer timer;
	const uint8_t *bytes;
	size_t length, written, queued;
	bool busy, drained, sysex_out, sysex_in, dead, closing;
	uint64_t idle_us, started_us, moved_us, fed_us;
};

/* Ends in the event opened or failed. Either way it needs wire_close(). */
void wire_open(struct wire *wire, const struct port *port, bool uses_in, bool uses_out,
	       const struct wire_events *events);
/* One write at a time: a whole message, or a part of a SysEx. @bytes must last until it ends. */
void wire_write(struct wire *wire, const uint8_t *bytes, size_t length);
/* How much of the write has left, as far as is known. */
size_t wire_progress(const struct wire *wire);
/* Gives up the write, if there is one, and ends an open SysEx. Returns how much of it went. */
size_t wire_cut(struct wire *wire);
/* Delivers any input, and any news of a loss, now. */
void wire_read(struct wire *wire);
/* The only event after this is closed. */
void wire_close(struct wire *wire);

#endif
