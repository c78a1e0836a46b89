/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The two ways to an endpoint. Calls return a count, or a negative errno value. */
#ifndef DINMIDI_LIB_JOBS_IO_DEVICE_H
#define DINMIDI_LIB_JOBS_IO_DEVICE_H

#include <alsa/asoundlib.h>

#include "lib/alsa/endpoint.h"

/**
 * struct io_device - rawmidi, or the sequencer when other programs hold that or there is none
 * @lead_bytes: how far writes may run ahead of a wire whose time is reckoned
 * @open: may block
 * @close: may block
 * @descriptor: for POLLIN, or for POLLOUT, which means at most one byte queued; or -1
 * @read: 0 when nothing has come; sets *@lost if input was
 * @write: takes as much as fits
 * @queued: bytes that our driver has not played yet, or that another has not taken
 * @drop: discards those
 * @drain: blocks; NULL on the sequencer
 */
struct io_device {
	size_t lead_bytes;
	int (*open)(void **handle, const struct endpoint *endpoint, bool in, bool out);
	void (*close)(void *handle);
	int (*descriptor)(void *handle, short event);
	ssize_t (*read)(void *handle, const uint8_t **bytes, bool *lost);
	ssize_t (*write)(void *handle, const uint8_t *bytes, size_t length);
	ssize_t (*queued)(void *handle);
	int (*drop)(void *handle);
	int (*drain)(void *handle);
};

extern const struct io_device io_rawmidi, io_sequencer;

/* The way to try first. */
static inline const struct io_device *io_device_for(const struct endpoint *endpoint)
{
	return endpoint_has_rawmidi(endpoint) ? &io_rawmidi : &io_sequencer;
}

#endif
