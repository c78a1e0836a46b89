// SPDX-License-Identifier: GPL-2.0-or-later
#include <alsa/asoundlib.h>

#include "lib/jobs/io_device.h"

/* Over 40 s of input, for a command that is stopped for a while. */
#define IN_BUFFER_BYTES		(128 << 10)
#define OUT_BUFFER_BYTES	4096

struct rawmidi {
	snd_rawmidi_t *in, *out;
	uint8_t bytes[4096];
};

static int set_buffer(snd_rawmidi_t *stream, size_t size, size_t avail_min)
{
	snd_rawmidi_params_t *params;

	snd_rawmidi_params_alloca(&params);
	snd_rawmidi_params_current(stream, params);
	snd_rawmidi_params_set_buffer_size(stream, params, size);
	snd_rawmidi_params_set_avail_min(stream, params, avail_min);
	snd_rawmidi_params_set_no_active_sensing(stream, params, 1);
	return snd_rawmidi_params(stream, params);
}

static void rawmidi_close(void *handle)
{
	struct rawmidi *raw = handle;

	if (raw->in)
		snd_rawmidi_close(raw->in);
	if (raw->out)
		snd_rawmidi_close(raw->out);
	free(raw);
}

static int rawmidi_open(void **handle, const struct endpoint *endpoint, bool in, bool out)
{
	struct rawmidi *raw = calloc(1, sizeof(*raw));
	char name[sizeof(endpoint->name) + 2];
	int ret;

	if (!raw)
		return -ENOMEM;
	/* Other drivers' subdevices are separate ports, so "any free one" will not do. */
	snprintf(name, sizeof(name), "%s%s", endpoint->name,
		 endpoint->card >= 0 && !endpoint->ours && endpoint->subdevice < 0 ? ",0" : "");
	ret = snd_rawmidi_open(in ? &raw->in : NULL, out ? &raw->out : NULL, name,
			       SND_RAWMIDI_NONBLOCK);
	if (ret) {
		free(raw);
		return ret;
	}
	if (out)
		ret = set_buffer(raw->out, OUT_BUFFER_BYTES, OUT_BUFFER_BYTES - 1);
	if (in && !ret)
		ret = set_buffer(raw->in, IN_BUFFER_BYTES, 1);
	/* Only hardware has to obey: "virtual" cannot resize its pool while it is connected. */
	if (ret && endpoint->card >= 0) {
		rawmidi_close(raw);
		return ret;
	}
	/* Input starts with the first read, which must come before a request goes. */
	if (in)
		snd_rawmidi_read(raw->in, raw->bytes, 0);
	*handle = raw;
	return 0;
}

static int rawmidi_descriptor(void *handle, short event)
{
	struct rawmidi *raw = handle;
	snd_rawmidi_t *stream = event == POLLIN ? raw->in : raw->out;
	struct pollfd descriptor;

	return stream && snd_rawmidi_poll_descriptors(stream, &descriptor, 1) == 1 ?
	       descriptor.fd : -1;
}

static ssize_t rawmidi_read(void *handle, const uint8_t **bytes, bool *lost)
{
	struct rawmidi *raw = handle;
	ssize_t got = snd_rawmidi_read(raw->in, raw->bytes, sizeof(raw->bytes));
	snd_rawmidi_status_t *status;

	snd_rawmidi_status_alloca(&status);
	if (!snd_rawmidi_status(raw->in, status) && snd_rawmidi_status_get_xruns(status))
		*lost = true;
	*bytes = raw->bytes;
	return got == -EAGAIN ? 0 : got;
}

static ssize_t rawmidi_write(void *handle, const uint8_t *bytes, size_t length)
{
	struct rawmidi *raw = handle;
	ssize_t taken = snd_rawmidi_write(raw->out, bytes, length);

	return taken == -EAGAIN ? 0 : taken;
}

static ssize_t rawmidi_queued(void *handle)
{
	struct rawmidi *raw = handle;
	snd_rawmidi_status_t *status;
	int ret;

	if (snd_rawmidi_type(raw->out) != SND_RAWMIDI_TYPE_HW)
		return 0;
	snd_rawmidi_status_alloca(&status);
	ret = snd_rawmidi_status(raw->out, status);
	return ret ?: OUT_BUFFER_BYTES - (ssize_t)snd_rawmidi_status_get_avail(status);
}

static int rawmidi_drop(void *handle)
{
	return snd_rawmidi_drop(((struct rawmidi *)handle)->out);
}

static int rawmidi_drain(void *handle)
{
	return snd_rawmidi_drain(((struct rawmidi *)handle)->out);
}

const struct io_device io_rawmidi = {
	/* 20 ms: enough to ride out a late wake-up, and little for a cheap adapter to hold. */
	.lead_bytes	= 64,
	.open		= rawmidi_open,
	.close		= rawmidi_close,
	.descriptor	= rawmidi_descriptor,
	.read		= rawmidi_read,
	.write		= rawmidi_write,
	.queued		= rawmidi_queued,
	.drop		= rawmidi_drop,
	.drain		= rawmidi_drain,
};
